//! The paper's strategy.

pub mod alternation;
mod cuts;
pub mod nndsvd;
pub mod top_down;
