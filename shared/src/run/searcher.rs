//! What every search of a run works with.

use super::monitor::Monitor;
use super::solvers::Solvers;
use super::subject::Subject;
use super::{Request, Settings};
use crate::cost::Costs;
use crate::solve::{Crew, Interrupt};

/// `trees`, `blocks` and `exact` give it their searches, and `fixed` picks one for a plan.
pub(super) struct Searcher<'a, 'q> {
    pub subject: &'a Subject<'a>,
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
            true => Costs::forbidding_false_ones(self.subject.ones),
            false => Costs::weighing(weight),
        }
    }

    /// Books the work of a crew that has finished.
    pub fn dismiss(&mut self, crew: Crew) {
        self.monitor.work += crew.work();
        crew.add_to(&mut self.monitor.solved);
    }
}
