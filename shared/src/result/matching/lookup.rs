//! Finding the index that a person means by a label.

use rustc_hash::FxHashMap;

use crate::data::Mode;
use crate::data::text::folded;

/// The first index of each label, as it is and folded.
type Indices<'a> = (FxHashMap<&'a str, u32>, FxHashMap<String, u32>);

pub(crate) struct Lookup<'a> {
    shape: &'a [usize],
    /// For each mode with labels.
    indices: Vec<Option<Indices<'a>>>,
}

impl<'a> Lookup<'a> {
    pub fn new(modes: &'a [Mode], shape: &'a [usize]) -> Self {
        let tables = |labels: &'a Vec<String>| {
            let backwards = || labels.iter().zip(0..labels.len() as u32).rev();
            let exact = backwards().map(|(label, index)| (label.as_str(), index)).collect();
            (exact, backwards().map(|(label, index)| (folded(label.trim()), index)).collect())
        };
        Self { shape, indices: modes.iter().map(|mode| mode.labels.as_ref().map(tables)).collect() }
    }

    /// In a mode without labels, an index goes by its position from 1.
    pub fn index(&self, mode: usize, label: &str) -> Option<u32> {
        match &self.indices[mode] {
            Some((exact, loose)) => exact.get(label).or_else(|| loose.get(&folded(label.trim()))).copied(),
            None => label
                .trim()
                .parse::<u32>()
                .ok()?
                .checked_sub(1)
                .filter(|&index| (index as usize) < self.shape[mode]),
        }
    }

    /// Its mode and its index, in any mode but the first.
    pub fn column(&self, label: &str) -> Option<(usize, u32)> {
        (1..self.indices.len()).find_map(|mode| Some((mode, self.index(mode, label)?)))
    }
}
