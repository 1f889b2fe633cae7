//! Column problems, and the solvers and chips that answer them.

pub mod factor;
pub mod qpu;
pub mod qubo;
pub mod solve;
pub mod work;
