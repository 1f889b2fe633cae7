//! Lines that list items, by number as FIMI does or by name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Body, Titles};
use super::header;
use crate::data::recipe::{Header, Structure};
use crate::readers::table::cells::{Row, SAMPLE_ROWS, usual};
use crate::readers::table::names;
use crate::readers::values::Value;
use crate::readers::{Reader, Remark, refuse};

/// Whether rows, none of them empty, are lists of items.
pub(super) fn looks_like(rows: &[Row]) -> bool {
    lists_numbers(rows) || lists_names(&rows[..rows.len().min(SAMPLE_ROWS)])
}

fn has_gap(row: &Row) -> bool {
    row.extent() != row.filled()
}

/// One short line among many even ones is more likely a broken table.
fn is_ragged<'t>(rows: &[Row<'t>], length: impl Fn(Row<'t>) -> usize + Copy) -> bool {
    if rows.first().is_none_or(|first| first.table.block(rows).is_some()) {
        return false;
    }
    let usual = usual(rows, length);
    let others = rows.iter().filter(|&&row| length(row) != usual).count();
    others > 0 && (rows[0].table.known.basket_file || others * 5 > rows.len())
}

fn lists_numbers(rows: &[Row]) -> bool {
    let rows = &rows[rows.iter().take(SAMPLE_ROWS).take_while(|row| row.whole_numbers().is_none()).count()..];
    let Some(first) = rows.first().filter(|first| first.whole_numbers().is_some()) else { return false };
    let ragged = is_ragged(rows, Row::filled);
    if !(ragged || first.table.known.basket_file || usual(rows, Row::filled) > 8) {
        return false;
    }
    let mut above_one = false;
    let is_basket = |row: &Row| {
        let Some(items) = row.whole_numbers().filter(|_| !has_gap(row)) else { return false };
        above_one |= items.iter().any(|&item| item > 1);
        let repeats = |small: u64| items.iter().filter(|&&item| item == small).count() > 1;
        !repeats(0) && !repeats(1) && (ragged || items.is_sorted_by(|a, b| a < b))
    };
    rows.iter().all(is_basket) && above_one
}

/// How each spelling occurs in some rows.
struct Occurrences(FxHashMap<u32, Occurrence>);

struct Occurrence {
    count: usize,
    /// Its column, if it keeps to one.
    column: Option<usize>,
}

impl Occurrences {
    fn new(rows: &[Row]) -> Self {
        let mut seen: FxHashMap<u32, Occurrence> = FxHashMap::default();
        for (column, id) in rows.iter().flat_map(|row| row.ids()) {
            let occurrence = seen.entry(id).or_insert(Occurrence { count: 0, column: Some(column) });
            occurrence.count += 1;
            occurrence.column.take_if(|first| *first != column);
        }
        Self(seen)
    }

    fn is_foreign(&self, row: &Row) -> bool {
        row.ids().all(|(_, id)| self.0.get(&id).is_none_or(|seen| seen.count == 1))
    }

    fn wanders(&self, id: u32) -> bool {
        self.0.get(&id).is_some_and(|seen| seen.column.is_none())
    }
}

/// In a table, a column has words of its own. In baskets, an item turns up anywhere, and once in a line.
fn lists_names(rows: &[Row]) -> bool {
    let seen = Occurrences::new(rows);
    let width = usual(&rows[rows.len().min(4) / 2..], Row::filled);
    let is_margin = |row: &&Row| row.filled() != width && seen.is_foreign(row);
    let rows = &rows[rows.iter().take(3).take_while(is_margin).count()..];
    let rows = &rows[..rows.len() - rows.iter().rev().take(3).take_while(is_margin).count()];
    if !is_ragged(rows, Row::filled) {
        return false;
    }
    let is_odd = |row: &&Row| {
        has_gap(row) || row.ids().map(|(_, id)| id).collect::<FxHashSet<_>>().len() < row.filled()
    };
    let cells: usize = rows.iter().map(|row| row.filled()).sum();
    let count = |test: fn(Value) -> bool| {
        rows.iter().flat_map(|row| row.values()).filter(|&value| test(value)).count()
    };
    let is_measured = |value: Value| matches!(value, Value::Number(number) if number.fract() != 0.0);
    if rows.iter().filter(is_odd).count() * 4 > rows.len()
        || count(Value::is_boolean) * 2 > cells - rows.len()
        || count(is_measured) * 10 > cells
        || count(|value| value == Value::Text) * 2 < rows.len()
    {
        return false;
    }
    // The cells that make some lines longer than the shortest.
    let shortest = rows.iter().map(|row| row.filled()).min().unwrap_or(0);
    let extra = || rows.iter().flat_map(|row| row.ids().skip(shortest));
    let wandering = extra().filter(|&(_, id)| seen.wanders(id)).count();
    let lengths = rows.iter().map(|row| row.width()).collect::<FxHashSet<_>>().len();
    wandering * 4 >= extra().count() || lengths > 2 && is_ragged(rows, Row::width)
}

