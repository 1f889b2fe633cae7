//! A table's data by column, with what each column holds.

use std::borrow::Cow;

use super::cells::{Row, Table};
use super::{dates, names};
use crate::data::halves::both;
use crate::data::limits::MAX_MODE_SIZE;
use crate::data::text::{folded, shortened};
use crate::readers::values::{Listed, Value};
use crate::readers::{Remark, refuse};

pub(super) const BLANK: u32 = u32::MAX;
/// A column is taken for times if this many of its first spellings are.
const SAMPLED_TIMES: usize = 50;
/// Rows are turned into columns this many at a time, so that they stay in the cache.
const CACHED_ROWS: usize = 256;

/// Its distinct spellings have codes, in their order of first appearance.
pub(super) struct Column<'t> {
    table: &'t Table,
    /// From 0, as a spreadsheet shows it.
    pub position: usize,
    /// Empty without a header.
    pub title: String,
    /// Under two header rows, its cells in them, which name it too.
    pub aliases: Vec<&'t str>,
    /// For each code, the table's number for the spelling, what it says, and how often it occurs.
    pub ids: Vec<u32>,
    pub values: Vec<Value>,
    pub counts: Vec<u32>,
    /// The code of each cell that is not blank.
    pub codes: Vec<u32>,
    /// The row of each such cell. Empty while there is no gap.
    rows: Vec<u32>,
    pub height: usize,
    /// The cells that say yes, no or missing.
    pub booleans: usize,
    pub kind: Kind,
    /// Whether the user's own values for yes and no gave it its meaning.
    pub is_told: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Blank,
    /// Yes, no and missing alone.
    Answers,
    Numbers,
    Times,
    Text,
}

