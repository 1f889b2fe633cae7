//! Tables, from text or from a spreadsheet: grids, long tables and baskets.

mod baskets;
mod dates;
mod delimited;
mod grid;
mod layout;
mod levels;
mod long;
mod xlsx;

use super::values::Value;

/// Rows of trimmed text. Blank cells take no room, so a sparse sheet stays small.
#[derive(Default)]
struct Table {
    text: String,
    /// Each cell's column, and where its text ends.
    cells: Vec<(u32, u32)>,
    /// Each row's line number, its width counting blank cells, and where its cells end.
    rows: Vec<(u32, u32, u32)>,
}

impl Table {
    fn push_cell(&mut self, column: usize, text: &str) {
        let text = text.trim_matches(|char: char| char.is_whitespace() || char == '\u{200b}');
        if !text.is_empty() {
            self.text.push_str(text);
            self.cells.push((column as u32, self.text.len() as u32));
        }
    }

    fn end_row(&mut self, line: usize, width: usize) {
        self.rows.push((line as u32, width as u32, self.cells.len() as u32));
    }

    fn rows(&self) -> Vec<Row<'_>> {
        let mut start = 0;
        let row = |&(line, width, end): &(u32, u32, u32)| {
            let cells = std::mem::replace(&mut start, end)..end;
            Row { table: self, line: line as usize, width: width as usize, cells: [cells.start, cells.end] }
        };
        self.rows.iter().map(row).collect()
    }

    fn text(&self, cell: usize) -> &str {
        let start = cell.checked_sub(1).map_or(0, |before| self.cells[before].1);
        &self.text[start as usize..self.cells[cell].1 as usize]
    }
}

#[derive(Clone, Copy)]
struct Row<'a> {
    table: &'a Table,
    line: usize,
    /// Its fields, blank ones too; 0 in a spreadsheet, where no row is shorter than another.
    width: usize,
    cells: [u32; 2],
}

impl<'a> Row<'a> {
    /// The cells that are not blank, with their columns.
    fn cells(self) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        (self.cells[0] as usize..self.cells[1] as usize)
            .map(move |cell| (self.table.cells[cell].0 as usize, self.table.text(cell)))
    }

    fn values(self) -> impl Iterator<Item = Value> + Clone {
        self.cells().map(|(_, text)| Value::of(text))
    }

    fn filled(self) -> usize {
        (self.cells[1] - self.cells[0]) as usize
    }

    /// The text in a column; empty if blank.
    fn get(self, column: usize) -> &'a str {
        let [start, end] = self.cells.map(|cell| cell as usize);
        let found =
            self.table.cells[start..end].binary_search_by_key(&column, |&(column, _)| column as usize);
        found.map_or("", |offset| self.table.text(start + offset))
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
