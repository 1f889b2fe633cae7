//! The lines around a table: comments, titles, its size, and footnotes.

use crate::readers::table::cells::{Row, SAMPLE_ROWS, usual};
use crate::readers::values::Value;
use crate::readers::{Reader, Remark, refuse};

/// A first line of two numbers above a Boolean body gives its size.
pub(super) fn drop_size_line(rows: &mut Vec<Row>, reader: &mut Reader) -> Result<(), Remark> {
    let title = usize::from(rows.len() > 2 && rows[0].values().any(|value| value == Value::Text));
    let (Some(&[height, width]), Some(next)) = (rows[title].whole_numbers().as_deref(), rows.get(title + 1))
    else {
        return Ok(());
    };
    let (found, body) = (((rows.len() - title - 1) as u64, next.filled() as u64), &rows[title + 1..]);
    let all_are = |test: fn(Value) -> bool| body.iter().take(SAMPLE_ROWS).all(|row| row.values().all(test));
    let is_boolean = all_are(Value::is_boolean);
    // Among other numbers, only a line that is shorter than all the rest can be told from data.
    let is_even = found.1 > 2 && body.iter().all(|row| row.filled() == next.filled());
    if height.max(width) < 2 || !(is_boolean || is_even && all_are(|value| value != Value::Text)) {
        return Ok(());
    }
    if (height, width) == found {
        reader.notice(format!("Line {} gives the size.", rows[title].line()));
        rows.remove(title);
    } else if found.1 > 2 && is_boolean {
        refuse!(
            "{} gives the size as {height} × {width}, but {} × {} cells follow",
            rows[title],
            found.0,
            found.1
        );
    }
    Ok(())
}

/// Drops lines of text above and below the table that do not fit its columns.
pub(super) fn drop_titles(rows: &mut Vec<Row>, reader: &mut Reader) {
    let width = usual(&rows[rows.len().min(4) / 2..], Row::width);
    let is_wide = rows.iter().any(|row| row.filled() > 1);
    let is_text = |row: &Row| {
        let is_answer = |value: Value| value.is_boolean() && !matches!(value, Value::Paired(_) | Value::Dash);
        Value::of(row.first()) == Value::Text && !row.values().skip(1).any(is_answer)
    };
    let lone = |row: &Row| row.filled() == 1 && is_wide;
    // R leaves the corner out of its header, which is then one field short.
    let misfit = |row: &Row, next: &Row| {
        row.width() != width && (row.width() + 1 != width || next.values().all(|value| value == Value::Text))
    };
    let sparse = |row: &Row, next: &Row| row.filled() == 2 && next.filled() > 3;
    let is_title = |(index, pair): &(usize, &[Row])| {
        is_text(&pair[0])
            && (lone(&pair[0]) || misfit(&pair[0], &pair[1]) || sparse(&pair[0], &pair[1]))
            && (*index > SAMPLE_ROWS || !is_like_data(pair[0], &rows[index + 2..]))
    };
    let titles = rows.windows(2).enumerate().take_while(is_title).count();
    // A label with only blanks beside it is a row of data, unless a gap sets it apart.
    let tail = rows[titles..]
        .iter()
        .rev()
        .take_while(|row| is_text(row) && (lone(row) || row.width() != width))
        .count();
    let follows_gap = |row: usize| rows[row].line() > rows[row - 1].line() + 1;
    let is_spaced = || (1..rows.len()).filter(|&row| follows_gap(row)).count() * 2 > rows.len();
    let footer = ((rows.len() - tail).max(titles + 1)..rows.len()).find(|&row| follows_gap(row));
    if let Some(footer) = footer.filter(|_| !is_spaced()) {
        reader.notice(format!("The text from {} on was read as a footnote.", rows[footer]));
        rows.truncate(footer);
    }
    drop_first(titles, rows, reader);
}

/// Below the header, a row of dashes and bracketed words gives the units, or is only a rule.
pub(super) fn drop_units(rows: &mut Vec<Row>, reader: &mut Reader) {
    let is_unit = |text: &str| {
        text.starts_with(['(', '[']) && text.ends_with([')', ']']) && !text.contains([',', ' '])
            || text.chars().all(|char| "-−–—=:%".contains(char))
    };
    let [first, below @ ..] = &rows[..] else { return };
    let mut units =
        first.cells().filter(|&(column, text)| column > 0 || !text.to_lowercase().starts_with("unit"));
    let has_like = |row: &Row| row.cells().any(|(_, text)| is_unit(text));
    if below.len() > 1
        && first.filled() > 1
        && units.all(|(_, text)| is_unit(text))
        && !below.iter().take(SAMPLE_ROWS).any(has_like)
    {
        reader.notice(format!("Line {} was read as units, and left out.", first.line()));
        rows.remove(0);
    }
}

pub(super) fn drop_first(titles: usize, rows: &mut Vec<Row>, reader: &mut Reader) {
    if titles > 0 {
        reader.notice(format!("The text above {} was read as a title.", rows[titles]));
        rows.drain(..titles);
    }
}

/// Whether half of a row's cells stand in the same columns further down. Such a row is short, but no title.
fn is_like_data(row: Row, below: &[Row]) -> bool {
    let recurs = |&(column, text): &(usize, &str)| {
        below.iter().take(SAMPLE_ROWS).any(|other| other.get(column) == text)
    };
    row.filled() <= SAMPLE_ROWS && row.cells().filter(recurs).count() * 2 >= row.filled()
}

/// A line that starts with `#`, `%` or `//` is a comment, unless it fits the table as a labelled row.
pub(super) fn without_comments(mut rows: Vec<Row>) -> Vec<Row> {
    /// A spreadsheet's `#N/A` or `#DIV/0!`.
    fn is_error(text: &str) -> bool {
        ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"].contains(&text)
    }
    fn remark<'a>(row: &Row<'a>) -> Option<&'a str> {
        ["#", "%", "//"]
            .iter()
            .find_map(|mark| row.get(0).strip_prefix(mark))
            .filter(|_| !is_error(row.get(0)))
    }
    let spellings = rows.first().map(|row| &row.table.spellings);
    if spellings.is_none_or(|all| !all.texts().any(|text| text.starts_with(['#', '%', '/', '`']))) {
        return rows;
    }
    rows.retain(|row| !row.first().starts_with("```"));
    let mut plain = rows.iter().filter(|row| row.filled() > 0 && remark(row).is_none()).peekable();
    if plain.peek().is_none() {
        rows.retain(|row| row.filled() > 1 && remark(row).is_some_and(|rest| !rest.is_empty()));
        return rows;
    }
    let width = usual(&Vec::from_iter(plain.clone().copied()), Row::width);
    let numbered = plain.clone().count() == 1;
    let labelled = plain.take(SAMPLE_ROWS).skip(1).any(|row| !Value::of(row.get(0)).is_boolean());
    let first_line = rows.iter().find(|row| row.filled() > 0).map_or(0, |row| row.line());
    rows.retain(|row| {
        remark(row).is_none_or(|rest| {
            let as_label = !rest.starts_with([' ', '#', '%']) && Value::of(rest) == Value::Text
                || row.values().skip(1).all(Value::is_boolean);
            let header = row.line() == first_line
                && rest.is_empty()
                && labelled
                && row.values().all(|value| value == Value::Text);
            row.width() == width
                && row.filled() > 1
                && (header || !rest.is_empty() && as_label && (labelled || numbered))
        })
    });
    rows
}
