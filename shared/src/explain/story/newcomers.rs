//! Putting the rows of another file into a result's patterns.

use serde::{Deserialize, Serialize};

use super::Story;
use crate::data::Data;
use crate::data::recipe::Recipe;
use crate::data::text::{counted, grouped};
use crate::explain::export::Sheet;
use crate::readers::Remark;
use crate::result::matching::{Matching, Presence, Rows};
use crate::result::tiling::Seat;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Placement {
    /// The name of the new rows' mode.
    pub mode: String,
    pub rows: Vec<Newcomer>,
    /// How it went, and then what did not match, a sentence each.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Newcomer {
    pub label: String,
    /// Each pattern that it joins, with its ones and its known cells there.
    pub patterns: Vec<(String, u64, u64)>,
}

impl Placement {
    /// A row for each membership. A newcomer that joins nothing has one row without a pattern.
    pub fn csv(&self) -> Vec<u8> {
        let mut sheet = Sheet::new(["pattern", "mode", "label", "ones", "cells"]);
        for Newcomer { label, patterns } in &self.rows {
            if patterns.is_empty() {
                sheet.row(["", &self.mode, label, "", ""]);
            }
            for (pattern, ones, known) in patterns {
                sheet.row([pattern, &self.mode, label, &ones.to_string(), &known.to_string()]);
            }
        }
        sheet.finish()
    }
}

impl Story<'_> {
    /// Without a recipe, the file is read in whichever way matches the most labels: as the result's own
    /// file was, or with its columns found by their names.
    pub fn place(&self, bytes: &[u8], name: &str, recipe: Option<&Recipe>) -> Result<Placement, Remark> {
        let reading = self.report.reread(bytes, name, recipe, Rows::New, false)?;
        Ok(self.seat(&reading.data, &reading.matching?)?)
    }

    fn seat(&self, data: &Data, matching: &Matching) -> Result<Placement, String> {
        let rows = self.report.place_rows(self.tiling, data, matching, &|_| true)?;
        let (mode, titles) = (&data.modes[matching.axes[0]], self.report.titles(self.tiling));
        let newcomer = |(row, seats): (usize, Vec<Seat>)| {
            let patterns =
                seats.into_iter().map(|Seat { pattern, ones, known }| (titles[pattern].clone(), ones, known));
            Newcomer { label: mode.label(row), patterns: patterns.collect() }
        };
        let rows = Vec::from_iter(rows.into_iter().enumerate().map(newcomer));
        let seated = rows.iter().filter(|row| !row.patterns.is_empty()).count();
        let outcome = format!(
            "Of {}, {} joined a pattern.",
            counted(rows.len() as u64, "new row"),
            grouped(seated as u64)
        );
        let notes = [outcome]
            .into_iter()
            .chain(matching.mismatches(&self.modes, data, &[Presence::Missing]))
            .collect();
        Ok(Placement { mode: mode.name.clone(), rows, notes })
    }
}
