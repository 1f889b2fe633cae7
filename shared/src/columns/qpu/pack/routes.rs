//! Small cliques routed through the qubits that the other methods leave over.

use super::floor::{Embedding, Floor};
use crate::data::random::Random;

const ATTEMPTS_PER_QUBIT: usize = 4;
/// The most qubits that a variable may add to reach one other.
const MAX_PATH: usize = 5;

pub(super) fn pack(floor: &mut Floor, size: usize) {
    let mut random = Random::new(0);
    for seed in 0..floor.free.len() {
        let attempts = (0..ATTEMPTS_PER_QUBIT)
            .take_while(|_| floor.free[seed])
            .filter_map(|_| route(floor, seed, size, &mut random));
        if let Some(embedding) = attempts.min_by_key(|chains| chains.iter().map(Vec::len).sum::<usize>()) {
            floor.place(embedding);
        }
    }
}

/// Starts each chain next to the last, and joins it to the others by shortest paths.
fn route(floor: &Floor, seed: usize, size: usize, random: &mut Random) -> Option<Embedding> {
    let mut chains = vec![vec![seed]];
    while chains.len() < size {
        let next: Vec<usize> = open_neighbours(floor, &chains, &chains[chains.len() - 1]).collect();
        let variable = chains.len();
        chains.push(vec![*next.get(random.below(next.len()))?]);
        for other in 0..variable {
            let path = shortest_path(floor, &chains, variable, other)?;
            // Sharing the path leaves both chains more neighbours for those to come.
            let (near, far) = path.split_at(random.below(path.len() + 1));
            chains[variable].extend(near);
            chains[other].extend(far);
        }
    }
    Some(chains)
}

fn open_neighbours<'a>(
    floor: &'a Floor,
    chains: &'a Embedding,
    qubits: &'a [usize],
) -> impl Iterator<Item = usize> + 'a {
    let is_open =
        move |qubit: &usize| floor.free[*qubit] && !chains.iter().any(|chain| chain.contains(qubit));
    qubits.iter().flat_map(|&qubit| floor.graph.neighbours(qubit)).copied().filter(is_open)
}

/// The free qubits between two chains, by breadth-first search.
fn shortest_path(floor: &Floor, chains: &Embedding, from: usize, to: usize) -> Option<Vec<usize>> {
    let (mut paths, mut seen) = (std::collections::VecDeque::from([Vec::new()]), Vec::new());
    while let Some(path) = paths.pop_front() {
        let tip = if path.is_empty() { &chains[from][..] } else { &path[path.len() - 1..] };
        if floor.graph.touch(tip, &chains[to]) {
            return Some(path);
        }
        for next in open_neighbours(floor, chains, tip).filter(|_| path.len() < MAX_PATH) {
            if !seen.contains(&next) {
                seen.push(next);
                paths.push_back([&path[..], &[next]].concat());
            }
        }
    }
    None
}
