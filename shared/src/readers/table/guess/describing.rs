//! Which of the columns that were left out can describe the patterns. None of them changes a cell.

use super::dependence::followers;
use super::traits::is_category;
use crate::data::Descriptor;
use crate::data::recipe::{Role, Structure};
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::names;
use crate::readers::table::plan::{Part, Reason};

/// A first column with no more values than this, each in many rows, is a class and not a name.
const MOST_CLASSES: usize = 12;
const ROWS_IN_A_CLASS: usize = 5;

pub(super) fn promote(parts: &mut [Part], structure: Structure) {
    let modes = Vec::from_iter(parts.iter().filter(|part| part.role == Role::Mode).map(|part| part.column));
    // A product's name only says again what its code does.
    let follows_a_mode = |column: &Column| {
        let is_leader = |&mode: &&Column| {
            2 * column.distinct() <= mode.distinct() && followers(&[mode, column]).contains(&(1, 0))
        };
        modes.iter().any(is_leader)
    };
    let reason = |&Part { column, role, reason, .. }: &Part| match (role, reason) {
        (Role::Label, Reason::Names) if structure == Structure::Grid && is_class(column) => Some(Reason::Few),
        (Role::Skip, Reason::Few | Reason::Measurement) if structure == Structure::Grid => {
            (column.distinct() > 1 && !names::is_coordinate(&column.title)).then_some(reason)
        }
        (Role::Skip, Reason::Few | Reason::Measurement | Reason::Follows | Reason::Spare) => {
            let is_amount = column.kind == Kind::Numbers && !names::is_id(&column.title);
            let has_values = is_category(column) || is_amount || column.kind == Kind::Answers;
            (has_values && follows_a_mode(column)).then_some(Reason::Follows)
        }
        _ => None,
    };
    let promoted = parts.iter_mut().filter_map(|part| Some((reason(part)?, part)));
    for (reason, part) in promoted.take(Descriptor::MAX_COLUMNS) {
        (part.role, part.reason) = (Role::Describe, reason);
    }
}

fn is_class(column: &Column) -> bool {
    (2..=MOST_CLASSES).contains(&column.distinct())
        && column.height >= ROWS_IN_A_CLASS * column.distinct().max(4)
        && !column.title.is_empty()
        && !names::is_subject(&column.title)
}
