//! The data types: tensors with their modes and labels, networks, and what a network's mistakes cost.

pub mod bits;
pub mod blocks;
pub mod cost;
mod dataset;
mod descriptor;
mod error;
pub(crate) mod halves;
pub mod limits;
pub mod network;
pub mod nouns;
pub mod random;
pub mod recipe;
pub mod reconstruction;
pub mod simd;
pub mod sparse;
pub mod text;
pub mod totals;

pub(crate) use dataset::question;
pub use dataset::{Data, Dataset, Mode};
pub(crate) use descriptor::Descriptor;
pub use error::Error;
pub use reconstruction::Reconstruction;
