//! What the three formats of workbook have in common.

use calamine::ExcelDateTime;

use crate::readers::table::cells::{Allowance, Table};
use crate::readers::{Remark, cause, refuse};

/// The widest sheet that any spreadsheet makes.
pub(super) const MAX_COLUMNS: u32 = 1 << 14;

pub(in crate::readers) struct Sheet {
    pub name: String,
    pub hidden: bool,
    pub table: Table,
}

/// A row and a column, from 0.
pub(super) type Place = (u32, u32);

/// A sheet whose cells are still arriving.
#[derive(Default)]
pub(super) struct Draft {
    table: Table,
    cells: Vec<(Place, u32)>,
    /// The first and the last cell of each merged area.
    pub merged: Vec<(Place, Place)>,
}

impl Draft {
    pub fn set(&mut self, place: Place, text: &str, allowance: &mut Allowance) -> Result<(), Remark> {
        // A shared string may be repeated any number of times.
        allowance.spend(1, text.len() + size_of::<Place>())?;
        if place.1 >= MAX_COLUMNS {
            return Err(damaged("a cell lies beyond the last column"));
        }
        self.cells.extend(self.table.spelling(text).map(|id| (place, id)));
        Ok(())
    }

    /// A program that writes formulas often leaves their values to the spreadsheet.
    pub fn lacks_value(&mut self, (row, column): Place) {
        let fault = format!(
            "line {}, column {} has a formula without a stored value; open the workbook in a spreadsheet and save it again",
            u64::from(row) + 1,
            u64::from(column) + 1
        );
        self.table.fault.get_or_insert(fault.into());
    }

    pub fn finish(mut self, name: String, hidden: bool, allowance: &mut Allowance) -> Result<Sheet, Remark> {
        self.cells.sort_by_key(|&(place, _)| place);
        if self.cells.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(damaged("a cell is given twice"));
        }
        self.repeat_merged(allowance)?;
        for row in self.cells.chunk_by(|a, b| a.0.0 == b.0.0) {
            row.iter().for_each(|&((_, column), id)| self.table.push_spelling(column as usize, id));
            self.table.end_row((row[0].0.0 as usize).saturating_add(1), 0);
        }
        Ok(Sheet { name, hidden, table: self.table })
    }

    fn repeat_merged(&mut self, allowance: &mut Allowance) -> Result<(), Remark> {
        let mut repeated = Vec::new();
        for &(first, last) in &self.merged {
            let Ok(at) = self.cells.binary_search_by_key(&first, |&(place, _)| place) else { continue };
            let shares_row = |other: Option<usize>| {
                other.and_then(|other| self.cells.get(other)).is_some_and(|(place, _)| place.0 == first.0)
            };
            // A title that is merged across the table stays one cell, and so stays a title.
            if last.1 > first.1 && !shares_row(at.checked_sub(1)) && !shares_row(Some(at + 1)) {
                continue;
            }
            if last.0 < first.0 || last.1 < first.1 || last.1 >= MAX_COLUMNS {
                refuse!("the workbook is damaged: a merged area has no place; save it again");
            }
            allowance.spend(
                (u64::from(last.0 - first.0) + 1) * (u64::from(last.1 - first.1) + 1),
                2 * size_of::<(Place, u32)>(),
            )?;
            let id = self.cells[at].1;
            repeated.extend(
                (first.0..=last.0).flat_map(|row| (first.1..=last.1).map(move |column| ((row, column), id))),
            );
        }
        if !repeated.is_empty() {
            // A merged area hides whatever else lies under it.
            repeated.append(&mut self.cells);
            repeated.sort_by_key(|&(place, _)| place);
            repeated.dedup_by_key(|&mut (place, _)| place);
            self.cells = repeated;
        }
        Ok(())
    }
}

/// In ISO spelling, or a duration in seconds.
pub(super) fn time_text(time: &ExcelDateTime) -> String {
    if time.is_duration() || !(0.0..3e6).contains(&time.as_f64()) {
        return (time.as_f64() * 86_400.0).round().to_string();
    }
    match time.to_ymd_hms_milli() {
        (.., hour, minute, second, _) if time.as_f64() < 1.0 => format!("{hour:02}:{minute:02}:{second:02}"),
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}

pub(super) fn damaged(error: impl std::fmt::Display) -> Remark {
    Remark::new(format!("the workbook cannot be read ({}); save it again as .xlsx or CSV", cause(error)))
}
