//! Column solvers, behind one trait.
//!
//! [`Exact`] and [`Auto`] work on the column problems themselves. The others are [`Sampler`]s of
//! QUBOs, which [`Sampled`] turns into solvers.

mod anneal;
mod auto;
mod crew;
mod descent;
mod exact;
mod flips;
mod joined;
mod meter;
mod pool;
mod resumable;
mod sampled;
mod shift;

pub use anneal::{Annealer, Landscape, Schedule};
pub use auto::Auto;
pub use crew::Crew;
pub(crate) use crew::Round;
pub use descent::{SteepestDescent, Tabu};
pub use exact::Exact;
pub use joined::Joined;
pub(crate) use meter::go_on;
pub use meter::{Halt, Interrupt, Meter, Method, Tally};
pub use pool::Pool;
pub(crate) use pool::alone;
pub(crate) use resumable::ResumableStep;
pub use sampled::{Sampled, Sampler, reads_for_rank};

use super::qubo::ColumnBatch;
use super::work;
use crate::data::random::Random;

/// Finds, for each column of each batch, an answer of low cost.
pub trait ColumnSolver: Send {
    /// One list of answers per batch. Batches that arrive together may share a QPU call.
    fn solve(&mut self, batches: &[ColumnBatch], meter: &mut Meter) -> Result<Vec<Vec<u64>>, Halt>;

    /// From now on, the solver may return a problem's incumbent and leave the problem for later.
    fn postpone(&mut self) {}

    /// Solves the postponed problems, so that asking again gets their answers. False if there were none.
    fn catch_up(&mut self, _meter: &mut Meter) -> Result<bool, Halt> {
        Ok(false)
    }
}

/// What one thread of a search works with.
pub struct Context<'a> {
    pub solver: Box<dyn ColumnSolver + 'a>,
    pub meter: Meter<'a>,
}

impl<'a> Context<'a> {
    pub fn new(solver: impl ColumnSolver + 'a, seed: u64) -> Self {
        Self { solver: Box::new(solver), meter: Meter::new(Random::new(seed), &|| false) }
    }

    pub fn solve_all(&mut self, batches: &[ColumnBatch]) -> Result<Vec<Vec<u64>>, Halt> {
        self.meter.spend(batches.iter().map(|batch| work::BATCH + batch.weights.len()).sum())?;
        self.solver.solve(batches, &mut self.meter)
    }

    pub fn solve(&mut self, batch: &ColumnBatch) -> Result<Vec<u64>, Halt> {
        Ok(self.solve_all(std::slice::from_ref(batch))?.swap_remove(0))
    }

    pub fn random(&mut self) -> &mut Random {
        &mut self.meter.random
    }
}

#[cfg(test)]
mod conformance;
