//! What each step is charged, and how long each search goes on.
//!
//! Effort is counted in work, so that a run does not depend on the machine's speed. A unit is meant
//! to take about a nanosecond on one core. Each charge is a step's time in a profile, over the times
//! that it ran, rounded; `make bench ARGS=work` prints what a unit takes in each search. Charges decide
//! where a search ends, so changing one changes the network that a seed gives under refinement.

pub mod patience;

// Solvers.

/// Handing over a batch. Whoever built it also touched each weight about once, for a unit each.
pub const BATCH: usize = 200;
/// Enumerating a vector of columns: the set-up, and the steps on its table in one unit.
pub const ENUMERATION: usize = 20;
pub const TABLE_STEPS: usize = 8;
/// Passes over that table, besides one for each bit.
pub const TABLE_PASSES: usize = 4;
/// A term in one step of a walk: of 16 columns together, and of one alone.
pub const FLIP_TERM: usize = 2;
pub const LONE_FLIP_TERM: usize = 4;
/// Turning a column into a HUBO and looking it up, and each pattern in it.
pub const HUBO: usize = 150;
pub const HUBO_PATTERN: usize = 30;
/// Reading a sample back, and turning a term into a QUBO's.
pub const READ: usize = 8;
pub const QUBO_TERM: usize = 100;
/// A variable of 64 anneals in one sweep, besides a unit for each coupler.
pub const SWEPT_VARIABLE: usize = 4;
/// A flip of a descent, and each variable that it then looks at.
pub const DESCENT_FLIP: usize = 10;
pub const DESCENT_VARIABLE: usize = 2;

// Matrices on packed bits.

/// Counting by adding: the cells in one unit, and each line.
pub const ADDED_CELLS: u64 = 12;
pub const ADDED_LINE: u64 = 4;
/// Counting by popcounts: the cells in one unit, for each pattern.
pub const POPCOUNT_CELLS: u64 = 1024;
/// Counting a weighted matrix: the cells in one unit, and each line.
pub const WEIGHTED_CELLS: usize = 4;
pub const WEIGHTED_LINE: usize = 2;
/// A sweep of the heat bath, and a tile in it for each component.
pub const HEAT_SWEEP: u64 = 300;
pub const HEAT_TILE: u64 = 2;
/// Making a child: each line, and each line again for a component that is replaced.
pub const CHILD_LINE: usize = 30;
pub const RESEEDED_LINE: usize = 4;
/// Looking at a row for a greedy cover, besides a unit for each word.
pub const COVER_ROW: usize = 4;
/// A cell of an unfolding that is sampled to rank the orders of the modes.
pub const SAMPLED_CELL: usize = 3;

// Rectangles on packed bits.

/// Replacing a rectangle, and each word whose counts change.
pub const RECTANGLE: usize = 120;
pub const COUNTED_WORD: usize = 12;
/// Choosing one side, each column that it looks over, and each word that it reads or weighs by row.
pub const SIDE: usize = 200;
pub const SCANNED_COLUMN: usize = 3;
pub const READ_WORD: usize = 3;
pub const WEIGHED_WORD: usize = 6;
/// A rectangle that is looked over for the weakest.
pub const RECTANGLE_GLANCE: usize = 5;

// Trees.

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

// Blocks on lists of ones.

/// A move, and each block that it looks over.
pub const BLOCK_MOVE: usize = 100;
pub const BLOCK_GLANCE: usize = 8;
/// Counting over a face, a slice in it, each index of a cell in that, and an index that is found.
pub const FACE: usize = 700;
pub const FACE_SLICE: usize = 30;
pub const FACE_ENTRY: usize = 2;
pub const FACE_INDEX: usize = 16;
/// Hashing one pattern.
pub const REGION: usize = 20;
/// Reading which rivals hold a member of a block.
pub const RIVAL_MEMBER: usize = 4;
/// Setting up one index's column problem, and reading it back.
pub const BLOCK_COLUMN: usize = 200;

// Exact covers.

/// Finding a fibre, and each cell that is scanned in it.
pub const FIBRE: usize = 40;
pub const LINK: usize = 2;
/// An index of a cell near the anchor, each time that those are counted.
pub const NEAR_CELL: usize = 6;
/// Sorting an index of a cell into its fibre.
pub const SUPPORT_INDEX: u64 = 100;
/// A step towards a smaller cover, besides a unit for each block and each uncovered one.
pub const COVER_STEP: usize = 300;
