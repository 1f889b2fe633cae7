//! Quantum annealers: their graphs, many problems packed on one, and a simulated chip.

mod graph;
mod lattice;
mod limits;
mod log;
mod pack;
mod parallel;
mod physical;
mod properties;
mod reads;
mod simulated;
mod timing;

pub use graph::Graph;
pub use lattice::{Chip, Lattice, Segment};
pub use limits::Limits;
pub use log::{Call, ChipPicture, QpuLog, QpuUse};
pub use pack::{Embedding, Packing};
pub use parallel::{Account, Parallel};
pub use physical::Ising;
pub use properties::Properties;
pub(crate) use reads::reads_to_refine;
use serde::{Deserialize, Serialize};
pub use simulated::SimulatedQpu;
pub use timing::Timing;

use super::solve::{Halt, Interrupt};
use crate::data::bits::BitMatrix;
use crate::data::random::Random;

/// A chip that anneals one physical problem per call.
pub trait Qpu: Send {
    fn properties(&self) -> &Properties;

    fn anneal(&mut self, request: &Request, random: Random, interrupt: &Interrupt) -> Result<Samples, Halt>;

    fn limits(&self) -> Limits {
        Limits::plain(self.properties())
    }

    /// If the call that has just failed did reach the chip, the seconds that it may be charged.
    fn forfeited_seconds(&self) -> Option<f64> {
        None
    }
}

impl<Q: Qpu + ?Sized> Qpu for &mut Q {
    fn properties(&self) -> &Properties {
        (**self).properties()
    }

    fn anneal(&mut self, request: &Request, random: Random, interrupt: &Interrupt) -> Result<Samples, Halt> {
        (**self).anneal(request, random, interrupt)
    }

    fn limits(&self) -> Limits {
        (**self).limits()
    }

    fn forfeited_seconds(&self) -> Option<f64> {
        (**self).forfeited_seconds()
    }
}

pub struct Request<'a> {
    pub problem: &'a Ising,
    pub reads: usize,
    pub anneal_microseconds: f64,
}

pub struct Samples {
    /// A row for each qubit of the problem, in its order, and a column per distinct read. 1 is spin up.
    pub states: BitMatrix,
    pub occurrences: Vec<u32>,
    pub access_seconds: f64,
}

/// The defaults are the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct QpuSettings {
    pub anneal_microseconds: f64,
    /// The prefactor of uniform torque compensation.
    pub chain_strength: f64,
    /// Whether a broken chain takes its majority's value, or spoils its problem's read.
    pub majority_vote: bool,
    /// Whether problems go to random slots, which evens out a chip's biases.
    pub shuffle_slots: bool,
    /// The QPU seconds that a run never exceeds.
    pub budget: Option<f64>,
}

impl Default for QpuSettings {
    fn default() -> Self {
        Self {
            anneal_microseconds: 1.0,
            chain_strength: 1.5,
            majority_vote: true,
            shuffle_slots: true,
            budget: None,
        }
    }
}

#[cfg(test)]
mod tests;
