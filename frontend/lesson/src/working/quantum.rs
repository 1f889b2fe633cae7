//! An ideal quantum anneal of a tiny QUBO: no noise, no heat, and a linear schedule.
//!
//! At the point `s` from 0 to 1, the Hamiltonian is `−(1 − s) Σ σˣ + s E`, where `E` is diagonal with
//! the QUBO's energies. Time is counted in units of ħ over one unit of energy.

use nalgebra::{Complex, DMatrix};

/// The intervals into which the anneal is cut, for its levels.
const INTERVALS: usize = 100;
const TIMES: [f64; 8] = [0.0, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0];
/// Enough for four digits, at the largest energies that the lesson can have.
const STEPS_PER_TIME: f64 = 256.0;
/// Best states tie at the very end, so the lowest level is taken from just before it.
const LAST_UNTIED: f64 = 0.999;

pub struct QuantumAnneal {
    energies: Vec<f64>,
    /// The states that share the lowest energy.
    pub best: Vec<usize>,
    /// Points of the anneal, each with its levels from the lowest up.
    pub levels: Vec<(f64, Vec<f64>)>,
    /// Times taken, each with the chance of ending in a best state.
    pub success: Vec<(f64, f64)>,
}

impl QuantumAnneal {
    /// Takes the energy of each state, where a state is a number with a bit for each variable.
    pub fn new(energies: &[i64]) -> Self {
        let best = (0..energies.len()).filter(|&state| Some(&energies[state]) == energies.iter().min());
        let mut anneal = Self {
            energies: energies.iter().map(|&energy| energy as f64).collect(),
            best: best.collect(),
            levels: Vec::new(),
            success: Vec::new(),
        };
        let levels = |interval: usize| {
            let s = interval as f64 / INTERVALS as f64;
            let mut levels = Vec::from(anneal.hamiltonian(s).symmetric_eigenvalues().as_slice());
            levels.sort_by(f64::total_cmp);
            (s, levels)
        };
        anneal.levels = (0..=INTERVALS).map(levels).collect();
        anneal.success = TIMES.map(|time| (time, anneal.chance_of_best(time))).into();
        anneal
    }

    /// Where the lowest level comes closest to the first that ends on a worse state, and those two levels
    /// there. The levels between them end on best states too. `None` if every state is best.
    pub fn gap(&self) -> Option<(f64, [f64; 2])> {
        let pairs = self
            .levels
            .iter()
            .filter_map(|(s, levels)| Some((*s, [levels[0], *levels.get(self.best.len())?])));
        pairs.min_by(|(_, a), (_, b)| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))
    }

    /// The chance of measuring each state, in the lowest level at `s`.
    pub fn chances(&self, s: f64) -> Vec<f64> {
        let eigen = self.hamiltonian(s.min(LAST_UNTIED)).symmetric_eigen();
        eigen
            .eigenvectors
            .column(eigen.eigenvalues.imin())
            .iter()
            .map(|amplitude| amplitude * amplitude)
            .collect()
    }

    fn hamiltonian(&self, s: f64) -> DMatrix<f64> {
        let states = self.energies.len();
        DMatrix::from_fn(states, states, |one, other| match (one ^ other).count_ones() {
            0 => s * self.energies[one],
            1 => s - 1.0,
            _ => 0.0,
        })
    }

    /// Follows Schrödinger's equation by Strang's splitting: each half of the Hamiltonian is easy alone.
    fn chance_of_best(&self, time: f64) -> f64 {
        let (states, steps) = (self.energies.len(), (time * STEPS_PER_TIME).ceil());
        let mut amplitudes = vec![Complex::from((states as f64).sqrt().recip()); states];
        let step = time / steps;
        for s in (0..steps as usize).map(|done| (done as f64 + 0.5) / steps) {
            self.shift_phases(&mut amplitudes, s * step / 2.0);
            mix(&mut amplitudes, (1.0 - s) * step);
            self.shift_phases(&mut amplitudes, s * step / 2.0);
        }
        self.best.iter().map(|&state| amplitudes[state].norm_sqr()).sum()
    }

    /// Applies `exp(−i E time)`.
    fn shift_phases(&self, amplitudes: &mut [Complex<f64>], time: f64) {
        for (amplitude, energy) in amplitudes.iter_mut().zip(&self.energies) {
            let (sine, cosine) = (energy * time).sin_cos();
            *amplitude *= Complex::new(cosine, -sine);
        }
    }
}

/// Applies `exp(i angle σˣ)` to each qubit.
fn mix(amplitudes: &mut [Complex<f64>], angle: f64) {
    let (stay, flip, states) = (angle.cos(), Complex::new(0.0, angle.sin()), amplitudes.len());
    for qubit in (0..states.ilog2()).map(|qubit| 1 << qubit) {
        for state in (0..states).filter(|state| state & qubit == 0) {
            let (zero, one) = (amplitudes[state], amplitudes[state | qubit]);
            (amplitudes[state], amplitudes[state | qubit]) =
                (zero * stay + one * flip, one * stay + zero * flip);
        }
    }
}
