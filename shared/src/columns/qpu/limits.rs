//! What a chip allows in one call, beyond its [`Properties`].

use super::{Chip, Properties, Timing};

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// The range of one coupling: D-Wave's `extended_j_range`.
    pub coupling: [f64; 2],
    /// Of the sum of a qubit's couplings.
    pub per_qubit: Option<[f64; 2]>,
    /// Of that sum over each half of a Zephyr qubit.
    pub per_group: Option<[f64; 2]>,
    pub reads: usize,
    pub seconds: f64,
}

impl Limits {
    /// For a chip of which no more is known. Every D-Wave QPU so far has had these reads and seconds.
    pub fn plain(chip: &Properties) -> Self {
        let coupling = [-chip.max_coupling, chip.max_coupling];
        Self { coupling, per_qubit: None, per_group: None, reads: 10_000, seconds: 1.0 }
    }

    /// Those that D-Wave gives for the chip's family.
    pub(super) fn typical(chip: &Properties) -> Self {
        let (per_qubit, per_group) = match chip.graph.lattice().chip {
            Chip::Chimera => (Some([-9.0, 6.0]), None),
            Chip::Pegasus => (Some([-18.0, 15.0]), None),
            Chip::Zephyr => (None, Some([-13.0, 10.0])),
        };
        Self { coupling: [-2.0, 1.0], per_qubit, per_group, ..Self::plain(chip) }
    }

    /// The reads that fit in one call. All of its access time is counted, with the pause after programming.
    /// D-Wave's own check leaves some of that out, which gives a margin.
    pub fn most_reads(&self, timing: &Timing, qubits: usize, anneal_microseconds: f64) -> usize {
        let [fixed, with_one] = [0, 1].map(|reads| timing.access_seconds(qubits, reads, anneal_microseconds));
        (((self.seconds - fixed) / (with_one - fixed)) as usize).min(self.reads)
    }
}
