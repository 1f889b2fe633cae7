//! What a column looks like, whatever kind of table it is in.

use crate::data::text;
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::meanings::Pair;
use crate::readers::table::{dates, meanings, names};
use crate::readers::values::Value;

const MOST_CATEGORIES: usize = 50;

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
    let mut flags: Vec<&Column> = columns.iter().copied().filter(is_flag).collect();
    flags.extend(undecided(columns, flags.len()));
    flags
}

/// The columns that share two values of which neither is known to be the yes, if they are what the table is about.
fn undecided<'b>(columns: &[&'b Column<'b>], plain: usize) -> Vec<&'b Column<'b>> {
    let pairs = meanings::pairs(columns.iter().copied());
    let Some(Pair { words, places }) = pairs.iter().max_by_key(|pair| pair.places.len()) else {
        return Vec::new();
    };
    let (count, others) =
        (places.len(), columns.len() - places.len() - plain.min(columns.len() - places.len()));
    let has_names = columns.iter().any(|column| column.tells_rows_apart());
    let is_whole = plain == 0 && columns.iter().enumerate().all(|(place, column)| place == column.position);
    // A tensor's modes may all have the indices 1 and 2, but then each row comes once.
    let may_be_modes = is_whole && !has_names && count < 5 && (others > 0 || columns[0].height <= 1 << count);
    let is_many = count > 2 || count == 2 && others == usize::from(has_names);
    let has_zero = words.iter().any(|word| Value::of(word) == Value::Number(0.0));
    if !is_many
        || count <= plain
        || count * 2 < others
        || may_be_modes
        || has_zero
        || columns[0].is_of_instances()
    {
        return Vec::new();
    }
    let is_among = |column: &&Column| {
        let is_word = |text: &str| words.iter().any(|word| text::folded(word) == text::folded(text));
        !matches!(column.kind, Kind::Answers | Kind::Blank)
            && column
                .spelled()
                .all(|(text, value)| value == Value::Missing || names::is_non_answer(text) || is_word(text))
    };
    columns.iter().copied().filter(is_among).collect()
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
        _ if column.is_serial() => column.numbers().any(|day| day.fract() != 0.0),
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
