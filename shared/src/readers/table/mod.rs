//! Tables are read in three steps, each of which knows nothing of the next.
//!
//! 1. `sources` turns bytes into rows of text, `frame` finds the data among them, and `meanings` their yes and no.
//! 2. `guess` completes the user's recipe to a plan: a role and a reason for each column.
//! 3. `apply` follows the plan, and guesses nothing about columns.
//!
//! Then `check` looks for signs that the guess failed, and each offer is tried.

mod apply;
mod cells;
mod check;
mod column;
pub(crate) mod dates;
mod excerpt;
mod frame;
mod guess;
mod items;
mod meanings;
mod names;
mod original;
mod plan;
mod remedies;
pub(super) mod sources;
mod spellings;

use cells::Table;
pub use excerpt::{Excerpt, ExcerptColumn};
use original::Outline;
pub use original::UserTable;
use sources::workbook::Sheet;

use super::variables::Variable;
use super::{Reader, Remark, refuse};
use crate::data::Data;
use crate::data::recipe::{Recipe, Role, Structure};

/// Offers are tried on a sample of a larger table. After a refusal there is more time, and the fault may lie anywhere.
const TRIED_CELLS: usize = 40_000;
const TRIED_CELLS_IF_REFUSED: usize = 4_000_000;

impl Reader {
    /// `source` names the file's format, unless that is plain text.
    pub(super) fn table(&mut self, source: &str, mut table: Table) -> Result<Data<'static>, Remark> {
        self.tried_table(source, &mut table)
    }

    /// Reads a table, and keeps the offers that work on it.
    fn tried_table(&mut self, source: &str, table: &mut Table) -> Result<Data<'static>, Remark> {
        let earlier = self.notes.notices.len();
        let mut outcome = self.follow(source, table);
        let outline = outcome.as_mut().ok().and_then(|(_, outline)| outline.take());
        let mut outcome = outcome.map(|(data, _)| data);
        self.try_table_offers(&mut outcome, earlier, source, table);
        self.table = outline.map(|outline| UserTable::new(std::mem::take(table), outline));
        outcome
    }

    fn try_table_offers(
        &mut self,
        outcome: &mut Result<Data<'static>, Remark>,
        earlier: usize,
        source: &str,
        table: &mut Table,
    ) {
        let notices = &mut self.notes.notices[earlier..];
        if self.is_trial
            || outcome.as_ref().err().into_iter().chain(&*notices).all(|remark| remark.offers.is_empty())
        {
            return;
        }
        let mut sample = table.sample(if outcome.is_ok() { TRIED_CELLS } else { TRIED_CELLS_IF_REFUSED });
        let is_whole = sample.is_none();
        let table = sample.as_mut().unwrap_or(table);
        let read = &mut |recipe: &Recipe| Self::trial(recipe).follow(source, table).map(|(data, _)| data);
        match outcome {
            Err(refusal) => {
                refusal.keep_remedies(&self.recipe, read);
                notices.iter_mut().for_each(|notice| notice.keep_working(&self.recipe, |_| true, read));
            }
            // A sample that reads otherwise than its table cannot judge.
            Ok(_) if !is_whole && read(&self.recipe).is_err() => {}
            Ok(_) => notices.iter_mut().for_each(|notice| notice.keep_working(&self.recipe, |_| true, read)),
        }
    }

    fn follow(
        &mut self,
        source: &str,
        table: &mut Table,
    ) -> Result<(Data<'static>, Option<Outline>), Remark> {
        table.tell(&self.recipe);
        self.notes.format = format_name(source, "table");
        self.notes.excerpt = Some(Excerpt::of_rows(table));
        if let Some(fault) = &table.fault {
            return Err(fault.clone());
        }
        let mut body = frame::body(table, self)?;
        self.notes.excerpt = Some(Excerpt::of_body(&body));
        body.filter(self)?;
        let plan = guess::plan(&body, self)?;
        // What words were taken for matters only where they give cells.
        let takes_words = plan.parts.iter().any(|part| matches!(part.role, Role::Flag | Role::Value));
        let about_words = body.notices.iter().filter(|_| takes_words || table.told.is_given());
        self.notes.notices.extend(table.known.notices.iter().chain(about_words).cloned());
        self.notes.format = format_name(source, plan.name());
        self.notes.excerpt.iter_mut().for_each(|excerpt| excerpt.show(&plan, &body));
        let recipe = Some(plan.written_into(&self.recipe, &body));
        let (data, indices) = apply::tensor(&body, &plan, self)?;
        self.notes.notices.extend(check::doubt(&data, &plan));
        let is_kept = self.keeps_table && !indices.is_empty();
        let outline = is_kept.then(|| Outline::new(&body, indices, data.modes.len()));
        Ok((Data { recipe, ..data }, outline))
    }

    pub(super) fn workbook(&mut self, source: &str, mut sheets: Vec<Sheet>) -> Result<Data<'static>, Remark> {
        sheets.retain(|sheet| sheet.table.rows().any(|row| row.filled() > 0) || sheet.table.fault.is_some());
        if sheets.is_empty() {
            refuse!("every sheet is empty");
        }
        sheets.iter_mut().for_each(|sheet| sheet.table.tell(&self.recipe));
        // Any sheet of notes reads as some long table, so a grid goes first whatever its size.
        let is_chosen = sheets.len() == 1 || self.recipe.variable.is_some() && !self.chose_variable;
        let merits: Vec<_> =
            sheets.iter().map(|sheet| (!sheet.hidden, is_chosen || self.is_grid(&sheet.table))).collect();
        let variable = |(Sheet { name, table, .. }, merit): (&Sheet, _)| {
            let width = table.rows().map(|row| row.filled()).max().unwrap_or(0);
            // Without a shape, a variable is read only if the user asks for it.
            let shape = if Some(merit) == merits.iter().max() {
                vec![table.rows().len().max(2), width.max(2)]
            } else {
                Vec::new()
            };
            Variable { name: name.clone(), shape }
        };
        let variables: Vec<Variable> = sheets.iter().zip(&merits).map(variable).collect();
        self.choose(&variables, |reader, index| reader.tried_table(source, &mut sheets[index].table))
    }

    fn is_grid(&self, table: &Table) -> bool {
        let mut trial = Self::new(&self.recipe);
        frame::body(table, &mut trial).is_ok_and(|body| {
            guess::plan(&body, &mut trial).is_ok_and(|plan| plan.structure == Structure::Grid)
        })
    }
}

fn format_name(source: &str, layout: &str) -> String {
    match source {
        "" => layout[..1].to_uppercase() + &layout[1..],
        _ => format!("{source} {layout}"),
    }
}