/// `rows` are not empty, and `blank` are. An empty line is an empty basket.
pub(super) fn body<'t>(
    mut rows: Vec<Row<'t>>,
    blank: Vec<Row<'t>>,
    reader: &mut Reader,
) -> Result<Body<'t>, Remark> {
    let (table, first_line) = (rows[0].table, rows[0].line());
    let numbered = rows[rows.len() - 1].whole_numbers().is_some();
    let seen = Occurrences::new(&rows[..rows.len().min(SAMPLE_ROWS)]);
    let titles = match reader.recipe.header {
        Header::No => 0,
        Header::Auto if numbered => titles_above_numbers(&rows, &seen),
        _ => titles_above_names(&rows, &seen),
    };
    if titles > 0 {
        let notice = Remark::new(format!("The text down to {} was read as a title.", rows[titles - 1]));
        reader.notice(notice.offer("Read it as items", |change| change.header = Header::No));
        rows.drain(..titles);
    }
    if rows.is_empty() {
        refuse!("the file is empty of data");
    }
    let has_header = match reader.recipe.header {
        Header::Auto => !numbered && is_header(&rows, &seen),
        given => given == Header::Yes,
    };
    let header = has_header.then_some((rows[0], 0));
    let titles = if has_header { header::take(&mut rows, reader)? } else { Titles::default() };
    // Among numbers, empty lines count at the ends too, unless they only set some text apart.
    let start = if numbered && rows[0].line() == first_line { 0 } else { rows[0].line() };
    let end = if numbered { usize::MAX } else { rows[rows.len() - 1].line() };
    let filled = rows.len();
    rows.extend(blank.into_iter().filter(|row| (start..end).contains(&row.line())));
    if rows.len() > filled {
        rows.sort_by_key(|row| row.line());
    }
    Ok(Body { header, lists: Some(Structure::Baskets), ..Body::new(table, rows, titles)? })
}

fn titles_above_numbers(rows: &[Row], seen: &Occurrences) -> usize {
    let spellings = &rows[0].table.spellings;
    let is_text: Vec<bool> =
        (0..spellings.len() as u32).map(|id| Value::of(spellings.text(id)) == Value::Text).collect();
    let last = rows.iter().rposition(|row| row.ids().any(|(_, id)| is_text[id as usize]));
    let has_no_item = |row: &Row| row.ids().all(|(_, id)| !is_text[id as usize] || seen.0[&id].count == 1);
    last.filter(|&last| last < 3 && rows[..=last].iter().all(has_no_item)).map_or(0, |last| last + 1)
}

/// A title is a lone text that is no item of any basket, with an empty line below.
fn titles_above_names(rows: &[Row], seen: &Occurrences) -> usize {
    let lone = rows
        .iter()
        .take(3)
        .take_while(|row| row.filled() == 1 && seen.is_foreign(row) && row.whole_numbers().is_none())
        .count();
    (1..=lone)
        .rfind(|&titles| rows.get(titles).is_some_and(|next| next.line() > rows[titles - 1].line() + 1))
        .unwrap_or(0)
}

fn is_header(rows: &[Row], seen: &Occurrences) -> bool {
    let (first, rest) = (rows[0], &rows[1..rows.len().min(SAMPLE_ROWS)]);
    if rest.is_empty() || !seen.is_foreign(&first) {
        return false;
    }
    let is_widest = rest.iter().all(|row| row.extent() <= first.extent());
    // Such as Item 1, Item 2 and Item 3.
    let counted = |(_, text): (usize, &str)| {
        text[text.trim_end_matches(|char: char| char.is_ascii_digit()).len()..].parse::<usize>().ok()
    };
    let numbers: Vec<Option<usize>> = first.cells().skip(1).map(counted).collect();
    let is_series = numbers.first().is_some_and(|&start| start <= Some(2))
        && numbers.iter().enumerate().all(|(step, number)| {
            number.is_some() && *number == numbers[0].and_then(|start| start.checked_add(step))
        });
    let below: usize = rest.iter().map(|row| row.filled()).sum();
    let recurring = rest
        .iter()
        .flat_map(|row| row.ids())
        .filter(|(_, id)| seen.0.get(id).is_some_and(|seen| seen.count > 1))
        .count();
    let is_alone =
        first.filled() > 2 && recurring * 4 >= below * 3 && !rest.iter().any(|row| seen.is_foreign(row));
    first.cells().any(|(_, text)| names::is_heading(text) || names::is_id(text))
        || is_widest && (is_series || is_alone)
}
