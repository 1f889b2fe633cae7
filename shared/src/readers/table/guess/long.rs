//! Roles in a table with a row for each cell.

use super::choices::Choices;
use super::dependence::followers;
use super::survey::is_listing;
use super::traits::{self, counts_rows, is_timestamp};
use crate::data::recipe::Role;
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::items::is_given_list;
use crate::readers::table::names;
use crate::readers::table::plan::{Part, Reason};
use crate::readers::values::Value;

pub(super) fn roles<'b>(choices: &Choices<'b>) -> Vec<Part<'b>> {
    let mut parts = choices.parts(|column| match is_given_list(column) {
        true => (Role::List, Reason::Several),
        false => (Role::Mode, Reason::Axis),
    });
    let is_open = |part: &Part| part.reason == Reason::Axis && part.width.is_none();
    // A tensor needs two modes, whatever they look like.
    let has_spare = |parts: &[Part]| {
        parts.iter().filter(|part| part.role.is_fitted() && part.role != Role::Value).count() > 2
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
    let mut followed = Vec::new();
    if !choices.picked {
        reassign(&mut parts, Role::Skip, &|column| idle(column, choices));
        followed = describing(&parts, choices);
        let follows = |column: &Column| followed.iter().any(|&(follower, _)| follower == column.position);
        reassign(&mut parts, Role::Skip, &|column| follows(column).then_some(Reason::Follows));
    }
    if !parts.iter().any(|part| part.role == Role::Value || part.role.is_feature()) {
        let used: Vec<&Part> = parts.iter().filter(|part| part.role.is_fitted()).collect();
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
        let spare = spare(&parts, &followed, choices);
        reassign(&mut parts, Role::Skip, &|column| spare.contains(&column.position).then_some(Reason::Spare));
    }
    parts
}

fn modes<'b>(parts: &[Part<'b>]) -> Vec<&'b Column<'b>> {
    parts.iter().filter(|part| part.role == Role::Mode).map(|part| part.column).collect()
}

/// The position of each mode that follows from another, with the other's. Bare indices are taken as they come.
fn describing(parts: &[Part], choices: &Choices) -> Vec<(usize, usize)> {
    let mut columns = modes(parts);
    let last_is_value = |last: &&Column| last.kind == Kind::Answers || choices.numeric && last.is_numeric();
    if columns.last().is_some_and(last_is_value) && (columns.len() < 4 || !choices.numeric) {
        columns.pop();
    }
    columns.retain(|column| choices.width(column).is_none());
    if !choices.body.has_header && columns.iter().all(|column| column.is_numeric()) {
        return Vec::new();
    }
    let positions =
        |(follower, leader): (usize, usize)| (columns[follower].position, columns[leader].position);
    followers(&columns).into_iter().map(positions).collect()
}

/// Higher for a column that is more likely to say who or what a row is about.
pub(super) fn merit(column: &Column, is_followed: bool) -> (bool, bool, usize) {
    let is_amount = names::is_value(&column.title) || column.numbers().any(|number| number.fract() != 0.0);
    let is_fit = column.blanks() == 0
        && !(is_amount || column.is_nearly_unique() || column.kind == Kind::Times || is_timestamp(column));
    (is_fit, is_followed || column.kind == Kind::Text || names::is_subject(&column.title), column.distinct())
}

/// The positions of the modes beyond the likeliest two, in a table that was not written to list a tensor.
fn spare(parts: &[Part], followed: &[(usize, usize)], choices: &Choices) -> Vec<usize> {
    let mut modes = modes(parts);
    let is_plain = followed.is_empty()
        && (modes.len() <= 3
            || modes.iter().all(|column| column.is_numeric()) && !choices.body.has_header
            || modes.iter().all(|column| column.blanks() == 0) && (modes.len() == 4 || is_listing(&modes)));
    if is_plain {
        return Vec::new();
    }
    let merit =
        |column: &Column| merit(column, followed.iter().any(|&(_, leader)| leader == column.position));
    modes.sort_by_key(|column| std::cmp::Reverse(merit(column)));
    // Among measurements there is no pair to find, and the refusal will say what can be done.
    if modes.get(1).is_some_and(|second| second.kind == Kind::Numbers && !merit(second).0) {
        return Vec::new();
    }
    // A third stays if it is alone, and holds names or times.
    let third = modes.get(2).filter(|third| modes.len() == 3 && third.blanks() == 0);
    let kept = 2 + usize::from(
        third.is_some_and(|third| third.kind != Kind::Numbers || is_timestamp(third) || merit(third).1),
    );
    modes.iter().skip(kept).map(|column| column.position).collect()
}

/// Why a column would add nothing as a mode, if it would not.
fn idle(column: &Column, choices: &Choices) -> Option<Reason> {
    let (title, is_first) = (&column.title, column.position == choices.columns[0].position);
    let is_last = column.position == choices.columns[choices.columns.len() - 1].position;
    let says_yes = |value: &Value| {
        value.as_number().is_some_and(|number| {
            number == 1.0
                || number == 0.0 && *value != Value::Dash
                || choices.numeric && names::is_value(title)
        })
    };
    let has_header = choices.body.has_header;
    // pandas writes its row numbers in a first column without a name.
    let is_index = has_header && is_first && title.is_empty();
    let repeating = choices.columns.iter().filter(|other| other.distinct() * 2 <= other.height).count();
    // Whatever its name, a value for each row joins no two of them.
    let is_bare_id = repeating > 1
        && match column.kind {
            Kind::Text => true,
            Kind::Numbers => has_header && is_first && !column.is_measured() && !is_timestamp(column),
            _ => false,
        };
    let is_id = column.tells_rows_apart()
        && (names::is_row_id(title) && column.height > 2
            || column.height > 7
                && (has_header && names::is_id(title)
                    || !names::is_heading(title)
                        && (is_bare_id || has_header && is_first && counts_rows(column))))
        || column.is_unique() && column.is_numeric() && choices.body.table.known.index == [column.position];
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
