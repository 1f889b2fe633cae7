//! Rows of text, whatever file they came from.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::spellings::Spellings;
use crate::data::limits::MAX_TEXT_BYTES;
use crate::data::recipe::Recipe;
use crate::readers::values::{Told, Value};
use crate::readers::{Remark, refuse};

/// Stands between the items of a cell that its file gives as a list. No text file may hold it.
pub(super) const ITEM_SEPARATOR: char = '\u{1f}';
/// Enough rows to tell what kind of table it is.
pub(super) const SAMPLE_ROWS: usize = 2000;

/// Rows of trimmed text. Blank cells take no room, so a sparse sheet stays small.
#[derive(Default)]
pub(in crate::readers) struct Table {
    pub(super) spellings: Spellings,
    /// Each cell's spelling.
    cells: Vec<u32>,
    /// Each cell's column. Empty while no row has a gap, so that its place in its row says that.
    columns: Vec<u32>,
    /// Each row's width counting blank cells, and where its cells end.
    rows: Vec<(u32, u32)>,
    /// Each row that is not on the line after the row before it, with its line number.
    jumps: Vec<(u32, u32)>,
    /// Each row that has another width than the row before it, or another number of cells.
    runs: Vec<u32>,
    /// While rows are added: where the open one's cells start, and the line, width and cells of the one before.
    open_row: usize,
    last_line: usize,
    last_shape: (usize, usize),
    pub(super) known: Known,
    pub(super) told: Told,
    /// Why the table cannot be read, though its rows can be shown.
    pub(super) fault: Option<Remark>,
}

/// What a file's format says, so that it need not be guessed.
#[derive(Clone, Default)]
pub(super) struct Known {
    /// The columns' names. With them, every row is data.
    pub names: Option<Vec<String>>,
    /// Their other names, where the format has two.
    pub aliases: Vec<String>,
    /// The positions of the columns that say which row it is, wherever they stand.
    pub index: Vec<usize>,
    /// For a column's position, the number behind each of its value labels.
    pub codes: FxHashMap<usize, FxHashMap<String, f64>>,
    pub notices: Vec<Remark>,
    /// Each line lists items, and none is a header.
    pub baskets: bool,
    /// Each line has a set's name, its description, and then its members.
    pub gene_sets: bool,
    /// The file has no lines, so rows are called records.
    pub records: bool,
    /// Each row is one thing, and the columns describe it.
    pub instances: bool,
    /// The first column holds labels, and all others say yes or no.
    pub labelled_grid: bool,
    pub blank_is_zero: bool,
    /// The file's extension is the one that FIMI uses.
    pub basket_file: bool,
}

impl Table {
    /// Cells come in the order of their columns.
    #[inline(always)]
    pub(super) fn push_cell(&mut self, column: usize, text: &str) {
        if let Some(id) = self.spelling(text) {
            self.push_spelling(column, id);
        }
    }

    /// The number of a text once it is trimmed, unless it is blank.
    #[inline(always)]
    pub(super) fn spelling(&mut self, text: &str) -> Option<u32> {
        let is_bare = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
        let text = match is_bare(text.as_bytes().first()) && is_bare(text.as_bytes().last()) {
            true => text,
            false => trimmed(text),
        };
        (!text.is_empty()).then(|| self.spellings.id(text))
    }

    #[inline(always)]
    pub(super) fn push_spelling(&mut self, column: usize, id: u32) {
        if column != self.cells.len() - self.open_row || !self.columns.is_empty() {
            self.push_column(column);
        }
        self.cells.push(id);
    }

    #[inline(never)]
    fn push_column(&mut self, column: usize) {
        if self.columns.is_empty() {
            let filled = self.rows().map(Row::filled).chain([self.cells.len() - self.open_row]);
            self.columns = filled.flat_map(|filled| 0..filled as u32).collect();
        }
        self.columns.push(column as u32);
    }

    /// `width` counts blank cells too. It is 0 in a source where no row is shorter than another.
    #[inline(always)]
    pub(super) fn end_row(&mut self, line: usize, width: usize) {
        if line != self.last_line.wrapping_add(1) {
            self.jumps.push((self.rows.len() as u32, line as u32));
        }
        let shape = (width, self.cells.len() - self.open_row);
        if shape != self.last_shape {
            self.runs.push(self.rows.len() as u32);
            self.last_shape = shape;
        }
        self.rows.push((width as u32, self.cells.len() as u32));
        (self.open_row, self.last_line) = (self.cells.len(), line);
    }

