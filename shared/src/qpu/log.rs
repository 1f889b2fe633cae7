//! What a result records of its QPU calls.

use serde::{Deserialize, Serialize};

use super::{Embedding, Lattice};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct QpuLog {
    pub calls: usize,
    pub access_seconds: f64,
    /// If so, the times come from D-Wave's timing model, and no QPU was used.
    pub simulated: bool,
    #[serde(default)]
    pub solver: String,
    /// The problems that one call can hold.
    #[serde(default)]
    pub slots: usize,
    #[serde(default)]
    pub log: Vec<Call>,
    /// The fullest call.
    #[serde(default)]
    pub picture: Option<ChipPicture>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Call {
    pub problems: usize,
    pub qubits: usize,
    pub reads: usize,
    pub chains: usize,
    /// Summed over the reads.
    pub broken_chains: u64,
    pub access_seconds: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChipPicture {
    pub lattice: Lattice,
    pub dead_qubits: Vec<usize>,
    pub problems: Vec<Embedding>,
    /// For each chain of each problem, the reads in which it broke.
    pub breaks: Vec<Vec<u64>>,
    pub reads: usize,
}
