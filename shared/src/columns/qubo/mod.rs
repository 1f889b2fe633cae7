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

pub use crate::data::limits::MAX_RANK;

#[cfg(test)]
mod tests;
