//! From a call's samples to each problem's reads, and how good they are.

use super::Samples;
use crate::columns::qubo::Qubo;
use crate::data::bits::{BitMatrix, words};

/// The reads at which at least 98 in 100 of a search's problems get their best answer on the simulated chips.
/// `make bench ARGS=chip` measures that. A search recovers from the others, and more reads cost more than it does.
pub(crate) fn reads_to_refine(rank: usize) -> usize {
    [8, 8, 16, 32, 64, 100, 200, 400][rank.clamp(1, 8) - 1]
}

impl Samples {
    /// Of all these problems' chains, summed over the reads.
    pub(super) fn broken_chains(&self, qubits: &[usize], problems: &[Vec<&[usize]>]) -> u64 {
        problems
            .iter()
            .flatten()
            .flat_map(|chain| self.breaks(qubits, chain))
            .map(|read| self.times(read))
            .sum()
    }

    /// The distinct reads in which a chain's qubits disagree.
    fn breaks(&self, qubits: &[usize], chain: &[usize]) -> Vec<usize> {
        let mut differ = vec![0; self.states.stride()];
        for link in chain.windows(2) {
            let pairs = self.spins(qubits, link[0]).iter().zip(self.spins(qubits, link[1]));
            differ.iter_mut().zip(pairs).for_each(|(differ, (a, b))| *differ |= a ^ b);
        }
        words::positions(&differ).collect()
    }

    fn spins(&self, qubits: &[usize], qubit: usize) -> &[u64] {
        self.states.row(qubits.partition_point(|&other| other < qubit))
    }

    fn times(&self, read: usize) -> u64 {
        self.occurrences[read].into()
    }

    /// With the reads of another call on the same problem.
    pub(super) fn joined(self, more: Self) -> Self {
        let own = self.states.columns();
        let state = |qubit, read: usize| match read.checked_sub(own) {
            None => self.states.get(qubit, read),
            Some(read) => more.states.get(qubit, read),
        };
        Self {
            states: BitMatrix::from_fn(self.states.rows(), own + more.states.columns(), state),
            occurrences: [self.occurrences, more.occurrences].concat(),
            access_seconds: self.access_seconds + more.access_seconds,
        }
    }
}

/// One problem's part of a call.
pub(super) struct Reads {
    /// A row for each variable, and a column for each distinct read.
    pub states: BitMatrix,
    occurrences: Vec<u32>,
    /// For each chain, the reads in which it broke.
    pub breaks: Vec<u64>,
}

impl Reads {
    /// A tied vote gives 1, as in Ocean.
    pub fn unembed(samples: &Samples, qubits: &[usize], chains: &[&[usize]], majority_vote: bool) -> Self {
        let rows = samples.states.columns();
        let (mut states, mut breaks, mut whole) =
            (BitMatrix::zeros(chains.len(), rows), Vec::new(), vec![true; rows]);
        for (variable, chain) in chains.iter().enumerate() {
            let mut votes = vec![0; rows];
            for read in chain.iter().flat_map(|&qubit| words::positions(samples.spins(qubits, qubit))) {
                votes[read] += 1;
            }
            (0..rows).for_each(|read| states.set(variable, read, 2 * votes[read] >= chain.len()));
            let broken = samples.breaks(qubits, chain);
            broken.iter().for_each(|&read| whole[read] = false);
            breaks.push(broken.into_iter().map(|read| samples.times(read)).sum());
        }
        if majority_vote || !whole.contains(&true) {
            return Self { states, occurrences: samples.occurrences.clone(), breaks };
        }
        let kept = Vec::from_iter((0..rows).filter(|&read| whole[read]));
        let occurrences = kept.iter().map(|&read| samples.occurrences[read]).collect();
        Self { states: states.transposed().select_rows(&kept).transposed(), occurrences, breaks }
    }

    /// The reads that give the problem's best answer. That is found by enumeration, for this count alone.
    pub fn hits(&self, qubo: &Qubo) -> u64 {
        let rank = qubo.subsets.iter().filter(|subset| subset.is_power_of_two()).count();
        let energy = |state: u64| qubo.energy(|variable| qubo.subsets[variable] & !state == 0);
        let energies = Vec::from_iter((0..1 << rank).map(energy));
        let (least, reads) = (energies.iter().min(), self.states.select_rows(&Vec::from_iter(0..rank)));
        let reads = reads.column_patterns().into_iter().zip(&self.occurrences);
        reads
            .filter(|&(state, _)| Some(&energies[state as usize]) == least)
            .map(|(_, &times)| u64::from(times))
            .sum()
    }
}
