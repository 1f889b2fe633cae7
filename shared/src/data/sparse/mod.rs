//! Tensors kept as lists of their ones, and tensors that may be kept either way.

mod cells;
mod indexed;
mod packed;
mod tensor;

pub use cells::SparseCells;
pub(crate) use cells::{coordinates, position};
pub(crate) use indexed::IndexedCells;
pub(crate) use packed::PackedLists;
pub use tensor::{Tensor, TooLarge};
