//! Telling what a run will cost on a QPU, before any of its time is spent.

use std::cell::RefCell;
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use super::fit::Hooks;
use super::{AsData, Control, Estimator};
use crate::columns::qpu::{self, Account, Limits, Properties, Qpu, Samples, SimulatedQpu};
use crate::columns::solve::{Halt, Interrupt, alone};
use crate::data::random::Random;
use crate::data::{Error, text};
use crate::result::Ending;
use crate::settings::{Settings, SolverKind};

/// A rehearsal under a time limit ends after so many seconds, and takes the rest to go at the same pace.
const LONGEST: f64 = 20.0;

/// What a run is likely to cost on a QPU.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub calls: usize,
    pub access_seconds: f64,
    /// The budget would end the run early.
    pub over_budget: bool,
}

impl std::fmt::Display for Estimate {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (calls, time) = (text::counted(self.calls as u64, "call"), text::duration(self.access_seconds));
        let ending = if self.over_budget { ", at which point the budget would end the run" } else { "" };
        write!(formatter, "an estimated {calls} and {time} of QPU time{ending}")
    }
}

impl Estimator {
    /// Rehearses a fit on a simulation of this chip, and counts its calls. Under a time limit, a real chip's
    /// calls take their access time and nothing for queues or the network, so the fit is likely to make fewer.
    pub fn estimate(
        &self,
        data: &impl AsData,
        chip: &dyn Qpu,
        mut control: Control,
    ) -> Result<Estimate, Error> {
        let data = data.as_data()?;
        let request = self.check(data.tensor.shape())?;
        let Settings { time_limit, qpu, solver, .. } = request.settings;
        let (seconds, cancelled) = (&control.clock.start(time_limit), &*control.cancelled);
        let (clock, simulation) = (RunClock { seconds, lead: Mutex::default() }, SimulatedQpu::like(chip));
        let chip: Box<dyn Qpu> = match solver {
            SolverKind::Dwave => Box::new(Timed { simulation, clock: &clock }),
            _ => Box::new(simulation),
        };
        let account = Account::new(chip, qpu, false);
        let hooks = Hooks {
            seconds: &|| clock.seconds(),
            cancelled: &|| cancelled() || time_limit.is_some() && seconds() >= LONGEST,
            on_progress: RefCell::new(&mut *control.on_progress),
            threads: 1,
            pool: None,
            account: Some(&account),
            own_solver: None,
        };
        let ending = alone(hooks.run(&data, &request, self.start.as_ref()))?.document.ending;
        let (log, is_cut_short) = (account.log(), ending == Ending::Cancelled && !cancelled());
        let by_time = time_limit.filter(|_| is_cut_short).map_or(1.0, |limit| limit / clock.seconds());
        let by_budget = qpu.budget.map_or(f64::INFINITY, |budget| budget / log.access_seconds);
        let scale = by_time.min(by_budget).max(1.0);
        Ok(Estimate {
            calls: (scale * log.calls as f64) as usize,
            access_seconds: scale * log.access_seconds,
            over_budget: ending == Ending::Budget || is_cut_short && by_budget < by_time,
        })
    }
}

/// The time that the run itself would have taken so far.
struct RunClock<'a> {
    /// Of the rehearsal.
    seconds: &'a (dyn Fn() -> f64 + Sync),
    lead: Mutex<Lead>,
}

/// How far the run would be ahead of the rehearsal.
#[derive(Default)]
struct Lead {
    seconds: f64,
    /// While a call is simulated, the clock stands still at this.
    held: Option<f64>,
}

impl RunClock<'_> {
    fn lead(&self) -> MutexGuard<'_, Lead> {
        self.lead.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn seconds(&self) -> f64 {
        let lead = self.lead();
        lead.held.unwrap_or_else(|| (self.seconds)() + lead.seconds)
    }
}

/// A simulation whose calls take as long as the chip's would.
struct Timed<'a> {
    simulation: SimulatedQpu,
    clock: &'a RunClock<'a>,
}

impl Qpu for Timed<'_> {
    fn properties(&self) -> &Properties {
        self.simulation.properties()
    }

    fn limits(&self) -> Limits {
        self.simulation.limits()
    }

    fn anneal(
        &mut self,
        request: &qpu::Request,
        random: Random,
        interrupt: &Interrupt,
    ) -> Result<Samples, Halt> {
        let start = self.clock.seconds();
        self.clock.lead().held = Some(start);
        let samples = self.simulation.anneal(request, random, interrupt);
        let end = start + samples.as_ref().map_or(0.0, |samples| samples.access_seconds);
        *self.clock.lead() = Lead { seconds: end - (self.clock.seconds)(), held: None };
        samples
    }
}
