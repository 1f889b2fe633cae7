//! What a chip says of itself.

use super::{Graph, Timing};

#[derive(Clone, Debug)]
pub struct Properties {
    pub name: String,
    pub simulated: bool,
    pub graph: Graph,
    /// The largest size of a bias, and of a coupling of either sign. [`Limits`](super::Limits) may allow more.
    pub max_bias: f64,
    pub max_coupling: f64,
    pub timing: Timing,
}
