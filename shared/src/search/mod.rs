//! The searches, the route that picks one, and the driver that runs it.
//!
//! Each search has a folder, and a row in [`route`]. `packed` and `walks` hold what several share.

mod blocks;
mod driver;
mod exact;
pub mod groups;
pub mod lockstep;
mod matrix;
pub mod packed;
pub mod paper;
pub mod population;
mod rectangles;
mod roles;
pub mod route;
mod trees;
mod tucker;
mod walks;

pub(crate) use blocks::patience as patience_of_blocks;
pub(crate) use driver::{
    Budget, Driver, Form, Found, Listener, Loan, Log, LowerRank, Monitor, Plan, Search, SearchInput,
    SharedSolver, SolverClass, Solvers, Terms, Trial, Unheard, reads_on_chip,
};

#[cfg(test)]
mod tests;
