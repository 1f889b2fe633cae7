//! Whether a table's first row names its columns.

use crate::data::text;
use rustc_hash::{FxHashMap, FxHashSet};

use super::body::Titles;
use super::grid::looks_like_grid;
use super::subheader;
use crate::data::recipe::{Header, Recipe, Role, Structure};
use crate::readers::codes::is_sentinel;
use crate::readers::table::cells::{Row, SAMPLE_ROWS};
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::items::{self, Splitter};
use crate::readers::table::{dates, meanings, names};
use crate::readers::values::Value;
use crate::readers::{Reader, Remark, refuse};

pub(super) fn is_present(rows: &[Row], reader: &Reader) -> Result<bool, Remark> {
    let (first, recipe) = (rows[0], &reader.recipe);
    if recipe.header != Header::Auto {
        return Ok(recipe.header == Header::Yes);
    }
    if rows.len() == 1 {
        return Ok(first.values().all(|value| value == Value::Text));
    }
    if is_named_in(recipe, first) {
        return Ok(true);
    }
    let mut sample: Vec<Row> = rows[1..].iter().copied().take(SAMPLE_ROWS).collect();
    drop_repeats(first, &mut sample);
    if sample.is_empty() {
        return Ok(false);
    }
    let positions: Vec<usize> = first.ids().map(|(position, _)| position).collect();
    let columns = meanings::columns(first.table, &sample, &positions)?;
    if has_own_ticks(first, &columns) {
        return Ok(true);
    }
    let has_lists = recipe.roles.iter().any(|given| given.role == Role::List);
    if let Some(lists) = columns.last().filter(|column| items::lists_answers(column, has_lists)) {
        let (splitter, top) = (Splitter::of(lists, has_lists), first.get(lists.position));
        let below: FxHashSet<&str> = lists.texts().flat_map(|text| splitter.items(text)).collect();
        return Ok(!splitter.items(top).iter().any(|item| below.contains(item)));
    }
    // A second row of names may repeat the first, and makes text of the answers below it.
    let tops_answers = |column: &&Column| {
        column.booleans * 2 > column.filled()
            && column.kind == Kind::Text
            && top_value(first, column) == Value::Text
    };
    if columns.iter().filter(tops_answers).count() > 1 || rows.get(2).is_some_and(subheader::is_filler_row) {
        return Ok(true);
    }
    let numeric = recipe.threshold.is_some();
    let is_grid = match recipe.layout {
        Structure::Auto => recipe.bins.is_empty() && looks_like_grid(&Vec::from_iter(&columns), numeric),
        layout => layout == Structure::Grid,
    };
    if is_grid { Ok(heads_grid(first, &columns, numeric)) } else { heads_long_table(rows, &columns) }
}

/// Takes the first row off as the header.
pub(super) fn take<'t>(rows: &mut Vec<Row<'t>>, reader: &mut Reader) -> Result<Titles<'t>, Remark> {
    let header = rows.remove(0);
    if rows.is_empty() {
        refuse!("the table is empty below its header on {header}");
    }
    if reader.recipe.header == Header::Auto {
        let notice = Remark::new(format!("Line {} was read as the header.", header.line()));
        reader.notice(notice.offer("Read it as data", |change| change.header = Header::No));
    }
    Ok(header.cells().map(|(position, text)| (position, text.to_owned(), Vec::new())).collect())
}

/// Files that were joined have their header again and again.
pub(super) fn drop_repeats(header: Row, rows: &mut Vec<Row>) {
    let first = header.ids().next().map_or(0, |(_, id)| id);
    let is_absent = header.table.block(rows).is_some_and(|cells| !cells.contains(&first));
    if is_absent || header.values().all(Value::is_boolean) || !rows.iter().any(|row| row.repeats(header)) {
        return;
    }
    // Where an answer's own text is its tick, whoever ticks every box writes the header.
    let shares_a_cell = |row: &Row| {
        row.cells().any(|(column, text)| header.get(column) == text && Value::of(text) == Value::Text)
    };
    if !rows.iter().take(SAMPLE_ROWS).any(|row| !row.repeats(header) && shares_a_cell(row)) {
        rows.retain(|row| !row.repeats(header));
    }
}

fn is_named_in(recipe: &Recipe, first: Row) -> bool {
    let lists = recipe.columns.iter().chain(&recipe.same_set);
    let lists = lists
        .chain(recipe.bins.iter().map(|bin| &bin.column))
        .chain(recipe.filters.iter().map(|filter| &filter.column))
        .chain(recipe.roles.iter().map(|role| &role.columns));
    let wanted: FxHashSet<String> = lists
        .flat_map(|list| list.split(',').chain([list.as_str()]))
        .filter(|name| name.contains(char::is_alphabetic))
        .map(|name| name.trim().to_lowercase())
        .collect();
    !wanted.is_empty() && first.cells().any(|(_, name)| wanted.contains(&name.to_lowercase()))
}

fn has_own_ticks(first: Row, columns: &[Column]) -> bool {
    let is_own =
        |column: &&Column| column.blanks() > 0 && column.only_text() == Some(first.get(column.position));
    first.filled() == columns.len() && columns.iter().filter(is_own).count() > 1
}

/// What a column's first cell says. A word such as "on" is an answer only above others of its kind.
fn top_value(first: Row, column: &Column) -> Value {
    let is_paired = |text: &str| matches!(Value::of(text), Value::Paired(_));
    let top = first.get(column.position);
    let settled = column.spelled().find(|&(text, value)| text == top && matches!(value, Value::Word(_)));
    match settled.map_or_else(|| first.value(column.position), |(_, value)| value) {
        Value::Paired(_) if !column.texts().any(is_paired) => Value::Text,
        value => value,
    }
}

