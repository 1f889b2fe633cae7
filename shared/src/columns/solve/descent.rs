//! Samplers that flip the most promising variable: steepest descent and tabu search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Halt, Meter, Method, Sampler};
use crate::columns::qubo::Qubo;
use crate::columns::work;
use crate::data::bits::BitMatrix;

/// From each random start, flips the variable that lowers the energy most, until none does.
pub struct SteepestDescent {
    pub reads: usize,
}

/// Keeps flipping past local minima, but not the variables that it flipped lately.
pub struct Tabu {
    pub reads: usize,
}

impl Sampler for SteepestDescent {
    fn method(&self) -> Method {
        Method::Steepest
    }

    fn sample(&mut self, qubos: &[Qubo], meter: &mut Meter) -> Result<Vec<BitMatrix>, Halt> {
        let descend = |walk: &mut Walk| {
            // A heap with stale entries skipped, since a joined QUBO has a thousand variables.
            let mut moves: BinaryHeap<_> =
                (0..walk.state.len()).map(|variable| Reverse((walk.change(variable), variable))).collect();
            while let Some(Reverse((change, variable))) =
                moves.pop().filter(|Reverse((change, _))| *change < 0)
            {
                if change == walk.change(variable) {
                    walk.flip(variable);
                    let changed = walk.neighbours[variable]
                        .iter()
                        .map(|&(neighbour, _)| (walk.change(neighbour), neighbour));
                    moves.extend(changed.filter(|&(change, _)| change < 0).map(Reverse));
                }
            }
            walk.state.clone()
        };
        qubos.iter().map(|qubo| from_random_starts(qubo, self.reads, meter, descend)).collect()
    }
}

impl Sampler for Tabu {
    fn method(&self) -> Method {
        Method::Tabu
    }

    fn sample(&mut self, qubos: &[Qubo], meter: &mut Meter) -> Result<Vec<BitMatrix>, Halt> {
        qubos.iter().map(|qubo| from_random_starts(qubo, self.reads, meter, tabu_search)).collect()
    }
}

fn tabu_search(walk: &mut Walk) -> Vec<bool> {
    let variables = walk.state.len();
    let tenure = (variables / 4).clamp(2, 20);
    let mut free_from = vec![0; variables];
    let (mut best, mut excess) = (walk.state.clone(), 0);
    for step in 0..4 * variables {
        let allowed = |variable: usize| free_from[variable] <= step || excess + walk.change(variable) < 0;
        let Some(variable) = walk.steepest(allowed) else { continue };
        excess += walk.change(variable);
        walk.flip(variable);
        free_from[variable] = step + 1 + tenure;
        if excess < 0 {
            best.clone_from(&walk.state);
            excess = 0;
        }
    }
    best
}

fn from_random_starts(
    qubo: &Qubo,
    reads: usize,
    meter: &mut Meter,
    search: impl Fn(&mut Walk) -> Vec<bool>,
) -> Result<BitMatrix, Halt> {
    let variables = qubo.variables();
    let mut walk = Walk {
        neighbours: qubo.neighbours(),
        state: vec![false; variables],
        fields: qubo.linear.clone(),
        flips: 0,
    };
    let mut samples = BitMatrix::zeros(variables, reads);
    for read in 0..reads {
        (0..variables).filter(|_| meter.random.chance(0.5)).for_each(|variable| walk.flip(variable));
        for (variable, value) in search(&mut walk).into_iter().enumerate() {
            samples.set(variable, read, value);
        }
        meter.spend(
            std::mem::take(&mut walk.flips)
                * (work::DESCENT_FLIP + work::DESCENT_VARIABLE * variables.min(64)),
        )?;
    }
    Ok(samples)
}

/// A state, with the energy that setting each variable adds.
struct Walk {
    neighbours: Vec<Vec<(usize, i64)>>,
    state: Vec<bool>,
    fields: Vec<i64>,
    flips: usize,
}

impl Walk {
    fn change(&self, variable: usize) -> i64 {
        if self.state[variable] { -self.fields[variable] } else { self.fields[variable] }
    }

    fn steepest(&self, allowed: impl Fn(usize) -> bool) -> Option<usize> {
        (0..self.state.len())
            .filter(|&variable| allowed(variable))
            .min_by_key(|&variable| self.change(variable))
    }

    fn flip(&mut self, variable: usize) {
        self.flips += 1;
        self.state[variable] ^= true;
        let sign = if self.state[variable] { 1 } else { -1 };
        for &(neighbour, weight) in &self.neighbours[variable] {
            self.fields[neighbour] += sign * weight;
        }
    }
}
