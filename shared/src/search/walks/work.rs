//! What its steps are [charged](crate::columns::work).

/// Fitting one node of a train or a hierarchy, besides a unit for each weight outside it.
pub const FORK_STEP: usize = 500;
/// A pass over a core, and each of its cells.
pub const CORE_PASS: usize = 300;
pub const CORE_CELL: usize = 4;
/// Summing a line into a slice of a core, and the weights in one unit.
pub const SUMMED_LINE: u64 = 15;
pub const SUMMED_WEIGHTS: u64 = 6;
/// Fitting a Tucker network's leaf: the set-up, each cell of the core, and the cells multiplied out in one unit.
pub const LEAF: u64 = 600;
pub const LEAF_CORE_CELL: u64 = 6;
pub const MULTIPLIED_CELLS: u64 = 8;
/// The cells of a slab of a cover in one unit.
pub const SLAB_CELLS: u64 = 64;
/// Grouping a column of an unfolding with its equals.
pub const MERGED_COLUMN: u64 = 16;
/// Copying a cell into the sample that a split anneals.
pub const SAMPLED_CELL: usize = 5;
