//! Roles where the cells are items: in baskets by row, and in sets by column.

use rustc_hash::FxHashSet;

use super::choices::Choices;
use crate::data::recipe::{Role, Structure};
use crate::readers::Remark;
use crate::readers::table::column::Column;
use crate::readers::table::names;
use crate::readers::table::plan::{Part, Reason};

pub(super) fn roles<'b>(choices: &Choices<'b>, structure: Structure) -> Result<Vec<Part<'b>>, Remark> {
    let is_baskets = structure == Structure::Baskets;
    let parts = choices.parts(|column| match column.position {
        0 if is_baskets && names::is_subject(&column.title) && has_owners(&choices.columns) => {
            (Role::Label, Reason::Names)
        }
        0 if is_baskets && counts_items(choices) => (Role::Skip, Reason::Totals),
        _ => (Role::List, Reason::Items),
    });
    match parts.iter().find(|part| {
        !(matches!(part.role, Role::List | Role::Skip)
            || is_baskets && matches!(part.role, Role::Label | Role::Describe))
    }) {
        Some(part) => Err(Remark::new(format!(
            "among {structure}, {} cannot have the role {}",
            part.column.quoted(),
            part.role
        ))
        .offer("Read the file as a grid", |change| change.layout = Structure::Grid)),
        None => Ok(parts),
    }
}

/// Whether the first cell of each line is one that no other line has.
pub(super) fn has_owners(columns: &[&Column]) -> bool {
    let [first, items @ ..] = columns else { return false };
    if items.is_empty() || first.distinct() < first.filled() || first.filled() < 3 {
        return false;
    }
    let owners: FxHashSet<u32> = first.ids.iter().copied().collect();
    // Owners and items may both be numbered from 1.
    first.numbers().count() == first.filled() && first.numbers().is_sorted()
        || !items.iter().flat_map(|column| &column.ids).any(|id| owners.contains(id))
}

/// Whether each line of names begins with the number of its items.
fn counts_items(choices: &Choices) -> bool {
    let rows = &choices.body.rows;
    choices.columns.get(1).is_some_and(|second| !second.is_numeric())
        && rows.iter().all(|row| row.filled() == 0 || row.get(0).parse() == Ok(row.filled() - 1))
}
