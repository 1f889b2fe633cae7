//! Giving each column a role and a reason. What the user chose stands; the rest follows from it.

mod choices;
mod dependence;
mod describing;
mod exports;
mod lists;
mod long;
mod offers;
mod survey;
mod traits;
mod wide;

use choices::Choices;

use super::column::{Column, Kind};
use super::frame::{Body, looks_like_grid};
use super::names;
use super::plan::{Part, Plan};
use crate::data::recipe::{Role, Structure};
use crate::readers::{Reader, Remark};

pub(super) fn plan<'b>(body: &'b Body<'b>, reader: &mut Reader) -> Result<Plan<'b>, Remark> {
    let choices = Choices::new(body, reader)?;
    let mut parts = match body.lists {
        Some(structure) => lists::roles(&choices, structure)?,
        None if is_wide(&choices, reader.recipe.layout) => wide::roles(&choices),
        None => long::roles(&choices),
    };
    if !choices.picked {
        parts.sort_by_key(|part| part.column.position);
    }
    let has_modes = parts.iter().any(|part| matches!(part.role, Role::Mode | Role::Value));
    let structure = body.lists.unwrap_or(if has_modes { Structure::Long } else { Structure::Grid });
    describing::promote(&mut parts, structure);
    for Part { column, role, width, .. } in &mut parts {
        if width
            .take_if(|_| {
                body.lists.is_some()
                    || !(matches!(role, Role::Mode | Role::Category | Role::Describe)
                        || *role == Role::Label && has_modes)
            })
            .is_some()
        {
            reader.unused(
                &format!("Grouping {}", column.quoted()),
                "--bin",
                "it is neither a mode nor a category",
            );
        }
    }
    let plan = Plan { structure, sets: choices.sets_among(&parts, reader)?, parts };
    offers::make(&plan, &choices, reader);
    Ok(plan)
}

/// Whether a row is a thing with its answers, and not one cell of a long table.
fn is_wide(choices: &Choices, layout: Structure) -> bool {
    if layout != Structure::Auto {
        return layout == Structure::Grid;
    }
    let has =
        |test: fn(Role) -> bool| choices.columns.iter().any(|column| choices.role(column).is_some_and(test));
    if has(|role| role == Role::Value) {
        return false;
    }
    let has_modes = has(|role| role == Role::Mode);
    if !has_modes
        && (has(|role| role.is_feature() || role == Role::Label) || choices.body.table.known.instances)
    {
        return true;
    }
    let says_nothing = |column: &Column| {
        column.is_constant() && column.kind != Kind::Answers
            || choices.numeric && column.is_epoch()
            || traits::is_remark(column)
    };
    let columns: Vec<&Column> = choices
        .columns
        .iter()
        .copied()
        .filter(|column| choices.role(column).is_none_or(Role::is_fitted) && !says_nothing(column))
        .collect();
    let flags = traits::flags(&columns);
    if flags.len() > 2 || flags.len() == 2 && !has_modes && are_answers_of_rows(&flags, &columns) {
        return true;
    }
    if has_modes || columns.iter().any(|column| choices.width(column).is_some()) {
        return false;
    }
    columns.is_empty()
        || traits::is_form(&columns)
        || survey::is_survey(&columns, choices)
        || looks_like_grid(&columns, choices.numeric) && !is_rating_log(&columns, choices)
}

/// A long table may have one mode of yes and no, and a value. Then nothing names its rows.
fn are_answers_of_rows(flags: &[&Column], columns: &[&Column]) -> bool {
    let has_text = columns.iter().any(|column| column.kind == Kind::Text);
    flags.iter().any(|flag| flag.kind == Kind::Text || names::is_question(&flag.title))
        || columns
            .iter()
            .any(|column| column.is_unique() && column.height > 2 && column.kind != Kind::Answers)
        || columns.len() == 3 && has_text && columns[0].kind == Kind::Answers
}

/// Numbers throughout, but the first two columns are ids that repeat: who, what, how much, and perhaps when.
fn is_rating_log(columns: &[&Column], choices: &Choices) -> bool {
    let is_key = |column: &Column| {
        !column.is_unique() && (names::is_subject(&column.title) || names::is_heading(&column.title))
    };
    let is_named = || {
        is_key(columns[0])
            && (is_key(columns[1]) || columns.iter().any(|column| names::is_value(&column.title)))
    };
    let is_stamped = columns.len() == 3
        && !columns[0].is_unique()
        && choices.columns.iter().any(|column| column.is_epoch());
    columns.len() > 2
        && columns[..2].iter().all(|column| column.kind != Kind::Answers)
        && (is_stamped || is_named())
}
