//! Ticks, crosses, dashes and the words that are answers only sometimes.

use std::ops::Range;

use crate::data::text::{folded, quoted};
use crate::readers::Remark;
use crate::readers::table::column::Column;
use crate::readers::table::dates;
use crate::readers::values::Value;

const CROSSES: [&str; 9] = ["x", "X", "×", "✕", "✖", "✘", "☒", "ｘ", "Ｘ"];
const SAMPLED_SPELLINGS: usize = 200;

/// A cross is a tick, unless the table has a better one.
pub(super) fn settle_crosses(columns: &mut [&mut Column]) -> Option<Remark> {
    let is_cross = |text: &str| CROSSES.contains(&text);
    let is_check = |&(text, value): &(&str, Value)| {
        matches!(value, Value::Tick | Value::Paired(true))
            && !is_cross(text)
            && !text.contains(char::is_alphabetic)
    };
    let few = || columns.iter().filter(|column| column.distinct() <= 8);
    let (check, _) = few().find_map(|column| column.spelled().find(is_check))?;
    let crossed = || few().filter(|column| column.texts().any(is_cross));
    let cross = crossed().next()?.texts().find(|text| is_cross(text))?;
    let count = |column: &&mut Column| {
        column
            .texts()
            .zip(&column.counts)
            .filter(|(text, _)| is_cross(text))
            .map(|(_, &count)| count as usize)
            .sum::<usize>()
    };
    // Where blanks do the work of a no, people may have ticked in their own ways.
    let (crosses, blanks): (usize, usize) =
        (crossed().map(count).sum(), crossed().map(|column| column.blanks()).sum());
    let are_rivals =
        crossed().any(|column| column.blanks() == 0 || column.spelled().any(|cell| is_check(&cell)));
    if !are_rivals || cross.is_ascii() && crosses <= blanks {
        let notice = Remark::new(format!("Both {} and {} were read as yes.", quoted(check), quoted(cross)));
        return Some(
            notice.offer(format!("{} means no", quoted(cross)), |change| change.yes = vec![check.into()]),
        );
    }
    for column in columns.iter_mut().filter(|column| column.distinct() <= 8) {
        column.reread(|_, text, value| match value {
            Value::Missing => None,
            _ if is_cross(text) => Some(Value::Word(false)),
            _ => is_check(&(text, value)).then_some(Value::Word(true)),
        });
    }
    Some(format!("{} was read as yes, and {} as no.", quoted(check), quoted(cross)).into())
}

/// The places of a run of columns with an identifier for each yes and a blank for each no, as a pangenome has its genes.
pub(super) fn identifiers(columns: &[&Column]) -> Range<usize> {
    let is_identifier = |(text, value): (&str, Value)| {
        let mut parts = text.split([',', ';', '\t', ' ']).filter(|part| !part.is_empty());
        value == Value::Missing
            || value == Value::Text
                && parts.all(|part| part.contains(|char: char| char.is_ascii_digit()))
                && !dates::is_date(text)
    };
    let holds_them = |column: &Column| {
        column.spelled().take(SAMPLED_SPELLINGS).all(is_identifier)
            && column.distinct() * 10 >= (column.filled() - column.count(|value| value == Value::Missing)) * 9
    };
    // The first column names the rows.
    let after_names =
        columns.iter().position(|column| column.filled() > 0).map_or(columns.len(), |first| first + 1);
    let (mut run, mut start) = (0..0, after_names);
    for (place, column) in columns.iter().enumerate().skip(after_names) {
        if !holds_them(column) {
            start = place + 1;
        } else if place + 1 - start > run.len() {
            run = start..place + 1;
        }
    }
    let filled = columns[run.clone()].iter().filter(|column| column.filled() > 0);
    let answers = columns.iter().filter(|column| {
        column.distinct() <= 8 && column.spells_no() && column.count(Value::is_boolean) == column.filled()
    });
    // Lists that run down from the top are sets.
    if filled.clone().any(|column| column.has_gap()) && filled.count() > answers.count().max(2) {
        run
    } else {
        0..0
    }
}

pub(super) fn settle_identifiers(columns: &mut [&mut Column]) -> Option<Remark> {
    let run = identifiers(&Vec::from_iter(columns.iter().map(|column| &**column)));
    let ticked = &mut columns[run];
    let notice = format!(
        "From {} to {}, any text was read as yes.",
        ticked.first()?.quoted(),
        ticked.last()?.quoted()
    );
    for column in ticked {
        column.reread(|_, _, value| (value == Value::Text).then_some(Value::Tick));
    }
    Some(notice.into())
}

/// Words such as "on", "si" and "-" are answers only in the right company, and otherwise names.
pub(super) fn settle_words(columns: &mut [&mut Column]) {
    let is_paired = |value: Value| matches!(value, Value::Paired(_));
    if !columns
        .iter()
        .flat_map(|column| &column.values)
        .any(|&value| is_paired(value) || value == Value::Dash)
    {
        return;
    }
    for column in columns.iter_mut() {
        let has_rivals = |side: bool| {
            let mut words = column
                .spelled()
                .filter(|&(_, value)| value == Value::Paired(side))
                .map(|(text, _)| folded(text));
            words.next().is_some_and(|first| words.any(|other| other != first))
        };
        if has_rivals(true) || has_rivals(false) {
            column.reread(|_, _, value| is_paired(value).then_some(Value::Text));
        }
    }
    let paired = || columns.iter().filter(|column| column.values.iter().copied().any(is_paired));
    let has_both = paired().any(|column| column.says(1.0))
        && paired().any(|column| column.says(0.0) || column.blanks() > 0);
    let is_no = |value: &Value| *value != Value::Dash && value.as_number() == Some(0.0);
    let spells_no =
        columns.iter().any(|column| column.values.iter().any(is_no) && !column.values.contains(&Value::Text));
    for column in columns {
        let is_signed = column
            .values
            .iter()
            .all(|value| matches!(value, Value::Paired(true) | Value::Tick | Value::Dash))
            && column.distinct() > 1;
        let has_text = column.values.contains(&Value::Text);
        let is_name = |value: Value| {
            is_paired(value) && !has_both || value == Value::Dash && (spells_no && !is_signed || has_text)
        };
        column.reread(|_, _, value| is_name(value).then_some(Value::Text));
    }
}
