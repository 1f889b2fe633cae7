//! Reading another file so that its modes and labels answer to a result's.

use rustc_hash::FxHashSet;

use crate::data::recipe::{Recipe, Role, Structure};
use crate::data::text::{counted, folded, grouped};
use crate::data::{Data, Mode, Reconstruction, question};
use crate::readers;
use crate::readers::{Excerpt, Notes, Remark, UserTable};
use crate::result::Report;
use crate::result::matching::{Alignment, Matching, Rows, cut_question};

pub(crate) struct Reading {
    pub data: Data<'static>,
    notes: Notes,
    table: Option<UserTable>,
    pub matching: Result<Matching, String>,
}

impl Reading {
    /// Unless it does not match.
    pub fn opened(self) -> Result<(Data<'static>, Notes), Remark> {
        Ok(self.matching.map(|_| (self.data, self.notes))?)
    }

    /// The labels that match, and then whether it has one row for each name. Read as a grid, a list of pairs
    /// matches as many, but gives each pair a row of its own.
    fn merit(&self) -> Option<(usize, bool)> {
        let matching = self.matching.as_ref().ok()?;
        let names = self.data.modes[matching.axes[0]].labels.as_ref();
        Some((
            matching.matches(),
            names.is_some_and(|names| FxHashSet::from_iter(names).len() == names.len()),
        ))
    }
}

impl Report {
    /// Reads the file that this result was made from, which may since have been sorted or edited. Without
    /// a recipe it is read as it was then, or with its columns found by their names if that matches more labels.
    pub fn open_data(
        &self,
        bytes: &[u8],
        name: &str,
        recipe: Option<&Recipe>,
    ) -> Result<(Data<'static>, Notes), Remark> {
        self.reread(bytes, name, recipe, Rows::Own, false)?.opened()
    }

    /// As [`open_data`](Self::open_data), with the table that the file holds, if its rows are the tensor's.
    pub fn open_table(
        &self,
        bytes: &[u8],
        name: &str,
        recipe: Option<&Recipe>,
    ) -> Result<(Data<'static>, Notes, Option<UserTable>), Remark> {
        let Reading { data, notes, table, matching } = self.reread(bytes, name, recipe, Rows::Own, true)?;
        Ok(matching.map(|_| (data, notes, table))?)
    }

    /// As [`Document::align`](crate::result::Document::align), and it also counts whether the network fits
    /// the data as it did. Nothing else shows that rows without labels have moved.
    pub fn check_data(&self, data: &Data) -> Result<Alignment, String> {
        let (mut alignment, covered) =
            (self.document.align(data)?, Reconstruction::new(&self.document.network));
        let tensor = &alignment.or(data).tensor;
        let difference = match self.fit {
            Some(fit) => {
                let explained =
                    covered.covers(tensor.ones()).into_iter().filter(|&is_covered| is_covered).count();
                let [now, then] = [[explained as u64, tensor.count_ones()], [fit.explained(), fit.ones]];
                let [now, then] = [now, then]
                    .map(|[explained, ones]| format!("{} of {}", grouped(explained), counted(ones, "one")));
                (now != then).then(|| format!("explains {now} here, against {then}"))
            }
            None => {
                let (now, then) =
                    (covered.fit(tensor).map_err(|limit| limit.to_string())?.errors(), self.document.errors);
                (now != then)
                    .then(|| format!("has {} here, against {}", counted(now, "error"), grouped(then)))
            }
        };
        let is_labelled = |modes: &[Mode]| modes.iter().all(|mode| mode.labels.is_some());
        let hint = match is_labelled(&data.modes)
            && self.document.input.as_ref().is_some_and(|input| is_labelled(&input.modes))
        {
            true => "",
            false => " Rows and columns without labels must keep their order.",
        };
        let note =
            |difference| format!("This is not the data that was decomposed: the network {difference}.{hint}");
        alignment.notes.extend(difference.map(note));
        Ok(alignment)
    }

