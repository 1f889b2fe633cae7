//! A client for D-Wave's Solver API, and a [`shared::qpu::Qpu`] on top of it.

mod client;
pub mod coding;
mod config;
mod fault;
mod qpu;
mod solver;

pub use client::Client;
pub use config::Config;
pub use fault::Fault;
pub use qpu::{DwaveQpu, Journal, Unrecorded};
pub use solver::Solver;
