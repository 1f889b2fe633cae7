//! The user's own table, with a column for each pattern.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::sheets::csv_cell;
use super::xlsx;
use crate::data::Error;
use crate::data::bits::{BitMatrix, words};
use crate::data::halves::both;
use crate::explain::story::Story;
use crate::readers::UserTable;
use crate::result::matching::{Matching, Rows};

/// Blank ones too, since each takes a comma.
const MAX_CELLS: u64 = 1 << 29;
/// A workbook is compressed so many rows at a time.
const CHUNK: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum TableFormat {
    Csv,
    Xlsx,
}

impl Story<'_> {
    /// Every row and column of the table that the data was [read from](crate::result::Report::open_table), and then
    /// a 1 or a 0 for each pattern. They are blank in a row that the result lacks. Without a table, the data makes one.
    pub fn table(&self, table: Option<&UserTable>, format: TableFormat) -> Result<Vec<u8>, Error> {
        let data = self.data.ok_or_else(|| {
            Error::Data("the table needs the original data, which this result does not hold".into())
        })?;
        let made = table.is_none().then(|| UserTable::of(data));
        let table = table.or(made.as_ref()).expect("it is given or made");
        let matching = Matching::new(&self.modes, &self.tiling.blocks.shape, data, Rows::Own)
            .map_err(Error::Mismatch)?;
        let side = |(mode, &axis): (usize, &usize)| {
            let of_row = table.outline.indices.get(axis)?.as_deref()?;
            Some(Side {
                of_row,
                in_result: &matching.indices[mode],
                patterns: &self.tiling.blocks.factors[mode],
            })
        };
        let (height, width) = (table.height(), table.outline.names.len() + self.tiling.len());
        if height as u64 * width as u64 > MAX_CELLS {
            return Err(Error::TooLarge(format!(
                "{height} rows of {width} columns are too many to write; export the patterns instead"
            )));
        }
        let sides = matching.axes.iter().enumerate().filter_map(side).collect();
        let writer = Writer::new(table, sides, &self.numbers(), format);
        if format == TableFormat::Xlsx {
            xlsx::check(height + usize::from(table.outline.header.is_none()), width, table.texts())?;
            let chunk = |start: usize| writer.rows(start..height.min(start + CHUNK), Vec::new());
            return xlsx::workbook(&writer.strings, (0..height).step_by(CHUNK).map(chunk));
        }
        // Excel reads UTF-8 only after a byte-order mark.
        let (mut first, second) = both(
            height * width,
            || writer.rows(0..height.div_ceil(2), "\u{feff}".into()),
            || writer.rows(height.div_ceil(2)..height, Vec::new()),
        );
        first.extend(second);
        Ok(first)
    }
}

/// A mode that the rows stand for.
struct Side<'a> {
    of_row: &'a [u32],
    in_result: &'a [Option<usize>],
    patterns: &'a BitMatrix,
}

/// Each distinct text is escaped once, and cells only copy it.
struct Writer<'a> {
    table: &'a UserTable,
    sides: Vec<Side<'a>>,
    patterns: usize,
    format: TableFormat,
    strings: xlsx::Strings,
    /// A blank, a 0, a 1, the table's texts, and last the names of the columns.
    cells: Vec<u8>,
    starts: Vec<usize>,
}

const OWN_CELLS: [&str; 3] = ["", "0", "1"];

impl<'a> Writer<'a> {
    fn new(table: &'a UserTable, sides: Vec<Side<'a>>, numbers: &[usize], format: TableFormat) -> Self {
        let (mut strings, mut cells, mut starts) = (xlsx::Strings::default(), Vec::new(), vec![0]);
        let added = numbers.iter().map(|number| format!("pattern {number}").into());
        let names = table.outline.names.iter().map(Into::into).chain(added);
        for text in OWN_CELLS.map(Into::into).into_iter().chain(table.texts()).chain(names) {
            match format {
                TableFormat::Csv => csv_cell(&text, &mut cells),
                TableFormat::Xlsx => strings.cell(&text, &mut cells),
            }
            starts.push(cells.len());
        }
        Self { table, sides, patterns: numbers.len(), format, strings, cells, starts }
    }

    fn rows(&self, rows: Range<usize>, mut out: Vec<u8>) -> Vec<u8> {
        let (outline, mut joined) = (&self.table.outline, vec![0; self.patterns.div_ceil(64).max(1)]);
        let copy =
            |cell: usize, out: &mut Vec<u8>| match &self.cells[self.starts[cell]..self.starts[cell + 1]] {
                // Most cells of a CSV, and much quicker at a known length.
                &[digit, comma] => out.extend_from_slice(&[digit, comma]),
                bytes => out.extend_from_slice(bytes),
            };
        for row in rows {
            if row == outline.header.unwrap_or(0) {
                let names = (0..self.starts.len() - 1).rev().take(outline.names.len() + self.patterns).rev();
                self.line(&mut out, |out| names.for_each(|name| copy(name, out)));
            }
            let is_placed = self.join(row, &mut joined).is_some();
            if Some(row) == outline.header || !is_placed && self.table.row(row).next().is_none() {
                continue;
            }
            self.line(&mut out, |out| {
                let mut next = 0;
                for (column, text) in self.table.row(row) {
                    (std::mem::replace(&mut next, column + 1)..column).for_each(|_| copy(0, out));
                    copy(OWN_CELLS.len() + text as usize, out);
                }
                (next..outline.names.len()).for_each(|_| copy(0, out));
                let mark =
                    |pattern| if is_placed { 1 + usize::from(words::get(&joined, pattern)) } else { 0 };
                (0..self.patterns).for_each(|pattern| copy(mark(pattern), out));
            });
        }
        out
    }

    /// The patterns that have all of a row's labels. `None` if the result lacks one.
    fn join(&self, row: usize, joined: &mut [u64]) -> Option<()> {
        joined.fill(u64::MAX);
        for Side { of_row, in_result, patterns } in &self.sides {
            let index = (*in_result.get(of_row[row] as usize)?)?;
            joined.iter_mut().zip(patterns.row(index)).for_each(|(joined, own)| *joined &= own);
        }
        Some(())
    }

    fn line(&self, out: &mut Vec<u8>, cells: impl FnOnce(&mut Vec<u8>)) {
        if self.format == TableFormat::Xlsx {
            return xlsx::row(out, cells);
        }
        cells(out);
        out.pop();
        out.push(b'\n');
    }
}
