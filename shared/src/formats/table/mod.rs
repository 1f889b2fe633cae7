//! Tables, from text or from a spreadsheet: grids, long tables and baskets.

mod baskets;
mod dates;
mod delimited;
mod grid;
mod layout;
mod levels;
mod long;
mod xlsx;

use std::ops::Range;

use super::values::Value;

/// Rows of trimmed text. Blank cells take no room, so a sparse sheet stays small.
#[derive(Default)]
struct Table {
    text: String,
    /// Where each cell's text ends.
    cells: Vec<u32>,
    /// Each cell's column. Empty while no row has a gap, so that its place in its row says that.
    columns: Vec<u32>,
    /// Each row's width counting blank cells, and where its cells end.
    rows: Vec<(u32, u32)>,
    /// Each row that is not on the line after the row before it, with its line number.
    jumps: Vec<(u32, u32)>,
}

impl Table {
    fn push_cell(&mut self, column: usize, text: &str) {
        let text = text.trim_matches(|char: char| char.is_whitespace() || char == '\u{200b}');
        if text.is_empty() {
            return;
        }
        let place = self.cells.len() - self.start_of(self.rows.len());
        if column != place && self.columns.is_empty() {
            let filled = self.rows().map(Row::filled).chain([place]);
            self.columns = filled.flat_map(|filled| 0..filled as u32).collect();
        }
        if column != place || !self.columns.is_empty() {
            self.columns.push(column as u32);
        }
        self.text.push_str(text);
        self.cells.push(self.text.len() as u32);
    }

    fn end_row(&mut self, line: usize, width: usize) {
        if line != self.line_of(self.rows.len()) {
            self.jumps.push((self.rows.len() as u32, line as u32));
        }
        self.rows.push((width as u32, self.cells.len() as u32));
    }

    fn line_of(&self, row: usize) -> usize {
        let earlier = &self.jumps[..self.jumps.partition_point(|&(jump, _)| jump as usize <= row)];
        earlier.last().map_or(row + 1, |&(jump, line)| line as usize + (row - jump as usize))
    }

    fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + Clone {
        (0..self.rows.len()).map(|index| Row { table: self, index })
    }

    /// The first cell of a row.
    fn start_of(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.rows[before].1 as usize)
    }

    fn text(&self, cell: usize) -> &str {
        let start = cell.checked_sub(1).map_or(0, |before| self.cells[before]);
        &self.text[start as usize..self.cells[cell] as usize]
    }
}

#[derive(Clone, Copy)]
struct Row<'a> {
    table: &'a Table,
    index: usize,
}

impl<'a> Row<'a> {
    fn line(self) -> usize {
        self.table.line_of(self.index)
    }

    /// Its fields, blank ones too; 0 in a spreadsheet, where no row is shorter than another.
    fn width(self) -> usize {
        self.table.rows[self.index].0 as usize
    }

    fn range(self) -> Range<usize> {
        self.table.start_of(self.index)..self.table.start_of(self.index + 1)
    }

    /// The cells that are not blank, with their columns.
    fn cells(self) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        let column =
            move |place, cell| self.table.columns.get(cell).map_or(place, |&column: &u32| column as usize);
        self.range().enumerate().map(move |(place, cell)| (column(place, cell), self.table.text(cell)))
    }

    fn values(self) -> impl Iterator<Item = Value> + Clone {
        self.cells().map(|(_, text)| Value::of(text))
    }

    fn filled(self) -> usize {
        self.range().len()
    }

    /// The text in a column; empty if blank.
    fn get(self, column: usize) -> &'a str {
        let cells = self.range();
        let place = match self.table.columns.get(cells.clone()).filter(|columns| !columns.is_empty()) {
            Some(columns) => columns.binary_search_by_key(&column, |&column| column as usize).ok(),
            None => (column < cells.len()).then_some(column),
        };
        place.map_or("", |place| self.table.text(cells.start + place))
    }

    fn first(self) -> &'a str {
        self.cells().next().map_or("", |(_, text)| text)
    }

    /// The row's cells, if all are whole numbers from 0 up.
    fn whole_numbers(self) -> Option<Vec<u64>> {
        self.cells().map(|(_, text)| text.parse().ok()).collect()
    }
}

/// A table's data, with titles, comments and empty rows gone.
struct Body<'a> {
    rows: Vec<Row<'a>>,
    /// The columns in use.
    columns: Vec<usize>,
    /// A name for each of those, if there is a header.
    names: Option<Vec<&'a str>>,
}

/// The most frequent of some numbers, the largest among equals.
fn most_frequent(numbers: impl Iterator<Item = usize>) -> usize {
    let mut counts = std::collections::BTreeMap::new();
    numbers.for_each(|number| *counts.entry(number).or_insert(0usize) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map_or(0, |(number, _)| number)
}
