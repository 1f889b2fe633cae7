//! What its steps are [charged](crate::columns::work).

/// A sweep of the heat bath, and a tile in it for each component.
pub const HEAT_SWEEP: u64 = 300;
pub const HEAT_TILE: u64 = 2;
/// Making a child: each line, and each line again for a component that is replaced.
pub const CHILD_LINE: usize = 30;
pub const RESEEDED_LINE: usize = 4;
/// Looking at a row for a greedy cover, besides a unit for each word.
pub const COVER_ROW: usize = 4;
