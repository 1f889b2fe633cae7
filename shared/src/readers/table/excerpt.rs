//! A table's first rows and its columns' roles, for the page's editor.

use serde::{Deserialize, Serialize};

use super::cells::{ITEM_SEPARATOR, Row, Table};
use super::frame::Body;
use super::plan::Plan;
use crate::data::recipe::{Role, Structure};
use crate::data::text::shortened;

const ROWS: usize = 6;
const FEW_VALUES: usize = 20;
const CELL_CHARS: usize = 60;
/// Later columns have only their names and roles.
const COLUMNS_WITH_CELLS: usize = 20_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Excerpt {
    pub columns: Vec<ExcerptColumn>,
    /// The rows in the whole table.
    pub height: usize,
    /// Automatic if the table was refused before its columns had roles.
    pub structure: Structure,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ExcerptColumn {
    pub name: String,
    /// What a recipe can call it without being misunderstood.
    pub handle: String,
    pub cells: Vec<String>,
    /// All that it holds, if that is only a few values.
    #[serde(default)]
    pub values: Vec<String>,
    pub role: Option<Role>,
    /// Reads on from "it".
    pub reason: String,
}

impl Excerpt {
    /// As the file has them, titles and header included.
    pub(super) fn of_rows(table: &Table) -> Self {
        let filled = table.rows().filter(|row| row.filled() > 0);
        let rows: Vec<Row> = filled.take(ROWS).collect();
        let width = rows.iter().map(|row| row.extent()).max().unwrap_or(0).min(COLUMNS_WITH_CELLS);
        let column = |position: usize| ExcerptColumn {
            name: format!("column {}", position + 1),
            handle: (position + 1).to_string(),
            cells: cells(&rows, position),
            ..ExcerptColumn::default()
        };
        Self {
            columns: (0..width).map(column).collect(),
            height: table.rows().len(),
            structure: Structure::Auto,
        }
    }

    pub(super) fn of_body(body: &Body) -> Self {
        let columns = body.columns.iter().enumerate().map(|(place, column)| ExcerptColumn {
            name: column.name(),
            handle: body.handle(column),
            values: match column.distinct() {
                0..=FEW_VALUES if place < COLUMNS_WITH_CELLS && column.texts().all(is_clickable) => {
                    column.texts().map(str::to_owned).collect()
                }
                _ => Vec::new(),
            },
            cells: cells(
                &body.rows[..if place < COLUMNS_WITH_CELLS { ROWS.min(body.rows.len()) } else { 0 }],
                column.position,
            ),
            ..ExcerptColumn::default()
        });
        Self { columns: columns.collect(), height: body.rows.len(), structure: Structure::Auto }
    }

    pub(super) fn show(&mut self, plan: &Plan, body: &Body) {
        self.structure = plan.structure;
        for column in &mut self.columns {
            (column.role, column.reason) = (Some(Role::Skip), "is not among the chosen columns".into());
        }
        for part in &plan.parts {
            let column = &mut self.columns[body.place_of(part.column)];
            (column.role, column.reason) = (Some(part.role), part.reason.text().into());
        }
    }
}

fn is_clickable(text: &str) -> bool {
    text.len() <= 4 * CELL_CHARS && !text.contains(ITEM_SEPARATOR)
}

fn cells(rows: &[Row], position: usize) -> Vec<String> {
    rows.iter().map(|row| shortened(&row.get(position).replace(ITEM_SEPARATOR, ", "), CELL_CHARS)).collect()
}