fn heads_grid(first: Row, columns: &[Column], numeric: bool) -> bool {
    let (corner, inner) = (&columns[0], &columns[1..]);
    let is_boolean = |column: &Column| matches!(column.kind, Kind::Answers | Kind::Blank);
    let all_boolean = !numeric && inner.iter().all(is_boolean);
    let tells = |column: &&Column| {
        !first.get(column.position).is_empty()
            && (column.is_numeric() || column.booleans * 2 >= column.filled())
    };
    let names: Vec<Value> = inner.iter().filter(tells).map(|column| top_value(first, column)).collect();
    let odd = names.iter().filter(|&&name| name == Value::Text || all_boolean && !name.is_boolean()).count();
    let distinct = first.ids().map(|(_, id)| id).collect::<FxHashSet<_>>().len() == first.filled();
    // Columns named x and y, above cells of 0 and 1.
    let letters = first.values().all(|name| matches!(name, Value::Word(_) | Value::Paired(_) | Value::Tick))
        && inner
            .iter()
            .flat_map(|column| &column.values)
            .all(|value| matches!(value, Value::Number(_) | Value::Missing));
    // pandas numbers the columns from 0.
    let counting = first.filled() > 2
        && first.cells().enumerate().all(|(position, (_, text))| text == position.to_string());
    let above_labels = first.get(corner.position).is_empty()
        && corner.blanks() == 0
        && (corner.is_unique()
            || corner.count(|value| value == Value::Text || !numeric && !value.is_boolean()) * 2
                > corner.height);
    // Text among zeros and ones is a mistake in the data, and no sign of names.
    let has_slip =
        names.contains(&Value::Text) && names.iter().any(|name| matches!(name, Value::Number(0.0 | 1.0)));
    let is_titled =
        names::is_subject(first.get(corner.position)) && first.value(corner.position) == Value::Text;
    // So is a code for a missing cell, in a row of numbers that do not go up.
    let numbers: Option<Vec<f64>> = first.values().map(Value::as_number).collect();
    let is_coded = |numbers: &Vec<f64>| {
        !numbers.is_sorted_by(|a, b| a < b)
            && (numbers.iter().any(|&number| number == 0.0 || is_sentinel(number))
                || numbers[0] == 1.0 && corner.kind == Kind::Answers)
    };
    if !above_labels && !letters && numbers.as_ref().is_some_and(is_coded) {
        return false;
    }
    odd * 2 > names.len()
        || distinct
            && (counting
                || letters
                || above_labels
                || odd > 0 && !has_slip
                || is_titled && names.iter().all(|name| !name.is_boolean()))
}

fn heads_long_table(rows: &[Row], columns: &[Column]) -> Result<bool, Remark> {
    let (first, spellings) = (rows[0], &rows[0].table.spellings);
    let named = || {
        columns.iter().map(|column| (column, first.get(column.position))).filter(|(_, name)| !name.is_empty())
    };
    let is_text =
        |&(column, name): &(&Column, &str)| top_value(first, column) == Value::Text && !dates::is_date(name);
    if named().filter(is_text).any(|(column, _)| column.kind != Kind::Text) {
        return Ok(true);
    }
    // Single letters such as x and y may be names.
    if named().any(|top| !is_text(&top) && (top.1.len() > 1 || top.1.parse::<u8>().is_ok())) {
        return Ok(false);
    }
    let mut counts = vec![0u32; spellings.len()];
    let rest = || rows[1..].iter().filter(|row| !row.repeats(first));
    match first
        .table
        .block(&rows[1..])
        .filter(|cells| first.ids().take(1).all(|(_, id)| !cells.contains(&id)))
    {
        Some(cells) => cells.iter().for_each(|&id| counts[id as usize] += 1),
        None => rest().flat_map(|row| row.ids()).for_each(|(_, id)| counts[id as usize] += 1),
    }
    let folded = |id: u32| text::folded(spellings.text(id));
    let below =
        || (0..).zip(&counts).filter(|&(_, &count)| count > 0).map(|(id, &count)| (folded(id), count));
    let words: FxHashSet<String> = first.ids().map(|(_, id)| folded(id)).collect();
    if below().any(|(word, _)| words.contains(&word)) {
        return Ok(false);
    }
    // All is text, and the first row's words occur nowhere else. That is telling only if no other row is like it.
    let is_name = |text: &str| names::is_heading(text) || names::is_question(text) || names::is_subject(text);
    let has_digit = |text: &str| text.contains(|char: char| char.is_ascii_digit());
    let tops_codes = |column: &Column| {
        column.distinct() > 2 && column.texts().all(has_digit) && !has_digit(first.get(column.position))
    };
    let is_known = first.cells().any(|(_, text)| is_name(text)) || columns.iter().any(tops_codes);
    let has_a_like = || {
        let mut uses: FxHashMap<String, u32> = FxHashMap::default();
        below().for_each(|(word, count)| *uses.entry(word).or_default() += count);
        rest().any(|row| row.ids().all(|(_, id)| counts[id as usize] == 1 && uses[&folded(id)] == 1))
    };
    if !is_known && has_a_like() {
        return Err(Remark::new(format!("{first} could be a header or data"))
            .offer("It names the columns", |change| change.header = Header::Yes)
            .offer("It is data", |change| change.header = Header::No));
    }
    Ok(true)
}
