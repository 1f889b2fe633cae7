//! The second header row of a survey's export, and the third.

use crate::data::text;
use rustc_hash::FxHashMap;

use super::body::Titles;
use crate::readers::table::cells::{Allowance, Row, SAMPLE_ROWS};
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::{dates, meanings, names};
use crate::readers::values::Value;
use crate::readers::{Reader, Remark};

/// Takes the rows that continue the header `top` off the data, and gives the titles that they make together.
pub(super) fn take<'t>(
    top: Row<'t>,
    rows: &mut Vec<Row<'t>>,
    reader: &mut Reader,
) -> Result<Option<Titles<'t>>, Remark> {
    let second = rows[0];
    let third = rows.get(1).filter(|row| is_filler_row(row));
    let corner = rows
        .get(1..3)
        .filter(|next| third.is_none() && names_the_index(next[0], next[1]))
        .map(|next| next[0]);
    let taken = 1 + usize::from(third.is_some() || corner.is_some());
    let sample = &rows[taken..rows.len().min(SAMPLE_ROWS)];
    if sample.is_empty() || third.is_none() && !continues(top, second, sample) {
        return Ok(None);
    }
    reader.notice(format!("The header goes on down to {}.", rows[taken - 1]));
    rows.drain(..taken);
    let mut titles = joined(top, second)?;
    if let Some(corner) = corner {
        titles.retain(|&(position, ..)| position >= corner.filled());
        titles.splice(..0, corner.cells().map(|(position, text)| (position, text.to_owned(), Vec::new())));
    }
    Ok(Some(titles))
}

/// Under two levels of names, pandas gives those of its index a row of their own.
fn names_the_index(row: Row, next: Row) -> bool {
    row.extent() == row.filled()
        && row.filled() * 2 < next.filled()
        && next.filled() >= next.width().max(next.extent())
        && row.cells().all(|(_, text)| !text.contains(|char: char| char.is_ascii_digit()))
        && next.values().skip(row.filled()).all(|value| value != Value::Text)
}

pub(super) fn is_filler_row(row: &Row) -> bool {
    row.cells().all(|(_, text)| is_filler(text))
}

/// What survey tools write where they have nothing to add.
fn is_filler(text: &str) -> bool {
    ["Response", "Open-Ended Response"].contains(&text) || text.starts_with("{\"ImportId\"")
}

fn continues(top: Row, second: Row, below: &[Row]) -> bool {
    if second.cells().any(|(_, text)| Value::of(text) != Value::Text || dates::is_date(text)) {
        return false;
    }
    let Ok(columns) = meanings::columns(top.table, below, &[]) else { return false };
    let under = |column: &Column| second.get(column.position);
    let is_tick = |column: &Column| column.blanks() > 0 && column.only_text() == Some(under(column));
    if columns.iter().any(|column| !is_tick(column) && column.texts().any(|text| text == under(column))) {
        return false;
    }
    let tops_answers =
        |column: &&Column| !under(column).is_empty() && (column.kind != Kind::Text || is_tick(column));
    let lacks_id = columns
        .iter()
        .any(|column| column.blanks() == 0 && under(column).is_empty() && column.is_nearly_unique());
    let is_spanned =
        |position: usize| top.get(position).is_empty() || top.get(position) == top.get(position + 1);
    let spans = columns.iter().filter(tops_answers).any(|column| is_spanned(column.position));
    let asks = columns.iter().filter(tops_answers).any(|column| names::is_question(under(column)));
    second.cells().any(|(_, text)| is_filler(text))
        || columns.iter().any(|column| tops_answers(&column)) && (lacks_id || spans || asks)
}

/// A question that spans several columns leaves the naming to its answers, unless two questions share one.
fn joined<'t>(top: Row<'t>, second: Row<'t>) -> Result<Titles<'t>, Remark> {
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    second.cells().for_each(|(_, text)| *uses.entry(text).or_default() += 1);
    let (mut titles, mut question, mut allowance) = (Titles::new(), "", Allowance::default());
    for position in 0..top.extent().max(second.extent()) {
        let (above, below, next) = (top.get(position), second.get(position), top.get(position + 1));
        let spans = above.is_empty()
            || above == question
            || (next.is_empty() || next == above) && !second.get(position + 1).is_empty();
        if !above.is_empty() {
            question = above;
        }
        let title = match below {
            "" => above.to_owned(),
            _ if is_filler(below) || text::words(below) == text::words(above) => question.to_owned(),
            _ if question.is_empty() || spans && uses[below] == 1 => below.to_owned(),
            _ => format!("{question}: {below}"),
        };
        allowance.spend(1, title.len())?;
        let aliases = [above, below].into_iter().filter(|name| !name.is_empty() && !is_filler(name));
        titles.extend((!title.is_empty()).then(|| (position, title, aliases.collect())));
    }
    Ok(titles)
}
