//! From a QUBO and its chains to biases and couplings on qubits.

use std::collections::BTreeMap;

use super::Properties;
use crate::qubo::Qubo;

/// `Σ bias·s + Σ coupling·s·s` over spins of ±1, keyed by qubit, the smaller of a pair first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ising {
    /// Every qubit in use has an entry.
    pub biases: BTreeMap<usize, f64>,
    pub couplings: BTreeMap<[usize; 2], f64>,
}

impl Ising {
    /// Adds a QUBO, with a chain for each variable, scaled by itself to the chip's full range: one
    /// scale for all would let a large problem drown the small ones.
    pub fn embed(&mut self, qubo: &Qubo, chains: &[&[usize]], chain_prefactor: f64, chip: &Properties) {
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
        let excess = (largest(own.biases.values()) / chip.max_bias)
            .max(largest(own.couplings.values()) / chip.max_coupling);
        let scale = if excess > 0.0 { excess } else { 1.0 };
        self.biases.extend(own.biases.into_iter().map(|(qubit, bias)| (qubit, bias / scale)));
        self.couplings.extend(own.couplings.into_iter().map(|(ends, coupling)| (ends, coupling / scale)));
    }

    /// The qubits in use, sorted.
    pub fn qubits(&self) -> Vec<usize> {
        self.biases.keys().copied().collect()
    }
}

fn largest<'a>(values: impl Iterator<Item = &'a f64>) -> f64 {
    values.fold(0.0, |largest, value| value.abs().max(largest))
}