    /// Adds the rows of a table whose lines follow this one's.
    pub(super) fn append(&mut self, other: &Self) {
        let ids: Vec<u32> =
            (0..other.spellings.len() as u32).map(|id| self.spellings.id(other.spellings.text(id))).collect();
        if !(self.columns.is_empty() && other.columns.is_empty()) {
            for row in other.rows() {
                row.ids().for_each(|(column, id)| self.push_spelling(column, ids[id as usize]));
                self.end_row(self.last_line + 1, row.width());
            }
            return;
        }
        let (height, filled) = (self.rows.len() as u32, self.cells.len() as u32);
        let goes_on =
            other.rows().next().is_some_and(|first| (first.width(), first.filled()) == self.last_shape);
        let later = other.runs.iter().filter(|&&start| start > 0).map(|start| start + height);
        self.runs.extend((!goes_on).then_some(height).into_iter().chain(later));
        self.rows.extend(other.rows.iter().map(|&(width, end)| (width, end + filled)));
        self.cells.extend(other.cells.iter().map(|&id| ids[id as usize]));
        (self.open_row, self.last_line, self.last_shape) =
            (self.cells.len(), self.last_line + other.rows.len(), other.last_shape);
    }

    /// Growing by doubling would copy every cell, and take half as much room again.
    pub(super) fn reserve(&mut self, rows: usize, cells: usize) {
        self.rows.reserve_exact(rows);
        self.cells.reserve_exact(cells);
    }

    /// The spellings of `rows` one after another, if those follow each other, are of one width and have no blanks.
    pub(super) fn block(&self, rows: &[Row]) -> Option<&[u32]> {
        let (first, last) = (rows.first()?, rows.last()?);
        let run = |row: &Row| self.runs.partition_point(|&start| start as usize <= row.index);
        let is_block =
            last.index - first.index + 1 == rows.len() && run(first) == run(last) && self.columns.is_empty();
        (is_block && first.filled() > 0).then(|| &self.cells[first.range().start..last.range().end])
    }

    /// Takes from a recipe what it says of the cells' texts.
    pub(super) fn tell(&mut self, recipe: &Recipe) {
        self.spellings.close();
        self.told = Told::new(recipe, self.spellings.texts());
    }

    /// If the table has more than about `cells`, a copy of that many: a few stretches of its rows.
    pub(super) fn sample(&self, cells: usize) -> Option<Self> {
        const STRETCHES: usize = 8;
        let (height, all) = (self.rows.len() as u64, self.cells.len().max(1) as u64);
        let length = (((cells / STRETCHES) as u64 * height / all) as usize).max(4);
        let gap = self.rows.len().checked_sub(length * STRETCHES).filter(|_| all > cells as u64)?;
        let starts = (0..STRETCHES).map(|stretch| stretch * length + gap / (STRETCHES - 1) * stretch);
        let mut sample = Self { known: self.known.clone(), ..Self::default() };
        for index in starts.flat_map(|start| start..start + length) {
            let row = Row { table: self, index };
            row.cells().for_each(|(column, text)| sample.push_cell(column, text));
            sample.end_row(sample.last_line + 1, row.width());
        }
        Some(sample)
    }

    pub(super) fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        (0..self.rows.len()).map(|index| Row { table: self, index })
    }

    pub(super) fn row(&self, index: usize) -> Row<'_> {
        Row { table: self, index }
    }

    fn line_of(&self, row: usize) -> usize {
        let earlier = &self.jumps[..self.jumps.partition_point(|&(jump, _)| jump as usize <= row)];
        earlier.last().map_or(row + 1, |&(jump, line)| line as usize + (row - jump as usize))
    }

    /// The first cell of a row.
    #[inline]
    fn start_of(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.rows[before].1 as usize)
    }
}

#[inline(never)]
fn trimmed(text: &str) -> &str {
    text.trim_matches(|char: char| char.is_whitespace() || char == '\u{200b}')
}

