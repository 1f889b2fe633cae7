//! A column problem as a HUBO, and a HUBO as a QUBO.
//!
//! With one factor fixed, a column's answer `y` covers a row of pattern `p` when `p & y != 0`.
//! Its errors are then its ones, plus the *net weight* (zeros minus ones) of each covered pattern.

mod batch;
mod hubo;
mod quadratic;

pub use batch::{ColumnBatch, Ties};
pub use hubo::Hubo;
pub use quadratic::{Coupling, Qubo};

/// The highest rank: a pattern has a bit per component, in one word.
pub const MAX_RANK: usize = 64;

#[cfg(test)]
mod tests;
