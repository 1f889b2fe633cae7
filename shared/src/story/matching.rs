//! Reading another file so that its modes and labels answer to a result's.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Story;
use super::nouns::things;
use crate::formats::table::names::folded;
use crate::formats::{self, Data, Excerpt, Mode, Recipe, Role, Structure, question};
use crate::text::{counted, shortened};

/// How a new file's modes and labels answer to the result's.
pub(super) struct Matching {
    /// For each of the result's modes, the file's.
    pub axes: Vec<usize>,
    /// For each of the result's modes but the first, and each of the file's indices, the result's index.
    pub indices: Vec<Vec<Option<usize>>>,
}

impl Matching {
    pub fn matches(&self) -> usize {
        self.indices.iter().flatten().flatten().count()
    }
}

impl Story<'_> {
    pub(super) fn recipes(&self, bytes: &[u8], name: &str) -> Vec<Recipe> {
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

    pub(super) fn matching(&self, data: &Data) -> Result<Matching, String> {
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

    /// For each mode and each of the result's indices, whether the file says anything about it. A grid says
    /// nothing of a column that it lacks, but a list, or a category, says no to all that it leaves out.
    pub(super) fn presence(&self, data: &Data, matching: &Matching) -> Vec<Vec<bool>> {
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
