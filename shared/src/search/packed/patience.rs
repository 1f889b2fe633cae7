//! The work without a gain after which a search of the default effort ends.

use crate::columns::solve::Auto;
use crate::data::limits;
use crate::data::network::{Kind, Topology};

/// For each component and the root of the cells, and at most.
const MATRIX: [f64; 2] = [2e5, 5e8];
/// For a matrix that is also searched for rectangles, whose coolings are long.
const HIGH_MATRIX: [f64; 2] = [2e5, 1.5e9];
const TREE: [f64; 2] = [5e4, 5e8];
/// A Tucker core can be nearly as large as the input, which makes each of its kicks dear.
const TUCKER: [f64; 2] = [8e4, 2e9];
const LEAST: f64 = 4e7;
/// For each cell, so that the largest trains and hierarchies still get some hundreds of sweeps.
const LARGE_TREE: f64 = 4.0;

pub(crate) fn patience(topology: &Topology) -> f64 {
    let (cells, components) = (limits::cells(&topology.shape) as f64, topology.ranks.iter().sum::<usize>());
    let [each, most] = match (topology.nodes.len(), topology.kind) {
        (2, _) if components > Auto::MAX_ENUMERATED_RANK => HIGH_MATRIX,
        (2, _) => MATRIX,
        (_, Kind::Tucker) => TUCKER,
        _ => [TREE[0], TREE[1].max(LARGE_TREE * cells)],
    };
    (each * cells.sqrt() * components as f64).clamp(LEAST, most)
}
