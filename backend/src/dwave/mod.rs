//! A client for D-Wave's Solver API, and a [`shared::qpu::Qpu`] on top of it.

mod choice;
mod client;
pub mod coding;
mod config;
mod connection;
pub(crate) mod deprecations;
mod fault;
mod patience;
mod qpu;
mod solver;

pub use client::Client;
pub use config::{Config, Profile};
pub use fault::Fault;
pub(crate) use qpu::SOLVER_KEY;
pub use qpu::{DwaveQpu, Journal, Unrecorded};
pub use solver::Solver;
