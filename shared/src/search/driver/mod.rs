//! What every search of a run works with.

mod blocks;
mod exact;
pub mod input;
pub mod monitor;
pub mod pace;
pub mod plan;
pub mod solvers;

use crate::columns::solve::{Crew, Interrupt};
use crate::data::cost::Costs;
use crate::settings::{Request, Settings};
use input::SearchInput;
use monitor::Monitor;
use solvers::Solvers;

/// `trees`, `blocks` and `exact` give it their searches, and `fixed` picks one for a plan.
pub(crate) struct Searcher<'a, 'q> {
    pub input: &'a SearchInput<'a>,
    pub request: &'a Request,
    /// What a result needs, even after a cancel or at the time limit, goes on until this.
    pub overdue: &'a Interrupt<'a>,
    pub solvers: Solvers<'a, 'q>,
    pub monitor: Monitor<'a, 'q>,
}

impl<'a> Searcher<'a, '_> {
    pub fn settings(&self) -> &'a Settings {
        &self.request.settings
    }

    pub fn costs(&self, weight: f64) -> Costs {
        match self.request.objective.no_false_ones {
            true => Costs::forbidding_false_ones(self.input.ones),
            false => Costs::weighing(weight),
        }
    }

    /// Books the work of a crew that has finished.
    pub fn dismiss(&mut self, crew: Crew) {
        self.monitor.work += crew.work();
        crew.add_to(&mut self.monitor.solved);
    }
}
