//! Boolean tensors and matrices, packed 64 cells to a word.

mod cells;
mod matrix;
mod permute;
mod tensor;
mod unfolding;
pub mod words;

pub use cells::Cells;
pub use matrix::BitMatrix;
pub use tensor::BitTensor;

#[cfg(test)]
mod tests;
