//! Tables are read in three steps, each of which knows nothing of the next.
//!
//! 1. `sources` turns bytes into rows of text, and `frame` finds the data among them.
//! 2. `guess` completes the user's recipe to a plan: a role and a reason for each column.
//! 3. `apply` follows the plan, and guesses nothing about columns.

mod apply;
mod cells;
mod column;
pub(crate) mod dates;
mod excerpt;
mod frame;
mod guess;
mod items;
mod names;
mod plan;
mod remedies;
pub(super) mod sources;
mod spellings;

use cells::Table;
pub use excerpt::{Excerpt, ExcerptColumn};
use sources::workbook::Sheet;

use super::values::MissingCodes;
use super::variables::Variable;
use super::{Reader, Remark, refuse};
use crate::data::Data;
use crate::data::recipe::Structure;

impl Reader {
    /// `source` names the file's format, unless that is plain text.
    pub(super) fn table(&mut self, source: &str, mut table: Table) -> Result<Data<'static>, Remark> {
        table.finish(MissingCodes::new(&self.recipe));
        self.finished_table(source, &table)
    }

    fn finished_table(&mut self, source: &str, table: &Table) -> Result<Data<'static>, Remark> {
        self.notes.format = format_name(source, "table");
        self.notes.excerpt = Some(Excerpt::of_rows(table));
        if let Some(fault) = &table.fault {
            return Err(fault.clone());
        }
        let body = frame::body(table, self)?;
        self.notes.excerpt = Some(Excerpt::of_body(&body));
        let plan = guess::plan(&body, self)?;
        self.notes.format = format_name(source, plan.name());
        self.notes.excerpt.iter_mut().for_each(|excerpt| excerpt.show(&plan, &body));
        let recipe = Some(plan.written_into(&self.recipe, &body));
        Ok(Data { recipe, ..apply::tensor(&body, &plan, self)? })
    }

    pub(super) fn workbook(&mut self, source: &str, mut sheets: Vec<Sheet>) -> Result<Data<'static>, Remark> {
        sheets.retain(|sheet| sheet.table.rows().any(|row| row.filled() > 0) || sheet.table.fault.is_some());
        if sheets.is_empty() {
            refuse!("every sheet is empty");
        }
        sheets.iter_mut().for_each(|sheet| sheet.table.finish(MissingCodes::new(&self.recipe)));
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
        self.choose(&variables, |reader, index| reader.finished_table(source, &sheets[index].table))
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
