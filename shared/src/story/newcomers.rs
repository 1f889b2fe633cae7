//! Putting the rows of another file into a result's patterns.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::Story;
use super::nouns::things;
use crate::cost::Costs;
use crate::formats::export::Sheet;
use crate::formats::table::names::folded;
use crate::formats::{self, Data, Excerpt, Mode, Recipe, Remark, Role, Structure, question};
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

/// How a new file's modes and labels answer to the result's.
struct Matching {
    /// For each of the result's modes, the file's.
    axes: Vec<usize>,
    /// For each of the result's modes but the first, and each of the file's indices, the result's index.
    indices: Vec<Vec<Option<usize>>>,
}

impl Matching {
    fn matches(&self) -> usize {
        self.indices.iter().flatten().flatten().count()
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

    fn recipes(&self, bytes: &[u8], name: &str) -> Vec<Recipe> {
        // The encoding and the sheet belong to the other file.
        let saved =
            Recipe { encoding: None, variable: None, ..self.report.reading.clone().unwrap_or_default() };
        let general = Recipe {
            roles: Vec::new(),
            columns: Vec::new(),
            modes: Vec::new(),
            shape: None,
            ..saved.clone()
        };
        let by_name = formats::open(bytes, name, &general)
            .1
            .excerpt
            .map(|excerpt| self.by_name(general.clone(), &excerpt));
        let mut recipes: Vec<Recipe> =
            by_name.into_iter().chain([saved, general, Recipe::default()]).collect();
        recipes.dedup();
        recipes
    }

    /// Gives each column the role that its name had in the result. A few rows are too few to guess from.
    fn by_name(&self, mut recipe: Recipe, excerpt: &Excerpt) -> Recipe {
        let labels = || self.modes[1..].iter().flat_map(|mode| mode.labels.iter().flatten());
        let flags: FxHashSet<String> = labels().map(|label| folded(label)).collect();
        let questions: FxHashSet<String> = labels().filter_map(|label| question(label)).map(folded).collect();
        for column in &excerpt.columns {
            let name = folded(&column.name);
            let role = match (recipe.layout, self.modes.iter().position(|mode| folded(&mode.name) == name)) {
                (Structure::Long, Some(_)) => Role::Mode,
                (Structure::Long, None) if column.role == Some(Role::Mode) => Role::Skip,
                (Structure::Grid, Some(0)) => Role::Label,
                (Structure::Grid, _) if flags.contains(&name) => Role::Flag,
                (Structure::Grid, _) if column.role == Some(Role::List) => continue,
                (Structure::Grid, _) if questions.contains(&folded(&formats::prefix(&column.name))) => {
                    Role::Category
                }
                (Structure::Grid, _) if column.cells.iter().any(|cell| lists_one_of(cell, &flags)) => {
                    Role::List
                }
                _ => continue,
            };
            recipe.assign(column.handle.clone(), role);
        }
        recipe
    }

    fn matching(&self, data: &Data) -> Result<Matching, String> {
        let (shape, sizes) = (&self.tiling.blocks.shape, data.tensor.shape());
        if sizes.len() != shape.len() {
            let names = Vec::from_iter(self.modes.iter().map(|mode| shortened(&mode.name, 40))).join(", ");
            let found = counted(sizes.len() as u64, "mode");
            return Err(format!("it has {found}, but the result has {}: {names}", shape.len()));
        }
        let named =
            |mode: &Mode| data.modes.iter().position(|other| folded(&other.name) == folded(&mode.name));
        let by_name = self.modes.iter().map(named).collect::<Option<Vec<usize>>>();
        let is_order = |axes: &Vec<usize>| (0..axes.len()).all(|axis| axes.contains(&axis));
        let axes = by_name.filter(is_order).unwrap_or_else(|| (0..shape.len()).collect());
        let mut indices = vec![Vec::new()];
        for (mode, &axis) in axes.iter().enumerate().skip(1) {
            let (old, new) = (&self.modes[mode], &data.modes[axis]);
            let found: Vec<Option<usize>> = match (&old.labels, &new.labels) {
                (Some(old), Some(new)) => by_label(old, new),
                _ if sizes[axis] == shape[mode] => (0..shape[mode]).map(Some).collect(),
                // A list of coordinates ends at its last one.
                (None, None) if matches!(data.tensor, crate::sparse::Tensor::Sparse(_)) => {
                    (0..sizes[axis]).map(|index| (index < shape[mode]).then_some(index)).collect()
                }
                _ => {
                    let (name, size) = (things(&old.name), shape[mode]);
                    return Err(format!(
                        "without labels, its {name} must be the result's {size}, in order, and it has {}",
                        sizes[axis]
                    ));
                }
            };
            if found.iter().all(Option::is_none) {
                let example = shortened(&old.label(0), 40);
                return Err(format!(
                    "none of its {} is one of the result's, such as “{example}”",
                    things(&old.name)
                ));
            }
            indices.push(found);
        }
        Ok(Matching { axes, indices })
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

    /// For each mode and each of the result's indices, whether the file says anything about it. A grid says
    /// nothing of a column that it lacks, but a list, or a category, says no to all that it leaves out.
    fn presence(&self, data: &Data, matching: &Matching) -> Vec<Vec<bool>> {
        let is_grid = data.recipe.as_ref().is_some_and(|recipe| recipe.layout == Structure::Grid);
        let has_lists =
            data.recipe.iter().flat_map(|recipe| &recipe.roles).any(|given| given.role == Role::List);
        let present = |(mode, &size): (usize, &usize)| {
            let (old, new) = (&self.modes[mode], &data.modes[matching.axes[mode]]);
            let asked: FxHashSet<&str> =
                new.labels.iter().flatten().filter_map(|label| question(label)).collect();
            let is_denied =
                |label: String| question(&label).map_or(has_lists, |question| asked.contains(question));
            let mut present =
                Vec::from_iter((0..size).map(|index| mode == 0 || !is_grid || is_denied(old.label(index))));
            matching.indices[mode].iter().flatten().for_each(|&index| present[index] = true);
            present
        };
        self.tiling.blocks.shape.iter().enumerate().map(present).collect()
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

/// For each new label, the old one that it is, or else that it differs from only in case.
fn by_label(old: &[String], new: &[String]) -> Vec<Option<usize>> {
    let exact: FxHashMap<&String, usize> = old.iter().zip(0..).collect();
    let loose: FxHashMap<String, usize> = old.iter().map(|label| folded(label)).zip(0..).collect();
    let mut taken = vec![false; old.len()];
    let find = |label: &String| exact.get(label).or_else(|| loose.get(&folded(label))).copied();
    new.iter().map(|label| find(label).filter(|&index| !std::mem::replace(&mut taken[index], true))).collect()
}

/// Whether a cell lists an answer that is one of these labels.
fn lists_one_of(cell: &str, labels: &FxHashSet<String>) -> bool {
    cell.split([',', ';', '|'])
        .any(|item| item.parse::<f64>().is_err() && labels.contains(&folded(item.trim())))
}