    pub(crate) fn reread(
        &self,
        bytes: &[u8],
        name: &str,
        recipe: Option<&Recipe>,
        rows: Rows,
        keeps_table: bool,
    ) -> Result<Reading, Remark> {
        let (modes, shape) = (self.document.modes(), self.document.network.shape());
        let read = |recipe: &Recipe| -> Result<Reading, Remark> {
            let (data, notes, table) = readers::open_with(bytes, name, recipe, keeps_table);
            data.map(|data| Reading {
                matching: Matching::new(&modes, &shape, &data, rows),
                data,
                notes,
                table,
            })
        };
        if let Some(recipe) = recipe {
            return read(&self.completed(recipe));
        }
        let as_then = (rows == Rows::Own).then(|| read(&self.reading.clone().unwrap_or_default()));
        let as_then = match as_then {
            Some(Ok(reading)) if reading.matching.as_ref().is_ok_and(Matching::is_whole) => {
                return Ok(reading);
            }
            other => other,
        };
        // If none fits, a reading that differs from the result says more than one that failed.
        let merit = |reading: &Result<Reading, Remark>| reading.as_ref().ok().map(Reading::merit);
        let recipes = self.recipes(&modes, bytes, name);
        // A matrix may come as a list of pairs, either way round.
        let as_pairs = |order: [&str; 2]| Recipe {
            layout: Structure::Long,
            modes: order.map(String::from).into(),
            ..Recipe::default()
        };
        let pairs = [["1", "2"], ["2", "1"]]
            .into_iter()
            .filter(|_| modes.len() == 2)
            .map(|order| read(&as_pairs(order)));
        let pairs = pairs.filter(|reading| merit(reading).flatten().is_some());
        let readings = as_then.into_iter().chain(recipes.iter().map(read)).chain(pairs);
        readings
            .reduce(|best, next| if merit(&next) > merit(&best) { next } else { best })
            .expect("there is a recipe")
    }

    /// A recipe that only names describing columns adds them to the result's own.
    fn completed(&self, given: &Recipe) -> Recipe {
        let mut roles = Recipe::default();
        roles.roles.extend(given.roles.iter().filter(|given| given.role == Role::Describe).cloned());
        let is_added = !roles.roles.is_empty() && *given == Recipe { bins: given.bins.clone(), ..roles };
        let Some(mut own) = self.reading.clone().filter(|_| is_added) else { return given.clone() };
        own.amend(given.clone());
        own
    }

    fn recipes(&self, modes: &[Mode], bytes: &[u8], name: &str) -> Vec<Recipe> {
        // The encoding and the sheet belong to the other file.
        let saved = Recipe { encoding: None, variable: None, ..self.reading.clone().unwrap_or_default() };
        let general = Recipe {
            roles: Vec::new(),
            columns: Vec::new(),
            modes: Vec::new(),
            shape: None,
            ..saved.clone()
        };
        let by_name = readers::open(bytes, name, &general)
            .1
            .excerpt
            .map(|excerpt| Self::by_name(modes, general.clone(), &excerpt));
        let mut recipes: Vec<Recipe> =
            by_name.into_iter().chain([saved, general, Recipe::default()]).collect();
        recipes.dedup();
        recipes
    }

    /// Gives each column the role that its name had in the result. A few rows are too few to guess from.
    fn by_name(modes: &[Mode], mut recipe: Recipe, excerpt: &Excerpt) -> Recipe {
        let labels = || modes[1..].iter().flat_map(|mode| mode.labels.iter().flatten());
        let flags: FxHashSet<String> = labels().map(|label| folded(label)).collect();
        let questions: FxHashSet<String> = labels().filter_map(|label| question(label)).map(folded).collect();
        for column in &excerpt.columns {
            let name = folded(&column.name);
            let role = match (recipe.layout, modes.iter().position(|mode| folded(&mode.name) == name)) {
                (Structure::Long, Some(_)) => Role::Mode,
                (Structure::Long, None) if column.role == Some(Role::Mode) => Role::Skip,
                (Structure::Grid, Some(0)) => Role::Label,
                (Structure::Grid, _) if flags.contains(&name) => Role::Flag,
                (Structure::Grid, _) if column.role == Some(Role::List) => continue,
                (Structure::Grid, _)
                    if questions.contains(&name)
                        || questions.contains(&folded(&cut_question(&column.name))) =>
                {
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
}

/// Whether a cell lists an answer that is one of these labels.
fn lists_one_of(cell: &str, labels: &FxHashSet<String>) -> bool {
    cell.split([',', ';', '|'])
        .any(|item| item.parse::<f64>().is_err() && labels.contains(&folded(item.trim())))
}
