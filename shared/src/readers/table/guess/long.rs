//! Roles in a table with a row for each cell.

use super::choices::Choices;
use super::traits::{self, counts_rows, is_timestamp};
use crate::data::recipe::Role;
use crate::readers::table::cells::ITEM_SEPARATOR;
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::items::list_separator;
use crate::readers::table::names;
use crate::readers::table::plan::{Part, Reason};
use crate::readers::values::Value;

pub(super) fn roles<'b>(choices: &Choices<'b>) -> Vec<Part<'b>> {
    let mut parts = choices.parts(|column| match list_separator(column) {
        Some(ITEM_SEPARATOR) => (Role::List, Reason::Several),
        _ => (Role::Mode, Reason::Axis),
    });
    let is_open = |part: &Part| part.reason == Reason::Axis && part.width.is_none();
    // A tensor needs two modes, whatever they look like.
    let has_spare = |parts: &[Part]| {
        parts.iter().filter(|part| !matches!(part.role, Role::Skip | Role::Value)).count() > 2
    };
    let reassign = |parts: &mut [Part], role: Role, why: &dyn Fn(&Column) -> Option<Reason>| {
        for place in 0..parts.len().min(crate::data::limits::MAX_ORDER * 8) {
            if let Some(reason) = Some(&parts[place])
                .filter(|part| is_open(part))
                .and_then(|part| why(part.column))
                .filter(|_| has_spare(parts))
            {
                (parts[place].role, parts[place].reason) = (role, reason);
            }
        }
    };
    if !choices.picked {
        reassign(&mut parts, Role::Skip, &|column| idle(column, choices));
    }
    if !parts.iter().any(|part| part.role == Role::Value || part.role.is_feature()) {
        let used: Vec<&Part> = parts.iter().filter(|part| part.role != Role::Skip).collect();
        let value =
            value(&used, choices.numeric).filter(|part| is_open(part)).map(|part| part.column.position);
        let reason = if choices.numeric { Reason::Counts } else { Reason::Answers };
        reassign(&mut parts, Role::Value, &|column| (Some(column.position) == value).then_some(reason));
    }
    if !choices.picked {
        let is_log = parts.iter().any(|part| part.reason == Reason::Id || is_timestamp(part.column));
        reassign(&mut parts, Role::Skip, &|column| {
            (is_log && column.is_measured()).then_some(Reason::Measurement)
        });
        // Who rated what is the question; when they did is not.
        let is_rated = parts.iter().any(|part| part.role == Role::Value && part.column.kind == Kind::Numbers);
        let is_last =
            |column: &Column| choices.columns.last().is_some_and(|last| last.position == column.position);
        reassign(&mut parts, Role::Skip, &|column| {
            (is_rated && is_last(column) && is_timestamp(column)).then_some(Reason::Time)
        });
    }
    parts
}

/// Why a column would add nothing as a mode, if it would not.
fn idle(column: &Column, choices: &Choices) -> Option<Reason> {
    let (title, is_first) = (&column.title, column.position == choices.columns[0].position);
    let is_last = column.position == choices.columns[choices.columns.len() - 1].position;
    let says_yes = |value: &Value| {
        value.as_number().is_some_and(|number| number == 1.0 || choices.numeric && names::is_value(title))
    };
    let has_header = choices.body.has_header;
    // pandas writes its row numbers in a first column without a name.
    let is_index = has_header && is_first && title.is_empty();
    let is_id = column.is_unique()
        && (names::is_row_id(title) && column.height > 2
            || column.height > 7
                && has_header
                && (names::is_id(title) || counts_rows(column) && is_first && !names::is_heading(title)));
    let after_answers =
        || choices.columns.iter().rev().nth(1).is_some_and(|before| before.kind == Kind::Answers);
    match column.kind {
        Kind::Blank => Some(Reason::Empty),
        _ if is_index || is_id => Some(Reason::Id),
        _ if column.is_constant() && !(is_last && column.values.iter().all(says_yes) && !after_answers()) => {
            Some(Reason::Constant)
        }
        Kind::Text
            if traits::is_remark(column)
                || column.blanks() * 2 > column.height && !traits::is_mostly_answers(column) =>
        {
            Some(Reason::Text)
        }
        _ => None,
    }
}

/// The column that gives the cells' values: a last one of answers or, under a threshold, one of numbers.
fn value<'p, 'b>(parts: &[&'p Part<'b>], numeric: bool) -> Option<&'p Part<'b>> {
    let &last = parts.last()?;
    if !numeric {
        let has = |number: f64| last.column.says(number);
        // A slip among the answers is refused with its place, and does not make a mode of them.
        let answers = last.column.count(|value| value.is_boolean() && !matches!(value, Value::Paired(_)));
        let has_slips = last.column.kind == Kind::Text
            && has(0.0)
            && has(1.0)
            && (last.column.filled() - answers) * 10 <= last.column.height;
        return Some(last)
            .filter(|_| has_slips || last.column.kind == Kind::Answers && !(has(-1.0) && has(0.0)));
    }
    let is_amount = |part: &&Part| {
        part.column.is_numeric()
            && !is_timestamp(part.column)
            && !names::is_id(&part.column.title)
            && part.width.is_none()
    };
    let amounts = || parts.iter().copied().filter(is_amount);
    let after_keys = || parts.iter().copied().skip(2).rfind(is_amount);
    Some(last)
        .filter(is_amount)
        .filter(|last| !names::is_attribute(&last.column.title))
        .or_else(|| amounts().find(|part| names::is_value(&part.column.title)))
        .or_else(after_keys)
}
