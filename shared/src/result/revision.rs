//! What a result says of its past, if it began from other patterns or was edited.

use serde::{Deserialize, Serialize};

use super::Report;
use crate::data::network::Network;

/// With one, the network's blocks are the cards, in their order. A block may then have no rows.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Revision {
    /// Of each block. One that has gone leaves a gap.
    pub numbers: Vec<u32>,
    /// That any pattern has had, so that none is given twice.
    pub highest: u32,
    /// The changes by hand that it still shows.
    pub edits: u32,
    /// What became of the start, a sentence each.
    pub notes: Vec<String>,
}

impl Revision {
    /// Numbers must fit a card, and leave room for more.
    pub(crate) const MAX_NUMBER: u32 = 1_000_000_000;

    pub(super) fn fits(&self, network: &Network) -> bool {
        let mut numbers = self.numbers.clone();
        numbers.sort_unstable();
        network.is_cp()
            && network.rank() == numbers.len().max(1)
            && numbers.is_sorted_by(|a, b| a < b)
            && self.highest <= 2 * Self::MAX_NUMBER
            && numbers.iter().all(|number| (1..=self.highest).contains(number))
    }
}

impl Report {
    /// The number on the card of a pattern that is counted from 0.
    pub fn number(&self, pattern: usize) -> usize {
        let stored = self.revision.as_ref().and_then(|revision| revision.numbers.get(pattern));
        stored.map_or(pattern + 1, |&number| number as usize)
    }

    /// The changes that were made to it by hand.
    pub fn edits(&self) -> u32 {
        self.revision.as_ref().map_or(0, |revision| revision.edits)
    }
}
