//! What a result records of its QPU calls.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Embedding, Graph, Lattice};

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

impl QpuLog {
    pub(super) fn add(&mut self, call: Call) {
        self.calls += 1;
        self.access_seconds += call.access_seconds;
        self.log.push(call);
    }
}

/// What a [`QpuLog`] cannot hold.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct QpuUse {
    /// The problems that each call had room for, which depends on its rank.
    pub slots: Vec<usize>,
    /// That room, for each rank that had a call.
    pub capacities: BTreeMap<usize, usize>,
    /// The access time as the chip's timing model divides it: programming, annealing, reading out, and pausing.
    pub seconds: [f64; 4],
    /// The problems whose best answer came in none of their reads, in up to a tenth, in up to two tenths, ….
    pub hits: [u64; 11],
    /// The calls that reached the chip and brought no answer. They are logged at what they may be charged.
    pub unanswered: usize,
}

impl QpuUse {
    pub(super) fn add_call(&mut self, slots: usize, modelled: [f64; 4], seconds: f64, is_answered: bool) {
        let scale = seconds / modelled.iter().sum::<f64>();
        self.seconds.iter_mut().zip(modelled).for_each(|(total, part)| *total += scale * part);
        self.slots.push(slots);
        self.unanswered += usize::from(!is_answered);
    }

    pub(super) fn add_problem(&mut self, hits: u64, reads: usize) {
        self.hits[(10 * hits).div_ceil(reads.max(1) as u64).min(10) as usize] += 1;
    }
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
    pub(super) fn of(graph: &Graph, chains: &[Vec<&[usize]>], breaks: Vec<Vec<u64>>, reads: usize) -> Self {
        let (lattice, owned) =
            (graph.lattice(), |chains: &Vec<&[usize]>| chains.iter().map(|chain| chain.to_vec()).collect());
        let dead_qubits =
            lattice.segments().map(|(qubit, _)| qubit).filter(|&qubit| !graph.working()[qubit]).collect();
        Self { lattice, dead_qubits, problems: chains.iter().map(owned).collect(), breaks, reads }
    }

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
