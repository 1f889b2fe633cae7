//! From findings to what a result holds.

use super::list::{self, Entry};
use super::measure;
use super::observations::{Numbering, Observations};
use super::resample::Findings;
use crate::data::blocks::Blocks;
use crate::data::cost::Fit;
use crate::data::sparse::Tensor;
use crate::data::totals::Totals;
use crate::result::Groups;
use crate::settings::request::most_blocks;

/// Beside any that does better, a pattern that comes back in less than this share of the resamples is not worth a card.
const LEAST_RETURNS: f64 = 0.3;

/// In the data's own indices.
pub(super) struct Listed {
    pub groups: Groups,
    pub blocks: Blocks,
    pub fit: Fit,
}

impl Listed {
    pub fn empty(tensor: &Tensor) -> Self {
        let blocks = Blocks::new(tensor.shape(), Vec::new());
        Self { groups: Groups::default(), blocks, fit: Fit::new(tensor.count_ones(), 0, 0) }
    }

    /// `resamples` says for each which communities and blocks came back.
    pub fn new(
        findings: &Findings,
        resamples: &[Vec<bool>],
        seen: &Observations,
        numbering: &Numbering,
        tensor: &Tensor,
        rank: Option<usize>,
    ) -> Self {
        let patterns = findings.communities.iter().chain(findings.blocks.iter().map(|block| &block.sides));
        let mut entries = Vec::from_iter(patterns.enumerate().map(|(number, sides)| {
            let returns = resamples.iter().filter(|returns| returns[number]).count() as u32;
            Entry::new(seen, sides.clone(), number < findings.communities.len(), returns)
        }));
        let holds = |entry: &Entry| f64::from(entry.returns) >= LEAST_RETURNS * resamples.len() as f64;
        let (some_hold, totals) = (entries.iter().any(holds), Totals::fit(&seen.margins()));
        entries.retain(|entry| holds(entry) || !some_hold && entry.returns > 0);
        let weigh = |entry: Entry| Some((measure::evidence(seen, &totals, &entry.sides)?, entry));
        let mut weighed = Vec::from_iter(entries.into_iter().filter_map(weigh));
        if findings.is_one_level {
            weighed.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        let mut entries = list::arranged(seen, weighed.into_iter().map(|(_, entry)| entry), rank);
        entries.truncate(most_blocks(tensor.shape()));
        let rows = numbering.axes.iter().position(|&axis| axis == 0).unwrap_or(0);
        let mut found =
            Vec::from_iter(entries.iter().map(|entry| measure::measured(seen, &totals, rows, entry)));
        found.iter_mut().for_each(|group| group.telling = numbering.restored(&group.telling));
        let blocks = Blocks::new(
            tensor.shape(),
            entries.iter().map(|entry| numbering.restored(&entry.sides)).collect(),
        );
        let groups = Groups { found, resamples: resamples.len() as u32, ..Groups::default() };
        Self { groups, fit: blocks.fit(tensor), blocks }
    }
}
