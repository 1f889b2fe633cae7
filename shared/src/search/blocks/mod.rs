//! Boolean CP: a tensor as a union of blocks, each the product of a set of indices from every mode.
//!
//! Nothing here touches a zero. The ones of a block are counted from the [`listing`], and its zeros
//! are its volume less its ones, so time and memory follow the ones.

mod candidates;
mod column;
mod cover;
mod editor;
mod face;
mod lines;
mod listing;
mod moves;
mod search;
mod seeds;
mod slices;

pub(crate) use editor::{Aim, Steps};
pub(crate) use listing::Listing;
pub(crate) use search::{BlockSearch, LowerRank};

/// The most blocks whose factors are solved together, and so the rank of a column problem.
pub(crate) const GROUP: usize = 4;

#[cfg(test)]
mod tests;
