//! Setting the driver up for one fit.

use std::cell::RefCell;

use super::control::OnProgress;
use super::holdout::HiddenCells;
use super::record::Recorder;
use super::{AsData, Control, Estimator, Fitted, clock};
use crate::columns::qpu::{Account, SimulatedQpu};
use crate::columns::solve::{Interrupt, Pool, alone};
use crate::data::{Data, Error};
use crate::result::{Input, Report, Start};
use crate::search::{Driver, Monitor, SearchInput, SharedSolver, Solvers, Terms};
use crate::select;
use crate::settings::{Request, SolverKind};

impl Estimator {
    /// Finds a network for an array, or for what [`formats::open`](crate::formats::open) gave.
    pub fn fit(&self, data: &impl AsData) -> Result<Fitted, Error> {
        self.fit_with(data, Control::new())
    }

    /// As [`fit`](Self::fit). Once it has begun, it gives its best network even if it is cancelled or its solver
    /// fails, and [`Fitted::ending`] says why it stopped.
    pub fn fit_with(&self, data: &impl AsData, control: Control) -> Result<Fitted, Error> {
        alone(self.fit_in(None, data, control))
    }

    /// As [`fit_with`](Self::fit_with), for workers that share no memory. Each must call this with the same settings
    /// and data. The first then gets what it would have found alone, and should end the others. Under a time limit,
    /// no other's clock may be ahead of its own. If a worker is lost, the fit ends as if its solver had failed.
    pub async fn fit_in(
        &self,
        pool: Option<&dyn Pool>,
        data: &impl AsData,
        control: Control<'_>,
    ) -> Result<Fitted, Error> {
        let data = data.as_data()?;
        Ok(Fitted::from(self.find_in(pool, &data, control).await?)
            .compared_with(&data, self.settings.time_limit))
    }

    /// As [`check`](Self::check), and also that the start and the limits suit the data's labels.
    pub fn check_with(&self, data: &Data) -> Result<Request, Error> {
        let request = self.check(data.tensor.shape())?;
        Terms::new(&request, self.start.as_ref(), data).map(|_| request)
    }

    /// The result before its patterns are compared with the data.
    pub(crate) fn find(&self, data: &Data, control: Control) -> Result<Report, Error> {
        alone(self.find_in(None, data, control))
    }

    async fn find_in(
        &self,
        pool: Option<&dyn Pool>,
        data: &Data<'_>,
        mut control: Control<'_>,
    ) -> Result<Report, Error> {
        let request = &self.check(data.tensor.shape())?;
        let (settings, own) = (&request.settings, control.solver);
        let refuse = |why: &str| Err(Error::Settings(why.into()));
        let qpu = match (settings.solver, control.qpu) {
            _ if own.is_some() && request.exact => {
                return refuse("the rank exact has no column problems for a solver of your own");
            }
            (solver, _) if own.is_some() || !solver.uses_qpu() => None,
            (SolverKind::Dwave, None) => {
                return refuse("D-Wave is reached only through the command line or a server");
            }
            (_, qpu) => Some(qpu.unwrap_or_else(|| Box::new(SimulatedQpu::new(settings.chip)))),
        };
        let account = qpu.map(|qpu| Account::new(qpu, settings.qpu, false));
        let hooks = Hooks {
            seconds: &control.clock.start(settings.time_limit),
            cancelled: &*control.cancelled,
            on_progress: RefCell::new(&mut *control.on_progress),
            threads: control.threads,
            pool: pool.map(|pool| pool as _),
            account: account.as_ref(),
            own_solver: own.as_deref().map(|own| own as _),
        };
        hooks.run(data, request, self.start.as_ref()).await
    }
}

/// A [`Control`] whose fit has begun.
pub(super) struct Hooks<'a, 'q> {
    pub seconds: &'a (dyn Fn() -> f64 + Sync),
    pub cancelled: &'a Interrupt<'a>,
    pub on_progress: RefCell<&'a mut OnProgress<'a>>,
    pub threads: usize,
    pub pool: Option<&'a dyn Pool>,
    pub account: Option<&'a Account<'q>>,
    pub own_solver: Option<&'a dyn SharedSolver>,
}

impl Hooks<'_, '_> {
    pub async fn run(
        &self,
        data: &Data<'_>,
        request: &Request,
        start: Option<&Start>,
    ) -> Result<Report, Error> {
        let (&Self { seconds, cancelled, threads, pool, .. }, settings) = (self, &request.settings);
        let hidden = HiddenCells::new(data, request).map_err(Error::TooLarge)?;
        let terms = Terms::new(request, start, data)?;
        let seen = hidden.as_ref().map_or(&data.tensor, |hidden| &hidden.seen);
        let input = &SearchInput::new(data, seen, terms.as_ref());
        let interrupt = &|| cancelled() || settings.time_limit.is_some_and(|limit| seconds() >= limit);
        let limit = settings.time_limit.filter(|_| input.form.listed > clock::ALWAYS_TIDIED);
        let overdue = &|| limit.is_some_and(|limit| seconds() >= clock::overtime(limit, clock::TIDYING));
        let shared = self.own_solver.or(self.account.map(|account| account as _));
        let recorder = Recorder {
            input,
            summary: Input::of(data),
            request,
            start,
            overdue,
            hooks: self,
            hidden: hidden.as_ref(),
        };
        let (solvers, monitor) = (
            Solvers { settings, threads, pool, shared, interrupt },
            Monitor::new(&recorder, settings.time_limit),
        );
        let mut driver = Driver { input, request, overdue, solvers, monitor };
        let found = select::best(&mut driver).await?;
        recorder.finish(found, &driver.monitor.log)
    }
}
