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

impl ChipPicture {
    /// Checks that it could lie on its chip, which bounds what there is to draw.
    pub(crate) fn validate(&self) -> Result<(), &'static str> {
        if !self.lattice.is_valid() {
            return Err("its chip has an impossible size");
        }
        let mut is_taken = vec![false; self.lattice.indices()];
        let mut take =
            |&qubit: &usize| is_taken.get_mut(qubit).is_some_and(|taken| !std::mem::replace(taken, true));
        if self.problems.iter().flatten().flatten().chain(&self.dead_qubits).all(&mut take) {
            Ok(())
        } else {
            Err("its picture of the chip uses a qubit twice, or one that the chip lacks")
        }
    }
}
