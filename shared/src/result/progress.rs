use serde::{Deserialize, Serialize};

use super::TracePoint;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// From 0 to 1. A gain buys more time, so this can stand still.
    pub fraction: f64,
    pub stage: String,
    #[serde(flatten)]
    pub point: TracePoint,
}

impl Progress {
    pub(crate) const CHOOSING: &str = "Choosing the question";
    pub(crate) const PREPARING: &str = "Finding a first network";
    /// The stages of a search for groups.
    pub(crate) const GROUPING: [&str; 4] = [
        "Comparing with shuffled copies",
        "Finding broad groups",
        "Finding tight groups and bundles",
        "Testing on resampled data",
    ];

    /// Whether this stage lowers errors. Where it does not, they mean nothing to whoever is waiting.
    pub fn counts_errors(&self) -> bool {
        ![Self::CHOOSING, Self::PREPARING].contains(&self.stage.as_str())
            && !Self::GROUPING.contains(&self.stage.as_str())
    }
}
