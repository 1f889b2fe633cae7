//! The one driver. Lanes, rounds, patience, work, progress and cooling are here, and in no search.

mod input;
mod monitor;
mod pace;
mod plan;
mod run;
mod schedule;
mod search;
mod solvers;
pub(crate) mod terms;

pub(crate) use input::{Form, SearchInput};
pub(crate) use monitor::{Listener, Log, Monitor, Unheard};
pub(crate) use pace::Pace;
pub(crate) use plan::{Budget, Found, LowerRank, Plan, Trial};
pub(super) use run::Run;
pub(super) use schedule::{Cadence, Cooling, Rounds};
pub(crate) use search::{Search, Status};
pub(crate) use solvers::{Loan, SharedSolver, SolverClass, Solvers, reads_on_chip};
pub(crate) use terms::Terms;

use crate::columns::solve::{Crew, Interrupt};
use crate::settings::{Request, Settings};

/// What all the searches of one fit work with.
pub(crate) struct Driver<'a> {
    pub input: &'a SearchInput<'a>,
    pub request: &'a Request,
    /// What a result needs, even after a cancel or at the time limit, goes on until this.
    pub overdue: &'a Interrupt<'a>,
    pub solvers: Solvers<'a>,
    pub monitor: Monitor<'a>,
}

impl<'a> Driver<'a> {
    pub fn settings(&self) -> &'a Settings {
        &self.request.settings
    }

    /// For searches that only prepare for another. They use the default solver, and show nothing but this stage.
    pub fn aside<'b>(
        &'b self,
        input: &'b SearchInput<'b>,
        request: &'b Request,
        stage: &'static str,
    ) -> Driver<'b> {
        let solvers = Solvers { settings: &request.settings, shared: None, ..self.solvers };
        Driver {
            input,
            request,
            overdue: self.solvers.interrupt,
            solvers,
            monitor: self.monitor.aside(stage),
        }
    }

    /// Books the work of a crew that has finished.
    pub fn dismiss(&mut self, crew: Crew) {
        self.monitor.log.work += crew.work();
        self.monitor.log.longest_path += crew.longest_path();
        crew.add_to(&mut self.monitor.log.solved);
    }
}
