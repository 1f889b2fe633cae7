//! From a QUBO and its chains to biases and couplings on qubits.

use std::collections::BTreeMap;

use super::{Lattice, Limits, Properties};
use crate::columns::qubo::Qubo;

/// `Σ bias·s + Σ coupling·s·s` over spins of ±1, keyed by qubit, the smaller of a pair first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ising {
    /// Every qubit in use has an entry.
    pub biases: BTreeMap<usize, f64>,
    pub couplings: BTreeMap<[usize; 2], f64>,
}

impl Ising {
    /// Adds a QUBO, with a chain for each variable, scaled by itself to the chip's plain range.
    pub fn embed(&mut self, qubo: &Qubo, chains: &[&[usize]], chain_prefactor: f64, chip: &Properties) {
        self.embed_within(qubo, chains, chain_prefactor, chip, &Limits::plain(chip));
    }

    /// D-Wave scales a call by one factor, until something meets a limit. So each problem is scaled to the
    /// same limits here, or the one that met them first would squeeze all the others.
    pub(super) fn embed_within(
        &mut self,
        qubo: &Qubo,
        chains: &[&[usize]],
        chain_prefactor: f64,
        chip: &Properties,
        limits: &Limits,
    ) {
        // With x = (1 + s) / 2.
        let mut biases: Vec<f64> = qubo.linear.iter().map(|&weight| weight as f64 / 2.0).collect();
        let couplings: Vec<_> = qubo
            .couplings
            .iter()
            .filter(|coupling| coupling.weight != 0)
            .map(|coupling| (coupling.ends, coupling.weight as f64 / 4.0))
            .collect();
        couplings.iter().for_each(|(ends, weight)| ends.iter().for_each(|&end| biases[end] += weight));

        // Uniform torque compensation: the couplings' root mean square times the root of the mean degree.
        let squares: f64 = couplings.iter().map(|(_, weight)| weight * weight).sum();
        let torque = (2.0 * squares / biases.len() as f64).sqrt();
        let strength = chain_prefactor * if torque > 0.0 { torque } else { largest(biases.iter()) };

        let mut own = Self::default();
        for (chain, bias) in chains.iter().zip(biases) {
            own.biases.extend(chain.iter().map(|&qubit| (qubit, bias / chain.len() as f64)));
            own.couplings.extend(
                chip.graph.between(chain, chain).filter(|[a, b]| a < b).map(|ends| (ends, -strength)),
            );
        }
        for ([a, b], weight) in couplings {
            let share = weight / chip.graph.between(chains[a], chains[b]).count() as f64;
            own.couplings
                .extend(chip.graph.between(chains[a], chains[b]).map(|[a, b]| ([a.min(b), a.max(b)], share)));
        }
        let excess = own.excess(chip, limits);
        let scale = if excess > 0.0 { excess } else { 1.0 };
        self.biases.extend(own.biases.into_iter().map(|(qubit, bias)| (qubit, bias / scale)));
        self.couplings.extend(own.couplings.into_iter().map(|(ends, coupling)| (ends, coupling / scale)));
    }

    /// What `auto_scale` would divide it by.
    fn excess(&self, chip: &Properties, limits: &Limits) -> f64 {
        let mut sums = BTreeMap::<usize, [f64; 2]>::new();
        for (&[a, b], coupling) in &self.couplings {
            for (own, other) in [(a, b), (b, a)] {
                sums.entry(own).or_default()[group(chip.graph.lattice(), own, other)] += coupling;
            }
        }
        let beyond = |range: Option<[f64; 2]>, value: f64| {
            range.map_or(0.0, |[low, high]| (value / low).max(value / high))
        };
        let couplings = self.couplings.values().map(|&coupling| beyond(Some(limits.coupling), coupling));
        let per_qubit = sums.values().map(|[first, second]| beyond(limits.per_qubit, first + second));
        let per_group = sums.values().flatten().map(|&sum| beyond(limits.per_group, sum));
        couplings
            .chain(per_qubit)
            .chain(per_group)
            .fold(largest(self.biases.values()) / chip.max_bias, f64::max)
    }

    /// The qubits in use, sorted.
    pub fn qubits(&self) -> Vec<usize> {
        self.biases.keys().copied().collect()
    }
}

/// The half of a qubit on which its coupler to another lies.
fn group(lattice: Lattice, own: usize, other: usize) -> usize {
    let (Some(own), Some(other)) = (lattice.segment(own), lattice.segment(other)) else { return 0 };
    usize::from(match own.orientation == other.orientation {
        true => other.start > own.start,
        false => 2 * other.track >= own.start + own.end,
    })
}

fn largest<'a>(values: impl Iterator<Item = &'a f64>) -> f64 {
    values.fold(0.0, |largest, value| value.abs().max(largest))
}
