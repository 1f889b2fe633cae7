use serde::{Deserialize, Serialize};

use crate::settings::Share;

/// How a network fares on cells that its search did not see.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Holdout {
    pub share: Share,
    /// The known cells that were hidden, and the ones among them.
    pub cells: u64,
    pub ones: u64,
    /// The hidden cells that the network covers, and the ones among them.
    pub claimed: u64,
    pub found: u64,
    /// `found` over `claimed`, if it claims any.
    pub precision: Option<f64>,
    /// `found` over `ones`, if there are any.
    pub recall: Option<f64>,
}

impl Holdout {
    pub(crate) fn is_possible(&self, known: u64) -> bool {
        self.found <= self.ones.min(self.claimed)
            && self.ones.max(self.claimed) <= self.cells
            && self.cells <= known
    }
}
