//! Names follow their patterns from one result to another, by the patterns' labels.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::Story;
use crate::data::text::elided;

/// The members by which a side is known again. They tell its overlap with another to about a tenth.
const WITNESSES: usize = 32;
/// The least product of the sides' Jaccard indices: half of each side of a matrix, or a quarter of one.
const ALIKE: f64 = 0.25;
const SHOWN_LABELS: usize = 3;

/// A name, with enough of its pattern to find that again without the result. Browsers store it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LooseName {
    pub name: String,
    /// A few of the pattern's labels.
    pub had: String,
    key: String,
    sides: Vec<Trace>,
}

/// One side of a pattern. Texts are hashed, as a label may be a whole question.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Trace {
    mode: u32,
    size: usize,
    witnesses: Vec<u32>,
}

impl Story<'_> {
    /// The names of its patterns, to take to another result.
    pub fn loose_names(&self) -> Vec<LooseName> {
        let names = self.report.annotations().names;
        let loosen = |pattern: usize| {
            let (key, sides) = (self.tiling.key(pattern), self.tiling.sides(pattern));
            let name = names.get(&key)?.clone();
            let trace = |(mode, side): (usize, &Vec<u32>)| {
                let (mode, count) = (&self.modes[mode], side.len().min(WITNESSES));
                let witness = |nth: usize| {
                    hash(&mode.label(side[(nth as u64 * side.len() as u64 / count as u64) as usize] as usize))
                };
                Trace {
                    mode: hash(&mode.name),
                    size: side.len(),
                    witnesses: (0..count).map(witness).collect(),
                }
            };
            let (had, sides) = (self.few_labels(pattern), sides.iter().enumerate().map(trace).collect());
            Some(LooseName { name, had, key, sides })
        };
        (0..self.tiling.len()).filter_map(loosen).collect()
    }

    /// For each name, the key of the unnamed pattern that it passes to, if one is enough like its own.
    /// The closest pairs choose first.
    pub fn homes(&self, names: &[LooseName]) -> Vec<Option<String>> {
        let keys = Vec::from_iter((0..self.tiling.len()).map(|pattern| self.tiling.key(pattern)));
        let places = self.places(names);
        let mut pairs = Vec::new();
        for (nth, name) in names.iter().enumerate().filter(|(_, name)| name.sides.len() == self.modes.len()) {
            let axes = self.axes(name);
            for (pattern, key) in keys.iter().enumerate() {
                let sides = self.tiling.sides(pattern);
                let overlaps =
                    name.sides.iter().zip(&axes).map(|(own, &axis)| own.overlap(&sides[axis], &places[axis]));
                let likeness: f64 = overlaps.product();
                // Witnesses cannot tell a large pattern from one that differs in a few members.
                pairs.extend(
                    (likeness >= ALIKE).then(|| (likeness + f64::from(*key == name.key), nth, pattern)),
                );
            }
        }
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut homes = vec![None; names.len()];
        let mut taken = FxHashSet::from_iter(self.report.annotations().names.into_keys());
        for (_, nth, pattern) in pairs {
            if homes[nth].is_none() && taken.insert(keys[pattern].clone()) {
                homes[nth] = Some(keys[pattern].clone());
            }
        }
        homes
    }

    /// Those of the smallest side that has labels.
    fn few_labels(&self, pattern: usize) -> String {
        let sides = self.tiling.sides(pattern).iter().zip(&self.modes);
        let Some((side, mode)) = sides.min_by_key(|(side, mode)| (mode.labels.is_none(), side.len())) else {
            return String::new();
        };
        let labels = side.iter().take(SHOWN_LABELS).map(|&index| elided(&mode.label(index as usize), 40));
        let more = if side.len() > SHOWN_LABELS { ", …" } else { "" };
        format!("{}: {}{more}", elided(&mode.name, 40), Vec::from_iter(labels).join(", "))
    }

    /// For each mode, the indices whose labels are witnesses. A label may be repeated.
    fn places(&self, names: &[LooseName]) -> Vec<Places> {
        let wanted = names.iter().flat_map(|name| &name.sides).flat_map(|side| &side.witnesses);
        let wanted = Places::from_iter(wanted.map(|&witness| (witness, Vec::new())));
        let mut places = vec![wanted; self.modes.len()];
        for ((mode, &size), places) in self.modes.iter().zip(&self.tiling.blocks.shape).zip(&mut places) {
            for index in 0..size {
                places.entry(hash(&mode.label(index))).and_modify(|own| own.push(index as u32));
            }
        }
        places
    }

    /// The mode that each side belongs to: by its name if all have one, and otherwise by position.
    fn axes(&self, name: &LooseName) -> Vec<usize> {
        let named = |side: &Trace| self.modes.iter().position(|mode| hash(&mode.name) == side.mode);
        let axes: Option<Vec<usize>> = name.sides.iter().map(named).collect();
        let all = 0..self.modes.len();
        axes.filter(|axes| all.clone().all(|axis| axes.contains(&axis))).unwrap_or_else(|| all.collect())
    }
}

type Places = FxHashMap<u32, Vec<u32>>;

impl Trace {
    /// An estimate of the Jaccard index, which is exact if all members are witnesses.
    fn overlap(&self, side: &[u32], places: &Places) -> f64 {
        let is_in = |witness: &&u32| places[witness].iter().any(|index| side.binary_search(index).is_ok());
        let share = self.witnesses.iter().filter(is_in).count() as f64 / self.witnesses.len().max(1) as f64;
        let (own, other) = (self.size as f64, side.len() as f64);
        let common = (share * own).min(other);
        common / (own + other - common)
    }
}

/// FNV-1a. It is stored, so it cannot change.
fn hash(text: &str) -> u32 {
    text.bytes().fold(0x811C_9DC5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
