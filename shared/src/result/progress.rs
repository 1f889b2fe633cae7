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
