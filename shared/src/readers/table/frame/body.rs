use rustc_hash::FxHashMap;

use crate::data::recipe::Structure;
use crate::data::text::quoted;
use crate::readers::lookup::not_found;
use crate::readers::table::cells::{Row, Table};
use crate::readers::table::column::Column;
use crate::readers::table::meanings;
use crate::readers::{Remark, refuse};

/// For each column that a header names: its position, its title, and its other names.
pub(super) type Titles<'t> = Vec<(usize, String, Vec<&'t str>)>;

/// A table's data, and the ways to call its columns.
pub(in crate::readers::table) struct Body<'t> {
    pub table: &'t Table,
    pub rows: Vec<Row<'t>>,
    /// Those that have a cell or a name, from left to right.
    pub columns: Vec<Column<'t>>,
    pub has_header: bool,
    /// The row of the names, and the columns by which they stand too far left.
    pub header: Option<(Row<'t>, usize)>,
    /// Baskets or sets, if a cell's column does not say what the cell is.
    pub lists: Option<Structure>,
    /// The rows of blank fields among the others. In a bare grid of ticks, they are rows of zeros.
    pub blank: Vec<Row<'t>>,
    /// What was taken for granted about the cells' words.
    pub notices: Vec<Remark>,
    /// For each title in lower case, the first column that has it, and whether it is the only one.
    pub(super) titled: FxHashMap<String, (usize, bool)>,
}

impl<'t> Body<'t> {
    pub(super) fn new(table: &'t Table, rows: Vec<Row<'t>>, titles: Titles<'t>) -> Result<Self, Remark> {
        let positions: Vec<usize> = titles.iter().map(|&(position, ..)| position).collect();
        let mut columns = Column::all_of(table, &rows, &positions)?;
        if columns.is_empty() {
            refuse!("the file is empty of data");
        }
        let mut titled = FxHashMap::default();
        for (position, title, aliases) in titles {
            let place = columns.partition_point(|column| column.position < position);
            titled.entry(title.to_lowercase()).and_modify(|(_, only)| *only = false).or_insert((place, true));
            (columns[place].title, columns[place].aliases) = (title, aliases);
        }
        Ok(Self {
            notices: meanings::settle(&mut columns, &table.told),
            table,
            rows,
            columns,
            has_header: !positions.is_empty(),
            header: None,
            lists: None,
            blank: Vec::new(),
            titled,
        })
    }

    pub fn place_of(&self, column: &Column) -> usize {
        self.columns.partition_point(|other| other.position < column.position)
    }

    /// Where a cell is in the file.
    pub fn cell(&self, row: usize, column: &Column) -> String {
        format!("{}, column {}", self.rows[row], column.position + 1)
    }

    /// The columns that a recipe means by a name, a position, a range, or several with commas between them.
    pub fn find(&self, wanted: &str) -> Result<Vec<&Column<'t>>, Remark> {
        if let Some(column) = self.named(wanted.trim()) {
            return Ok(vec![column]);
        }
        let mut found = Vec::new();
        for item in wanted.split(',').map(str::trim) {
            found.extend(
                self.named(item)
                    .map_or_else(|| self.numbered(item), |column| Ok(std::slice::from_ref(column)))?,
            );
        }
        Ok(found)
    }

    fn named(&self, name: &str) -> Option<&Column<'t>> {
        let lower = name.to_lowercase();
        match self.titled.get(&lower).filter(|_| !name.is_empty()) {
            Some(&(place, true)) => self.columns.get(place),
            Some(&(place, false)) => {
                self.columns.iter().find(|column| column.title == name).or(self.columns.get(place))
            }
            None if name.starts_with(|char: char| char.is_ascii_digit()) && span(name).is_some() => None,
            None => self.columns.iter().find(|column| {
                column.title.is_empty() && column.name() == lower
                    || column.aliases.iter().any(|alias| alias.to_lowercase() == lower)
            }),
        }
    }

    fn numbered(&self, item: &str) -> Result<&[Column<'t>], Remark> {
        let width = self.columns.last().map_or(0, |last| last.position + 1);
        let Some((first, last)) =
            span(item).filter(|&(first, last)| 1 <= first && first <= last && last <= width)
        else {
            return Err(not_found("column", item, width, self.columns.iter().map(Column::name)));
        };
        let [start, end] =
            [first - 1, last].map(|bound| self.columns.partition_point(|column| column.position < bound));
        if start == end {
            refuse!("column {} is empty", quoted(item));
        }
        Ok(&self.columns[start..end])
    }

    /// What a recipe can call a column without being misunderstood: a plain name, or else its position.
    pub fn handle(&self, column: &Column) -> String {
        let (title, number) = (&column.title, column.position + 1);
        let is_plain = title.len() <= 24
            && title.starts_with(char::is_alphabetic)
            && title.chars().all(|char| char.is_alphanumeric() || char == '_')
            && self.titled.get(&title.to_lowercase()).is_some_and(|&(_, only)| only);
        match number.to_string() {
            _ if is_plain => title.clone(),
            plain if self.titled.contains_key(&plain) => format!("{number}-{number}"),
            plain => plain,
        }
    }

    /// As [`handle`](Self::handle), with runs of columns as ranges.
    pub fn handles(&self, columns: &[&Column]) -> String {
        let spell = |run: &[&Column]| {
            let range = format!("{}-{}", run[0].position + 1, run[run.len() - 1].position + 1);
            match run.len() > 2 && !self.titled.contains_key(&range) {
                true => vec![range],
                false => run.iter().map(|column| self.handle(column)).collect(),
            }
        };
        columns.chunk_by(|a, b| a.position + 1 == b.position).flat_map(spell).collect::<Vec<_>>().join(",")
    }
}

/// `7` or `5-20`.
fn span(text: &str) -> Option<(usize, usize)> {
    let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
    Some((first.trim().parse().ok()?, last.trim().parse().ok()?))
}
