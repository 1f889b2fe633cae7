//! Keeping only the rows that the user asks for.

use super::body::Body;
use crate::data::recipe::Filter;
use crate::data::text::{counted, grouped};
use crate::readers::quotation::words;
use crate::readers::values::Listed;
use crate::readers::{Reader, Remark};

const OPTION: &str = "--where";

impl Body<'_> {
    pub fn filter(&mut self, reader: &mut Reader) -> Result<(), Remark> {
        if reader.recipe.filters.is_empty() {
            return Ok(());
        }
        let mut passes = vec![true; self.rows.len()];
        for filter in reader.recipe.filters.clone() {
            self.strike(&filter, &mut passes, reader)?;
        }
        let mut next = 0..;
        let places: Vec<Option<u32>> =
            passes.iter().map(|&passes| passes.then(|| next.next()).flatten()).collect();
        let height = next.start as usize;
        if height == 0 {
            return Err(Remark::new("no row meets all of the conditions").see(OPTION));
        }
        reader.notice(format!("Kept {} of {}.", grouped(height as u64), counted(passes.len() as u64, "row")));
        self.columns = self.columns.iter().map(|column| column.within(&places, height)).collect();
        let mut passes = passes.into_iter();
        self.rows.retain(|_| passes.next() == Some(true));
        self.blank.clear();
        Ok(())
    }

    /// Marks the rows that fail one condition.
    fn strike(&self, filter: &Filter, passes: &mut [bool], reader: &mut Reader) -> Result<(), Remark> {
        let &[column] = &self.find(&filter.column)?[..] else {
            return Err(Remark::new("a condition is on one column").see(OPTION));
        };
        let values = Listed::new(&filter.values, column.texts());
        let is_met = |value: &Listed| {
            column.blanks() > 0 && value.has("") || column.texts().any(|text| column.is_among(text, value))
        };
        let unmet: Vec<&str> =
            values.each().filter(|(_, value)| !is_met(value)).map(|(word, _)| word).collect();
        let fault = format!("{} never says {}", column.quoted(), words(unmet.iter().copied()));
        if !is_met(&values) {
            return Err(Remark::new(format!("{fault}; it has {}", words(column.texts()))).see(OPTION));
        } else if !unmet.is_empty() {
            reader.notice(Remark::new(fault + ".").see(OPTION));
        }
        let is_wanted: Vec<bool> = column.texts().map(|text| column.is_among(text, &values)).collect();
        column.cells().for_each(|(row, code)| passes[row] &= is_wanted[code]);
        let takes_blanks = values.has("");
        column.blank_rows().for_each(|row| passes[row] &= takes_blanks);
        Ok(())
    }
}
