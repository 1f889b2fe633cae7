//! What a network's mistakes cost, and how long its description is.

mod costs;
mod description;
mod fit;

pub(crate) use costs::Costs;
pub(crate) use description::{description_bits, subset_bits};
pub use fit::Fit;

#[cfg(test)]
mod tests;
