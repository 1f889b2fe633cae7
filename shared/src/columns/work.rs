//! What each step of a solver or a count is charged. Each search has its own charges, in its folder.
//!
//! Effort is counted in work, so that a run does not depend on the machine's speed. A unit is meant
//! to take about a nanosecond on one core. Each charge is a step's time in a profile, over the times
//! that it ran, rounded; `make bench ARGS=work` prints what a unit takes in each search. Charges decide
//! where a search ends, so changing one changes the network that a seed gives under refinement.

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
