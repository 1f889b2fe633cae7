//! Putting the rows of another file into a result's patterns.

use serde::{Deserialize, Serialize};

use super::Story;
use super::matching::Matching;
use crate::cost::Costs;
use crate::formats::export::Sheet;
use crate::formats::{self, Data, Mode, Recipe, Remark};
use crate::sparse::{coordinates, position};
use crate::text::{counted, grouped, shortened};
use crate::tiling::{Placer, Seat};

/// A longer list of labels ends in "…".
const EXAMPLES: usize = 3;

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
        let read = |recipe: &Recipe| -> Result<(Result<Matching, String>, Data), Remark> {
            let data = formats::open(bytes, name, recipe).0?;
            Ok((self.matching(&data), data))
        };
        let recipes = recipe.map_or_else(|| self.recipes(bytes, name), |recipe| vec![recipe.clone()]);
        // If none fits, a reading that differs from the result says more than one that failed.
        let merit = |reading: &Result<(Result<Matching, String>, Data), Remark>| {
            reading.as_ref().ok().map(|(matching, _)| matching.as_ref().ok().map(Matching::matches))
        };
        let best = recipes
            .iter()
            .map(read)
            .reduce(|best, next| if merit(&next) > merit(&best) { next } else { best });
        let (matching, data) = best.expect("there is a recipe")?;
        Ok(self.seat(&data, &matching?)?)
    }

    fn seat(&self, data: &Data, matching: &Matching) -> Result<Placement, String> {
        let (shape, sizes) = (&self.tiling.blocks.shape, data.tensor.shape());
        let present = self.presence(data, matching);
        let is_strict = self.report.asked().is_some_and(|request| request.is_strict());
        let costs = match is_strict {
            true => Costs::forbidding_false_ones(crate::limits::cells(&shape[1..])),
            false => Costs::weighing(self.report.weight().clamp(1e-9, 1e9)),
        };
        let mut placer = Placer::new(self.tiling, costs, |mode, index| present[mode][index])?;
        let (mut rows, mut cell) = (vec![Vec::new(); sizes[matching.axes[0]]], vec![0; sizes.len()]);
        for (at, is_one) in
            data.tensor.ones().map(|at| (at, true)).chain(data.tensor.missing().map(|at| (at, false)))
        {
            coordinates(at, sizes, &mut cell);
            let rest: Option<Vec<usize>> =
                (1..shape.len()).map(|mode| matching.indices[mode][cell[matching.axes[mode]]]).collect();
            rows[cell[matching.axes[0]]].extend(rest.map(|rest| (position(rest, &shape[1..]), is_one)));
        }
        let (mode, titles) = (&data.modes[matching.axes[0]], self.titles());
        let newcomer = |(row, cells): (usize, Vec<(u64, bool)>)| {
            let seats = placer.place(cells.into_iter()).into_iter();
            let patterns = seats.map(|Seat { pattern, ones, known }| (titles[pattern].clone(), ones, known));
            Newcomer { label: mode.label(row), patterns: patterns.collect() }
        };
        let rows = Vec::from_iter(rows.into_iter().enumerate().map(newcomer));
        let seated = rows.iter().filter(|row| !row.patterns.is_empty()).count();
        let outcome = format!(
            "Of {}, {} joined a pattern.",
            counted(rows.len() as u64, "new row"),
            grouped(seated as u64)
        );
        let notes = [outcome].into_iter().chain(self.mismatches(data, matching, &present)).collect();
        Ok(Placement { mode: mode.name.clone(), rows, notes })
    }

    fn mismatches(&self, data: &Data, matching: &Matching, present: &[Vec<bool>]) -> Vec<String> {
        let note = |mode: &Mode, indices: Vec<usize>, fate: &str| {
            let examples = Vec::from_iter(
                indices
                    .iter()
                    .take(EXAMPLES)
                    .map(|&index| format!("“{}”", shortened(&mode.label(index), 40))),
            );
            let rest = if indices.len() > EXAMPLES {
                format!(" and {} more", grouped((indices.len() - EXAMPLES) as u64))
            } else {
                String::new()
            };
            (!indices.is_empty()).then(|| format!("{fate}: {}{rest}.", examples.join(", ")))
        };
        let notes = (1..self.modes.len()).flat_map(|mode| {
            let unknown =
                (0..matching.indices[mode].len()).filter(|&index| matching.indices[mode][index].is_none());
            let absent = (0..present[mode].len()).filter(|&index| !present[mode][index]);
            [
                note(&data.modes[matching.axes[mode]], unknown.collect(), "Not in the result, and left out"),
                note(&self.modes[mode], absent.collect(), "Not in this file, and taken as missing"),
            ]
        });
        notes.flatten().collect()
    }
}