impl<'t> Column<'t> {
    /// The columns that have a cell in `rows`, or are among the `titled` ones. Each spelling is taken alone,
    /// and there are no kinds, until `meanings` settles them.
    pub fn all_of(table: &'t Table, rows: &[Row<'t>], titled: &[usize]) -> Result<Vec<Self>, Remark> {
        let block = table.block(rows);
        let telling = if block.is_some() { &rows[..1] } else { rows };
        let width = telling
            .iter()
            .map(|row| row.extent())
            .chain(titled.iter().map(|last| last + 1))
            .max()
            .unwrap_or(0);
        if width > MAX_MODE_SIZE {
            refuse!("{width} columns are above the limit of {MAX_MODE_SIZE}");
        }
        let mut filled = vec![0usize; width];
        telling.iter().for_each(|row| {
            row.ids().for_each(|(position, _)| filled[position] += rows.len() / telling.len())
        });
        let mut used: Vec<usize> =
            (0..width).filter(|&position| filled[position] > 0).chain(titled.iter().copied()).collect();
        used.sort_unstable();
        used.dedup();
        let mut columns: Vec<Self> =
            used.iter().map(|&position| Self::empty(table, position, filled[position], rows.len())).collect();
        if block.is_none() {
            let mut places = filled;
            used.iter().enumerate().for_each(|(place, &position)| places[position] = place);
            for (index, row) in rows.iter().enumerate() {
                row.ids().for_each(|(position, id)| columns[places[position]].push(index, id));
            }
        }
        let fill = |columns: &mut [Self]| {
            let (width, mut code_of) =
                (rows.first().map_or(0, |row| row.filled()), vec![0; table.spellings.len()]);
            for lines in block.iter().flat_map(|cells| cells.chunks(width * CACHED_ROWS)) {
                for column in columns.iter_mut().take_while(|column| column.position < width) {
                    column.codes.extend(lines.chunks_exact(width).map(|line| line[column.position]));
                }
            }
            columns.iter_mut().for_each(|column| column.encode(&mut code_of));
        };
        // The first column is often an id, which is as much work as several others.
        let (size, middle) = (rows.len().saturating_mul(columns.len()), columns.len().saturating_sub(1) / 2);
        let (left, right) = columns.split_at_mut(middle);
        both(size, || fill(left), || fill(right));
        Ok(columns)
    }

    fn empty(table: &'t Table, position: usize, room: usize, height: usize) -> Self {
        let (title, aliases, ids, values, counts, rows, booleans) = Default::default();
        let codes = Vec::with_capacity(room);
        Self {
            table,
            position,
            title,
            aliases,
            ids,
            values,
            counts,
            codes,
            rows,
            height,
            booleans,
            kind: Kind::Blank,
            is_told: false,
        }
    }

    #[inline]
    fn push(&mut self, row: usize, id: u32) {
        if row != self.codes.len() {
            if self.rows.is_empty() {
                self.rows.extend(0..self.codes.len() as u32);
            }
            self.rows.push(row as u32);
        }
        self.codes.push(id);
    }

    /// Turns the table's numbers into codes. `code_of` is scratch for one more than each, and is left as zeros.
    fn encode(&mut self, code_of: &mut [u32]) {
        let most = self.codes.len().min(code_of.len());
        self.ids.reserve_exact(most);
        self.counts.reserve_exact(most);
        for cell in &mut self.codes {
            let code = &mut code_of[*cell as usize];
            if *code == 0 {
                self.ids.push(*cell);
                self.counts.push(0);
                *code = self.ids.len() as u32;
            }
            *cell = *code - 1;
            self.counts[*cell as usize] += 1;
        }
        self.ids.iter().for_each(|&id| code_of[id as usize] = 0);
        self.ids.shrink_to_fit();
        self.counts.shrink_to_fit();
        self.values = self.texts().map(|text| self.table.told.missing.value(text)).collect();
    }

    pub fn classify(&mut self) {
        self.booleans = self.count(Value::is_boolean);
        let are_times = || {
            let mut words = self.spelled().filter(|&(_, value)| value != Value::Missing).take(SAMPLED_TIMES);
            words.all(|(text, _)| dates::is_date(text))
        };
        self.kind = match self.filled() {
            0 => Kind::Blank,
            filled if filled == self.booleans => Kind::Answers,
            _ if !self.values.contains(&Value::Text) => Kind::Numbers,
            _ if are_times() => Kind::Times,
            _ => Kind::Text,
        };
    }

    /// Its title, or else its position.
    pub fn name(&self) -> String {
        if self.title.is_empty() { format!("column {}", self.position + 1) } else { self.title.clone() }
    }

    /// For a message.
    pub fn quoted(&self) -> String {
        // A survey's questions begin alike, and differ at their ends.
        const KEPT: usize = 24;
        match self.title.chars().count() {
            0 => self.name(),
            length if length <= 2 * KEPT => format!("\"{}\"", shortened(&self.title, length)),
            length => {
                let end = String::from_iter(self.title.chars().skip(length - KEPT));
                format!("\"{}{}\"", shortened(&self.title, KEPT), shortened(&end, KEPT))
            }
        }
    }

    pub fn text(&self, code: usize) -> &'t str {
        self.table.spellings.text(self.ids[code])
    }

    pub fn texts(&self) -> impl ExactSizeIterator<Item = &'t str> + Clone {
        let table = self.table;
        self.ids.iter().map(|&id| table.spellings.text(id))
    }

    pub fn spelled(&self) -> impl Iterator<Item = (&'t str, Value)> + Clone {
        self.texts().zip(self.values.iter().copied())
    }

    /// The distinct numbers.
    pub fn numbers(&self) -> impl Iterator<Item = f64> + Clone {
        self.values
            .iter()
            .filter_map(|value| if let &Value::Number(number) = value { Some(number) } else { None })
    }

    /// The row and the code of each cell that is not blank.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize)> {
        let row = |place: usize| self.rows.get(place).map_or(place, |&row| row as usize);
        self.codes.iter().enumerate().map(move |(place, &code)| (row(place), code as usize))
    }

    /// A code for each row, or [`BLANK`].
    pub fn by_row(&self) -> Cow<'_, [u32]> {
        if self.blanks() == 0 {
            return Cow::Borrowed(&self.codes);
        }
        let mut codes = vec![BLANK; self.height];
        self.cells().for_each(|(row, code)| codes[row] = code as u32);
        codes.into()
    }

    pub fn blank_rows(&self) -> impl Iterator<Item = usize> {
        let mut filled = self.cells().map(|(row, _)| row).peekable();
        (0..self.height).filter(move |row| filled.next_if_eq(row).is_none())
    }

    pub fn first_row(&self, code: usize) -> usize {
        self.cells().find(|&(_, other)| other == code).map_or(0, |(row, _)| row)
    }

    pub fn filled(&self) -> usize {
        self.codes.len()
    }

    pub fn blanks(&self) -> usize {
        self.height - self.filled()
    }

    pub fn distinct(&self) -> usize {
        self.ids.len()
    }

    /// The cells whose value passes a test.
    pub fn count(&self, test: impl Fn(Value) -> bool) -> usize {
        self.values
            .iter()
            .zip(&self.counts)
            .filter(|&(&value, _)| test(value))
            .map(|(_, &count)| count as usize)
            .sum()
    }

    /// Whether its file says that rows are things, and columns their attributes.
    pub fn is_of_instances(&self) -> bool {
        self.table.known.instances
    }

    pub fn is_unique(&self) -> bool {
        self.distinct() == self.height
    }

    /// Whether hardly any cell repeats another.
    pub fn is_nearly_unique(&self) -> bool {
        self.distinct() as f64 > 0.9 * self.height as f64
    }

    /// Whether each row has a value of its own, but for a few that came twice.
    pub fn tells_rows_apart(&self) -> bool {
        self.is_unique() || self.height > 7 && self.distinct() + self.height.div_ceil(10) >= self.height
    }

    /// Whether it is a list from the top down, with nothing twice.
    pub fn is_unique_and_gapless(&self) -> bool {
        self.distinct() == self.filled() && !self.has_gap()
    }

    /// Whether a blank stands above a cell.
    pub fn has_gap(&self) -> bool {
        !self.rows.is_empty()
    }

    /// Fractions, of which hardly any repeats.
    pub fn is_measured(&self) -> bool {
        self.kind == Kind::Numbers
            && self.is_nearly_unique()
            && !self.is_epoch()
            && !self.is_serial()
            && self.numbers().any(|number| number.fract() != 0.0)
    }

    pub fn is_constant(&self) -> bool {
        self.distinct() == 1 && self.blanks() == 0 && self.height > 2
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self.kind, Kind::Blank | Kind::Answers | Kind::Numbers)
    }

    /// Whether it holds seconds or milliseconds since 1970, from 1980 to 2065.
    pub fn is_epoch(&self) -> bool {
        self.kind == Kind::Numbers && self.numbers().all(|number| dates::per_second(number).is_some())
    }

    /// Whether it holds a spreadsheet's counts of days. Such numbers are common, so its name must say so.
    pub fn is_serial(&self) -> bool {
        self.kind == Kind::Numbers
            && names::is_time(&self.title)
            && self.numbers().all(|day| dates::from_serial(day).is_some())
    }

    /// Whether a cell comes to this number, in digits or in words.
    pub fn says(&self, number: f64) -> bool {
        self.values.iter().any(|value| value.as_number() == Some(number))
    }

    /// Whether a cell says no, and not merely nothing.
    pub fn spells_no(&self) -> bool {
        self.values.iter().any(|value| value.as_number().is_some_and(|number| number <= 0.0))
    }

    /// Whether it has text, and nothing that says yes or no.
    pub fn is_wordless(&self) -> bool {
        self.values.iter().all(|value| matches!(value, Value::Text | Value::Missing))
    }

    /// Its one text, if it has nothing else but missing cells and blanks. Forms write a ticked answer so.
    pub fn only_text(&self) -> Option<&'t str> {
        let mut spelled = self.spelled().filter(|&(_, value)| value != Value::Missing);
        let (text, _) = spelled.next().filter(|&(_, value)| value == Value::Text)?;
        spelled.all(|(other, _)| folded(other) == folded(text)).then_some(text)
    }

    /// The number that a statistics package stores for a value label.
    pub fn number_behind(&self, text: &str) -> Option<f64> {
        self.table.known.codes.get(&self.position)?.get(text).copied()
    }

    /// Whether the user listed a spelling, or the number behind it.
    pub fn is_among(&self, text: &str, listed: &Listed) -> bool {
        listed.has(text) || self.number_behind(text).is_some_and(|number| listed.has_number(number))
    }

    /// Changes what spellings say, wherever `meaning` has a new value.
    pub fn reread(&mut self, meaning: impl Fn(&Self, &str, Value) -> Option<Value>) {
        self.values =
            self.spelled().map(|(text, value)| meaning(self, text, value).unwrap_or(value)).collect();
    }

    /// The same column in fewer rows. `places` has each row's new place, if it stays.
    pub fn within(&self, places: &[Option<u32>], height: usize) -> Self {
        let mut column = Self::empty(self.table, self.position, 0, height);
        let mut codes = vec![u32::MAX; self.distinct()];
        for (row, code) in self.cells().filter_map(|(row, code)| Some((places[row]?, code))) {
            if codes[code] == u32::MAX {
                codes[code] = column.ids.len() as u32;
                column.ids.push(self.ids[code]);
                column.values.push(self.values[code]);
                column.counts.push(0);
            }
            column.counts[codes[code] as usize] += 1;
            column.push(row as usize, codes[code]);
        }
        column.classify();
        Self { title: self.title.clone(), aliases: self.aliases.clone(), is_told: self.is_told, ..column }
    }
}
