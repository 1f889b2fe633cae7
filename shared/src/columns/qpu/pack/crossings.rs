//! Embeddings of any shape, from lines that cross.
//!
//! Within a square window, each variable takes one whole vertical line and one whole horizontal
//! line. Any two variables then cross twice, which survives a dead coupler. Afterwards each chain
//! is trimmed to the qubits that it needs.

use super::floor::{Embedding, Floor, embeds};
use crate::columns::qubo::Qubo;
use crate::data::random::Random;

/// Windows move and grow by this many tracks.
const STEP: usize = 4;
/// Pairings of lines to try in a window before giving it up.
const PAIRINGS: usize = 8;

/// Fills small windows first, since their chains are shortest.
pub(super) fn pack(floor: &mut Floor, shape: &Qubo) {
    let lattice = floor.graph.lattice();
    let (grid, variables, tracks) = (lattice.grid(), shape.variables(), lattice.tracks());
    let neighbours = shape.neighbours();
    let mut random = Random::new(0);
    // Longer chains than a few times the shortest anneal too badly to be worth their slot.
    for side in (variables.next_multiple_of(STEP)..=tracks.min(3 * variables + 12)).step_by(STEP) {
        let corners = || (0..=tracks - side).step_by(STEP);
        for corner in corners().flat_map(|top| corners().map(move |left| [left, top])) {
            let lines = |orientation: usize| {
                let along = corner[1 - orientation]..corner[1 - orientation] + side;
                let tracks = &grid[orientation][corner[orientation]..][..side];
                let lines: Vec<_> = tracks
                    .iter()
                    .filter_map(|track| line(floor, &track[along.clone()]))
                    .take(variables)
                    .collect();
                (lines.len() == variables).then_some(lines)
            };
            let Some((verticals, mut horizontals)) =
                lines(0).and_then(|verticals| Some((verticals, lines(1)?)))
            else {
                continue;
            };
            for _ in 0..PAIRINGS {
                // Ordered so that trimming from the front leaves a triangle.
                let cross = |(down, across): (&Vec<usize>, &Vec<usize>)| {
                    down.iter().chain(across.iter().rev()).copied().collect()
                };
                let mut chains: Embedding = verticals.iter().zip(&horizontals).map(cross).collect();
                if chains.iter().all(|chain| floor.graph.is_connected(chain))
                    && embeds(floor.graph, shape, &chains)
                {
                    trim(floor, &neighbours, &mut chains, &verticals);
                    floor.place(chains);
                    break;
                }
                random.shuffle(&mut horizontals);
            }
        }
    }
}

/// The qubits along part of a track, if they are free and coupled from end to end.
fn line(floor: &Floor, points: &[Option<usize>]) -> Option<Vec<usize>> {
    let mut qubits: Vec<usize> = Vec::new();
    for &point in points {
        let qubit = point.filter(|&qubit| floor.free[qubit])?;
        match qubits.last() {
            Some(&last) if last == qubit => {}
            Some(&last) if !floor.graph.coupled(last, qubit) => return None,
            _ => qubits.push(qubit),
        }
    }
    Some(qubits)
}

/// Removes qubits for as long as every chain stays whole and touches its neighbours.
fn trim(floor: &Floor, neighbours: &[Vec<(usize, i64)>], chains: &mut Embedding, verticals: &[Vec<usize>]) {
    let try_without = |chains: &mut Embedding, variable: usize, qubit: usize| {
        let rest: Vec<usize> = chains[variable].iter().copied().filter(|&other| other != qubit).collect();
        let spare = floor.graph.is_connected(&rest)
            && neighbours[variable].iter().all(|&(other, _)| floor.graph.touch(&rest, &chains[other]));
        if spare {
            chains[variable] = rest;
        }
        spare
    };
    // First the arms on one side of the diagonal: above each corner, and to its right.
    for (variable, vertical) in verticals.iter().enumerate() {
        let whole = chains[variable].clone();
        for arm in [&whole[..vertical.len()], &whole[vertical.len()..]] {
            arm.iter().all(|&qubit| try_without(chains, variable, qubit));
        }
    }
    for variable in 0..chains.len() {
        while chains[variable].clone().into_iter().any(|qubit| try_without(chains, variable, qubit)) {}
    }
}
