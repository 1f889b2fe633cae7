//! Where data meets a result. Modes are matched by name and indices by label, never by position alone.

mod alignment;
mod labels;
mod lookup;

pub use alignment::Alignment;
pub(crate) use alignment::align;
pub(crate) use labels::cut_question;
pub(crate) use lookup::Lookup;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::data::bits::words;
use crate::data::blocks::Blocks;
use crate::data::nouns::things;
use crate::data::recipe::{Role, Structure};
use crate::data::sparse::Tensor;
use crate::data::text::{counted, elided, folded, grouped, shortened};
use crate::data::{Data, Mode, question};

/// A longer list of labels ends in a count.
const EXAMPLES: usize = 3;

/// What the first mode of the data holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rows {
    /// The result's own, which are matched as every other mode is.
    Own,
    New,
}

/// How the modes and labels of some data answer to a result's.
pub(crate) struct Matching {
    /// For each of the result's modes, the data's.
    pub axes: Vec<usize>,
    /// For each of the result's modes and each of the data's indices, the result's index. New rows have none.
    pub indices: Vec<Vec<Option<usize>>>,
    /// For each of the result's modes and indices.
    pub presence: Vec<Vec<Presence>>,
}

/// What the data says of one of the result's labels.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Presence {
    Given,
    /// A list, or a category, says no to all that it leaves out.
    Denied,
    /// A grid says nothing of a line that it lacks.
    Missing,
}

impl Matching {
    pub fn new(modes: &[Mode], shape: &[usize], data: &Data, rows: Rows) -> Result<Self, String> {
        let axes = axes(modes, data)?;
        let (mut indices, mut presence) = (Vec::new(), Vec::new());
        for (mode, (old, &size)) in modes.iter().zip(shape).enumerate() {
            let is_skipped = mode == 0 && rows == Rows::New;
            let found = if is_skipped { Vec::new() } else { find(old, size, data, axes[mode])? };
            presence.push(match is_skipped {
                true => vec![Presence::Given; size],
                false => presence_in(data, axes[mode], old, size, &found),
            });
            indices.push(found);
        }
        Ok(Self { axes, indices, presence })
    }

    pub fn matches(&self) -> usize {
        self.indices.iter().flatten().flatten().count()
    }

    /// For each of the result's modes and indices, the data's index.
    pub fn places(&self) -> Vec<Vec<Option<u32>>> {
        let invert = |(indices, presence): (&Vec<Option<usize>>, &Vec<Presence>)| {
            let mut places = vec![None; presence.len()];
            for (place, index) in (0..).zip(indices) {
                index.iter().for_each(|&index| places[index] = Some(place));
            }
            places
        };
        self.indices.iter().zip(&self.presence).map(invert).collect()
    }

    /// A sentence for each mode but the first in which the data lacks members of the result's patterns.
    pub fn lost_columns(&self, modes: &[Mode], patterns: &Blocks) -> Vec<String> {
        let note = |mode: usize| {
            let is_lost = |&index: &usize| {
                self.presence[mode][index] != Presence::Given
                    && words::count(patterns.factors[mode].row(index)) > 0
            };
            naming("Not in this file, and left out", &modes[mode], (0..patterns.shape[mode]).filter(is_lost))
        };
        (1..modes.len()).filter_map(note).collect()
    }

    /// Whether every label on either side has its partner.
    pub fn is_whole(&self) -> bool {
        self.indices.iter().flatten().all(Option::is_some)
            && self.presence.iter().flatten().all(|&presence| presence == Presence::Given)
    }

    /// A sentence for each way in which a mode's labels do not match. `absences` are those worth telling.
    pub fn mismatches(&self, modes: &[Mode], data: &Data, absences: &[Presence]) -> Vec<String> {
        let mut notes = Vec::new();
        for (mode, (found, presence)) in self.indices.iter().zip(&self.presence).enumerate() {
            let unknown = (0..found.len()).filter(|&index| found[index].is_none());
            notes.extend(naming("Not in the result, and left out", &data.modes[self.axes[mode]], unknown));
            // New rows are paired with nothing.
            let repeats = repeats(&modes[mode]).take_while(|_| !found.is_empty());
            notes.extend(naming(
                "Repeated in the result, and paired in this file's order",
                &modes[mode],
                repeats,
            ));
            for &absence in absences {
                let taken = if absence == Presence::Missing { "missing" } else { "zeros" };
                let absent = (0..presence.len()).filter(|&index| presence[index] == absence);
                notes.extend(naming(
                    &format!("Not in this file, and taken as {taken}"),
                    &modes[mode],
                    absent,
                ));
            }
        }
        notes
    }
}

