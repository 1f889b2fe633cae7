//! What its steps are [charged](crate::columns::work).

/// Finding a fibre, and each cell that is scanned in it.
pub const FIBRE: usize = 40;
pub const LINK: usize = 2;
/// An index of a cell near the anchor, each time that those are counted.
pub const NEAR_CELL: usize = 6;
/// Sorting an index of a cell into its fibre.
pub const SUPPORT_INDEX: u64 = 100;
/// A step towards a smaller cover, besides a unit for each block and each uncovered one.
pub const COVER_STEP: usize = 300;