/// For sources in which a few bytes can stand for many cells: what is left of the limit on a table's text.
pub(super) struct Allowance(u64);

/// About what a cell takes in memory beside its text.
const CELL_BYTES: u64 = 4;

impl Default for Allowance {
    fn default() -> Self {
        Self(MAX_TEXT_BYTES)
    }
}

impl Allowance {
    /// To be called before that many cells, each with that much text, are made.
    pub fn spend(&mut self, cells: u64, bytes_each: usize) -> Result<(), Remark> {
        self.check(cells, bytes_each).map(|left| self.0 = left)
    }

    /// What would be left after them.
    pub fn check(&self, cells: u64, bytes_each: usize) -> Result<u64, Remark> {
        match self.0.checked_sub(cells.saturating_mul(bytes_each as u64 + CELL_BYTES)) {
            Some(left) => Ok(left),
            None => {
                refuse!("written out, the table is above the limit of 1 GB; save the tensor as .npy or .tns")
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Row<'t> {
    pub table: &'t Table,
    pub index: usize,
}

impl<'t> Row<'t> {
    pub fn line(self) -> usize {
        self.table.line_of(self.index)
    }

    /// Its fields, blank ones too.
    #[inline]
    pub fn width(self) -> usize {
        self.table.rows[self.index].0 as usize
    }

    #[inline]
    fn range(self) -> Range<usize> {
        self.table.start_of(self.index)..self.table.start_of(self.index + 1)
    }

    /// The cells that are not blank: their columns and their spellings.
    #[inline]
    pub fn ids(self) -> impl DoubleEndedIterator<Item = (usize, u32)> + Clone {
        let column =
            move |place, cell| self.table.columns.get(cell).map_or(place, |&column: &u32| column as usize);
        self.range().enumerate().map(move |(place, cell)| (column(place, cell), self.table.cells[cell]))
    }

    pub fn cells(self) -> impl Iterator<Item = (usize, &'t str)> + Clone {
        self.ids().map(|(column, id)| (column, self.table.spellings.text(id)))
    }

    pub fn values(self) -> impl Iterator<Item = Value> + Clone {
        self.cells().map(|(_, text)| self.table.told.missing.value(text))
    }

    #[inline]
    pub fn filled(self) -> usize {
        self.range().len()
    }

    /// One more than the last column that is not blank.
    #[inline]
    pub fn extent(self) -> usize {
        self.ids().next_back().map_or(0, |(column, _)| column + 1)
    }

    /// The text in a column; empty if blank.
    #[inline]
    pub fn get(self, column: usize) -> &'t str {
        let cells = self.range();
        let place = match self.table.columns.get(cells.clone()).filter(|columns| !columns.is_empty()) {
            Some(columns) => columns.binary_search_by_key(&column, |&column| column as usize).ok(),
            None => (column < cells.len()).then_some(column),
        };
        place.map_or("", |place| self.table.spellings.text(self.table.cells[cells.start + place]))
    }

    /// A blank is text.
    pub fn value(self, column: usize) -> Value {
        self.table.told.missing.value(self.get(column))
    }

    pub fn first(self) -> &'t str {
        self.cells().next().map_or("", |(_, text)| text)
    }

    #[inline]
    pub fn repeats(self, other: Self) -> bool {
        self.ids().eq(other.ids())
    }

    /// The row's cells, if all are whole numbers from 0 up.
    pub fn whole_numbers(self) -> Option<Vec<u64>> {
        self.cells().map(|(_, text)| text.parse().ok()).collect()
    }
}

/// Where the row is in its file.
impl fmt::Display for Row<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} {}", if self.table.known.records { "record" } else { "line" }, self.line())
    }
}

/// The most frequent measure of some rows, the largest among equals. Of very many, evenly spaced ones tell.
pub(super) fn usual<'t>(rows: &[Row<'t>], measure: impl Fn(Row<'t>) -> usize) -> usize {
    let mut counts = BTreeMap::new();
    // An odd step does not fall in with rows that alternate.
    for &row in rows.iter().step_by((rows.len() / 20_000) | 1) {
        *counts.entry(measure(row)).or_insert(0usize) += 1;
    }
    counts.into_iter().max_by_key(|&(_, count)| count).map_or(0, |(number, _)| number)
}
