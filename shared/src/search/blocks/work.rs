//! What its steps are [charged](crate::columns::work).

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
/// Packing a cell of a slice.
pub const PACKED_CELL: usize = 1;
