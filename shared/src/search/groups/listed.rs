//! From findings to what a result holds.

use super::list::{self, Entry};
use super::measure;
use super::resample::Findings;
use super::terms::Ground;
use crate::data::blocks::Blocks;
use crate::data::cost::Fit;
use crate::data::sparse::Tensor;
use crate::result::{Group, Groups};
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

    pub fn new(mut entries: Vec<Entry>, resamples: usize, ground: &Ground, tensor: &Tensor) -> Self {
        entries.truncate(most_blocks(tensor.shape()));
        let found = entries.iter().map(|entry| ground.measured(entry)).collect();
        let sides = entries.iter().map(|entry| ground.numbering.restored(&entry.sides));
        let blocks = Blocks::new(tensor.shape(), sides.collect());
        let groups = Groups { found, resamples: resamples as u32, ..Groups::default() };
        Self { groups, fit: blocks.fit(tensor), blocks }
    }
}

impl Ground<'_> {
    /// Those that are worth a card. `resamples` says for each which of the findings came back.
    pub fn entries(&self, findings: &Findings, resamples: &[Vec<bool>], rank: Option<usize>) -> Vec<Entry> {
        let (seen, proposed) = (self.seen, findings.communities.len() + findings.blocks.len());
        let returns = |number: usize| resamples.iter().filter(|returns| returns[number]).count() as u32;
        let is_broad = |number: usize| number < findings.communities.len();
        let heirs = findings.heirs.iter().zip(proposed..).map(|(heir, own)| Entry {
            sides: heir.sides.clone(),
            is_broad: heir.is_kept || heir.replaces.is_some_and(is_broad),
            is_kept: heir.is_kept,
            is_heir: true,
            is_unshaken: heir.is_unshaken,
            returns: returns(heir.replaces.unwrap_or(own)),
            ..Entry::default()
        });
        let is_replaced = |number: usize| findings.heirs.iter().any(|heir| heir.replaces == Some(number));
        let fresh = findings.proposed().enumerate().filter(|&(number, _)| !is_replaced(number));
        let fresh =
            fresh.map(|(number, sides)| Entry::new(seen, sides.clone(), is_broad(number), returns(number)));
        let entries = Vec::from_iter(heirs.chain(fresh));
        let holds = |entry: &Entry| f64::from(entry.returns) >= LEAST_RETURNS * resamples.len() as f64;
        let some_hold = entries.iter().any(holds);
        let weigh = |entry: Entry| {
            let is_listed = holds(&entry) || entry.is_unshaken || !some_hold && entry.returns > 0;
            match is_listed.then(|| measure::evidence(seen, &self.totals, &entry.sides)).flatten() {
                Some(evidence) => Some((evidence, entry)),
                None => entry.is_kept.then_some((0.0, Entry { by_hand: true, returns: 0, ..entry })),
            }
        };
        let mut weighed = Vec::from_iter(entries.into_iter().filter_map(weigh));
        if findings.is_one_level {
            let heirs = weighed.partition_point(|(_, entry)| entry.is_heir);
            weighed[heirs..].sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        // A row adds nothing to a pattern in which it has no one. Where two modes are one set, it may be named all the same.
        for (_, Entry { sides, .. }) in weighed.iter_mut().filter(|_| !seen.is_paired()) {
            let ones = measure::ones_by_index(seen, sides, self.rows());
            sides[self.rows()].retain(|&row| ones[row as usize] > 0);
        }
        list::arranged(seen, weighed.into_iter().map(|(_, entry)| entry), rank)
    }

    pub fn measured(&self, entry: &Entry) -> Group {
        let group = measure::measured(self.seen, &self.totals, self.rows(), entry);
        Group { telling: self.numbering.restored(&group.telling), ..group }
    }
}
