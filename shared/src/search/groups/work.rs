//! What the steps of a search for groups are charged, in [the usual units](crate::columns::work).

/// Looking at a listed cell, and refitting its weight.
pub const CELL: usize = 3;
pub const REFIT: usize = 12;
/// For each mode of a cell that is put into new observations.
pub const INDEXING: usize = 10;
/// A cell in one round of a shuffle.
pub const TRADE: usize = 10;
/// A node that looks for a better community, and each of its links.
pub const NODE: usize = 30;
pub const LINK: usize = 4;
/// A row of a block in one step, with its logarithms.
pub const ROW: usize = 30;
