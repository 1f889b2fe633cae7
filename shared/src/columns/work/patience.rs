//! The work without a gain after which a search of the default effort ends.
//!
//! Each is about the least at which `make bench ARGS=planted` and the corpus's scorers hold.

/// However the gains trickle in, a search ends after this many times its patience.
pub const LONGEST: f64 = 4.0;

/// For each component and the root of the cells, and at most.
const MATRIX: [f64; 2] = [2e5, 5e8];
/// Above this rank, a matrix is also searched for rectangles, whose coolings are long.
const HIGH_RANK: usize = crate::columns::solve::Auto::MAX_ENUMERATED_RANK;
const HIGH_MATRIX: [f64; 2] = [2e5, 1.5e9];
const TREE: [f64; 2] = [5e4, 5e8];
/// A Tucker core can be nearly as large as the input, which makes each of its kicks dear.
const TUCKER: [f64; 2] = [8e4, 2e9];
const LEAST_FOR_PACKED: f64 = 4e7;
/// For each cell, so that the largest trains and hierarchies still get some hundreds of sweeps.
const LARGE_TREE: f64 = 4.0;

/// A part in this many of the lane's work, and at most: a longer step would keep other threads waiting.
const STARTS: [u64; 2] = [8, 40_000_000];

/// At rank 1, and for each index of each listed cell.
const BLOCKS: [f64; 2] = [3e7, 30.0];
/// Indices beyond this many count half: they no longer fit a cache, so the same work takes longer.
const CACHED_INDICES: f64 = 2e6;

/// In any case, and for each one that is left to cover.
const EXACT: [f64; 2] = [3e8, 1e4];
const MOST_FOR_EXACT: f64 = 4e9;
/// A pass that shrinks an exact cover's problem gets this much, and this much for each one that it removes.
const SHRINKING: [u64; 2] = [50_000_000, 2_000];

/// On a QPU, the calls that a search makes once it has settled. A train gets stuck far more often than a hierarchy.
pub const HIERARCHY_CALLS: f64 = 80.0;
pub const TUCKER_CALLS: f64 = 150.0;
pub const MATRIX_CALLS: f64 = 130.0;
pub const TRAIN_CALLS: f64 = 480.0;
const MOST_CALLS: f64 = 480.0;
/// Those are for modes of up to this many indices in all, and for calls of this many problems.
const FEW_INDICES: f64 = 64.0;
const SLOTS: f64 = 276.0;
/// Looking a problem up takes about this many times the work of enumerating its answers.
pub const WORK_ON_QPU: f64 = 20.0;

/// A larger call saves less than in proportion, since each kick still takes several calls in a row.
pub fn of_calls(calls: f64, indices: usize, slots: usize) -> f64 {
    (calls * ((indices as f64 / FEW_INDICES).max(1.0) * SLOTS / slots as f64).sqrt()).min(MOST_CALLS)
}

/// For the tries at one factorization within a tree, in a lane that has done this much.
pub fn of_starts(work: u64) -> u64 {
    (work / STARTS[0]).min(STARTS[1])
}

pub fn of_matrix(cells: f64, rank: usize) -> f64 {
    packed(if rank > HIGH_RANK { HIGH_MATRIX } else { MATRIX }, cells, rank)
}

/// `components` are those of all bonds together.
pub fn of_tree(cells: f64, components: usize) -> f64 {
    packed([TREE[0], TREE[1].max(LARGE_TREE * cells)], cells, components)
}

pub fn of_tucker(cells: f64, components: usize) -> f64 {
    packed(TUCKER, cells, components)
}

fn packed([each, most]: [f64; 2], cells: f64, components: usize) -> f64 {
    (each * cells.sqrt() * components as f64).clamp(LEAST_FOR_PACKED, most)
}

/// `indices` are the listed cells times the order.
pub fn of_blocks(indices: f64, rank: usize) -> f64 {
    let indices = indices.min((indices + CACHED_INDICES) / 2.0);
    (BLOCKS[0] + BLOCKS[1] * indices) * (rank as f64).sqrt()
}

pub fn of_exact(ones: usize) -> f64 {
    (EXACT[0] + EXACT[1] * ones as f64).min(MOST_FOR_EXACT)
}

pub fn of_shrinking(removed: usize) -> u64 {
    SHRINKING[0] + SHRINKING[1] * removed as u64
}
