//! What a column looks like, whatever kind of table it is in.

use crate::data::text;
use rustc_hash::FxHashMap;

use crate::readers::table::cells::ITEM_SEPARATOR;
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::items::{list_items, list_separator};
use crate::readers::table::{dates, names};
use crate::readers::values::Value;

const MOST_CATEGORIES: usize = 50;
const SAMPLED_SPELLINGS: usize = 2000;

/// The columns that plainly say yes or no.
pub(super) fn flags<'b>(columns: &[&'b Column<'b>]) -> Vec<&'b Column<'b>> {
    let is_ticked = |column: &Column| {
        column.blanks() > 0 && column.only_text().is_some() && !names::is_remark(&column.title)
    };
    let are_several = columns.iter().filter(|column| is_ticked(column)).count() > 1;
    let is_own_tick = |column: &Column| {
        column.only_text().is_some_and(|text| {
            text::folded(&column.title).contains(&text::folded(text)) && (column.blanks() > 0 || are_several)
        }) || are_several && is_ticked(column)
    };
    let is_flag = |column: &&Column| match column.kind {
        Kind::Answers => !is_remark(column),
        Kind::Text => is_own_tick(column) || has_only_non_answers(column),
        _ => false,
    };
    columns.iter().copied().filter(is_flag).collect()
}

/// A column for comments, which has a few or is all words.
pub(super) fn is_remark(column: &Column) -> bool {
    let is_word = |value: &Value| matches!(value, Value::Text | Value::Paired(_));
    names::is_remark(&column.title)
        && column.values.iter().any(is_word)
        && (column.blanks() > 0 || column.is_nearly_unique())
}

fn has_only_non_answers(column: &Column) -> bool {
    column.booleans > 0
        && column.spelled().all(|(text, value)| value.is_boolean() || names::is_non_answer(text))
}

/// Whether half of what it says is yes or no, so that the rest is a slip or a code.
pub(super) fn is_mostly_answers(column: &Column) -> bool {
    let missing = column.count(|value| value == Value::Missing);
    let says = |answer: bool| column.values.contains(&Value::Word(answer));
    // The F of F and M is no "false", nor is the N of N and S a "no".
    let are_initials = says(true) != says(false)
        && column
            .texts()
            .all(|text| text.len() == 1 && !text.starts_with(|char: char| char.is_ascii_digit()));
    !are_initials && column.booleans > missing && (column.booleans - missing) * 2 >= column.filled() - missing
}

pub(super) fn is_category(column: &Column) -> bool {
    let repeats = column.distinct() < column.filled();
    matches!(column.kind, Kind::Text | Kind::Numbers)
        && repeats
        && (2..=MOST_CATEGORIES).contains(&column.distinct())
        && !column.is_measured()
}

/// Whether its cells are made of answers that also occur in other company.
pub(super) fn is_list(column: &Column) -> bool {
    let Some(separator) = list_separator(column).filter(|_| column.kind == Kind::Text) else { return false };
    let mut uses = FxHashMap::<&str, usize>::default();
    let cells: Vec<Vec<&str>> = column
        .texts()
        .take(SAMPLED_SPELLINGS)
        .map(|text| list_items(text, Some(separator)).collect())
        .collect();
    cells.iter().flatten().for_each(|item| *uses.entry(item).or_default() += 1);
    let items: usize = cells.iter().map(Vec::len).sum();
    let recurring: usize = uses.values().filter(|&&uses| uses > 1).sum();
    let is_alone = cells.iter().any(|cell| cell.len() == 1 && uses[cell[0]] > 1);
    // "Lee, Ann" and "Paris, France" have parts that recur too, but always as many.
    let varies = cells.iter().any(|cell| cell.len() != cells[0].len());
    separator == ITEM_SEPARATOR
        || varies
            && recurring * 2 >= items
            && (is_alone || cells.iter().any(|cell| cell.len() > 2))
            && uses.len() <= items * 3 / 4
}

/// Whole numbers that go up by one from row to row.
pub(super) fn counts_rows(column: &Column) -> bool {
    column.is_unique()
        && column.is_numeric()
        && column.numbers().count() == column.height
        && column.numbers().is_sorted_by(|a, b| a + 1.0 == *b)
}

/// Whether it holds moments, and not just days.
pub(super) fn is_timestamp(column: &Column) -> bool {
    match column.kind {
        Kind::Times => {
            column.texts().take(20).filter_map(dates::any_seconds).any(|seconds| seconds % dates::DAY != 0.0)
        }
        _ => {
            column.is_epoch()
                && !names::is_id(&column.title)
                && (column.title.is_empty() || names::is_time(&column.title) || column.title == "t")
        }
    }
}

/// A form's export has a row for each response, and questions or lists of answers for its columns.
pub(super) fn is_form(columns: &[&Column]) -> bool {
    let is_stamped = columns.len() > 2
        && columns[0].is_nearly_unique()
        && (is_timestamp(columns[0]) || names::is_id(&columns[0].title));
    is_stamped && columns.iter().any(|column| names::is_question(&column.title))
}