fn axes(modes: &[Mode], data: &Data) -> Result<Vec<usize>, String> {
    let order = data.tensor.shape().len();
    if order != modes.len() || order != data.modes.len() {
        let names = Vec::from_iter(modes.iter().map(|mode| shortened(&mode.name, 40))).join(", ");
        return Err(format!(
            "it has {}, but the result has {}: {names}",
            counted(order as u64, "mode"),
            modes.len()
        ));
    }
    let named = |mode: &Mode| data.modes.iter().position(|other| folded(&other.name) == folded(&mode.name));
    let is_order = |axes: &Vec<usize>| (0..order).all(|axis| axes.contains(&axis));
    Ok(modes
        .iter()
        .map(named)
        .collect::<Option<_>>()
        .filter(is_order)
        .unwrap_or_else(|| (0..order).collect()))
}

/// For each index along an axis of the data, that of `old`.
fn find(old: &Mode, size: usize, data: &Data, axis: usize) -> Result<Vec<Option<usize>>, String> {
    let (name, new_size) = (things(&old.name), data.tensor.shape()[axis]);
    let found: Vec<Option<usize>> = match (&old.labels, &data.modes[axis].labels) {
        (Some(old), Some(new)) if [old.len(), new.len()] == [size, new_size] => labels::pair(old, new),
        _ if new_size == size => (0..size).map(Some).collect(),
        // A list of coordinates ends at its last one.
        (None, None) if matches!(data.tensor, Tensor::Sparse(_)) => {
            (0..new_size).map(|index| (index < size).then_some(index)).collect()
        }
        _ => {
            return Err(format!(
                "without labels, its {name} must be the result's {size}, in order, and it has {new_size}"
            ));
        }
    };
    if found.iter().all(Option::is_none) {
        return Err(format!(
            "none of its {name} is one of the result's, such as “{}”",
            elided(&old.label(0), 40)
        ));
    }
    Ok(found)
}

fn presence_in(data: &Data, axis: usize, old: &Mode, size: usize, found: &[Option<usize>]) -> Vec<Presence> {
    let mut is_given = vec![false; size];
    found.iter().flatten().for_each(|&index| is_given[index] = true);
    let is_grid = data.recipe.as_ref().is_some_and(|recipe| recipe.layout == Structure::Grid);
    let roles = data.recipe.iter().flat_map(|recipe| &recipe.roles);
    let has_lists = axis > 0 && roles.into_iter().any(|given| given.role == Role::List);
    let asked =
        FxHashSet::from_iter(data.modes[axis].labels.iter().flatten().filter_map(|label| question(label)));
    let asked =
        FxHashSet::from_iter(asked.into_iter().flat_map(|asked| [asked.to_owned(), cut_question(asked)]));
    let presence = |index: usize| match is_given[index] {
        true => Presence::Given,
        false if !is_grid || question(&old.label(index)).map_or(has_lists, |own| asked.contains(own)) => {
            Presence::Denied
        }
        false => Presence::Missing,
    };
    (0..size).map(presence).collect()
}

/// An index for each label that the mode has more than once.
fn repeats(mode: &Mode) -> impl Iterator<Item = usize> {
    let mut uses = FxHashMap::<&str, usize>::default();
    mode.labels.iter().flatten().enumerate().filter_map(move |(index, label)| {
        (*uses.entry(label).and_modify(|uses| *uses += 1).or_insert(1) == 2).then_some(index)
    })
}

fn naming(fate: &str, mode: &Mode, mut indices: impl Iterator<Item = usize>) -> Option<String> {
    let examples =
        indices.by_ref().take(EXAMPLES).map(|index| format!("“{}”", elided(&mode.label(index), 40)));
    let examples = Vec::from_iter(examples).join(", ");
    match indices.count() {
        _ if examples.is_empty() => None,
        0 => Some(format!("{fate}: {examples}.")),
        rest => Some(format!("{fate}: {examples} and {} more.", grouped(rest as u64))),
    }
}
