//! What its steps are [charged](crate::columns::work).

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
