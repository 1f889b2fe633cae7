//! A recipe made complete for one table.

use super::column::Column;
use super::frame::Body;
use crate::data::recipe::{Assignment, Header, Recipe, Role, Structure, Width};

pub(super) struct Plan<'b> {
    /// Never automatic.
    pub structure: Structure,
    /// The chosen columns, in the order of their use.
    pub parts: Vec<Part<'b>>,
    /// The positions of modes that name the same things.
    pub sets: Vec<Vec<usize>>,
}

#[derive(Clone, Copy)]
pub(super) struct Part<'b> {
    pub column: &'b Column<'b>,
    pub role: Role,
    pub reason: Reason,
    pub width: Option<Width>,
}

/// Why a column has its role. Each reads on from "it".
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
pub(super) enum Reason {
    #[strum(serialize = "was given this role")]
    Chosen,
    #[strum(serialize = "has this role in files of its kind")]
    Usual,
    #[strum(serialize = "names each row")]
    Names,
    #[strum(serialize = "says yes or no")]
    Answers,
    #[strum(serialize = "mostly says yes or no")]
    MostlyAnswers,
    #[strum(serialize = "has an answer's own text as its tick")]
    OwnText,
    #[strum(serialize = "holds numbers for the threshold")]
    Counts,
    #[strum(serialize = "holds one of a few values")]
    Few,
    #[strum(serialize = "holds several answers in a cell")]
    Several,
    #[strum(serialize = "holds items")]
    Items,
    #[strum(serialize = "says which cell a row is about")]
    Axis,
    #[strum(serialize = "is an id")]
    Id,
    #[strum(serialize = "is the same in every row")]
    Constant,
    #[strum(serialize = "is empty")]
    Empty,
    #[strum(serialize = "holds a time")]
    Time,
    #[strum(serialize = "holds a measurement")]
    Measurement,
    #[strum(serialize = "holds totals")]
    Totals,
    #[strum(serialize = "holds free text")]
    Text,
    #[strum(serialize = "follows from another column")]
    Follows,
    #[strum(serialize = "would be one mode too many")]
    Spare,
    #[strum(serialize = "describes the row")]
    Describes,
    #[strum(serialize = "only chooses the rows")]
    Filters,
}

impl Reason {
    pub fn text(self) -> &'static str {
        self.into()
    }
}

impl<'b> Plan<'b> {
    pub fn with_role(&self, test: impl Fn(Role) -> bool) -> Vec<Part<'b>> {
        self.parts.iter().copied().filter(|part| test(part.role)).collect()
    }

    pub fn name(&self) -> &'static str {
        match self.structure {
            Structure::Grid => "grid",
            Structure::Baskets => "baskets",
            Structure::Sets => "sets",
            _ => "long table",
        }
    }

    /// The user's recipe with the guesses added, so that it reads the table in this way whatever
    /// a later release would guess.
    pub fn written_into(&self, given: &Recipe, body: &Body) -> Recipe {
        let mut recipe = Recipe { layout: self.structure, roles: Vec::new(), ..given.clone() };
        let is_lists = matches!(self.structure, Structure::Baskets | Structure::Sets);
        if body.table.known.names.is_none() && (body.has_header || !is_lists) {
            recipe.header = if body.has_header { Header::Yes } else { Header::No };
        }
        let parts: Vec<&Part> =
            self.parts.iter().filter(|part| !is_lists || part.role != Role::List).collect();
        for run in parts.chunk_by(|a, b| a.role == b.role && a.column.position + 1 == b.column.position) {
            let columns: Vec<&Column> = run.iter().map(|part| part.column).collect();
            recipe.roles.push(Assignment { columns: body.handles(&columns), role: run[0].role });
        }
        if !given.columns.is_empty() {
            let columns: Vec<&Column> = self.parts.iter().map(|part| part.column).collect();
            recipe.columns = body.handles(&columns).split(',').map(str::to_owned).collect();
        }
        recipe
    }
}
