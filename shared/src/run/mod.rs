//! Settings in, progress and a result out.

mod auto_rank;
mod document;
mod monitor;
mod settings;
mod solvers;
mod strategies;

pub use document::{Document, Ending, FORMAT, Input, RankTrial, TracePoint};
use monitor::Monitor;
pub use monitor::{Observer, Progress, Unobserved};
use serde::{Deserialize, Serialize};
pub use settings::{Ranks, Settings, SolverKind, Strategy};
use solvers::Solvers;

use crate::formats::Dataset;
use crate::network::Topology;
use crate::qpu::{Account, Properties, Qpu, SimulatedQpu};
use crate::text;

/// What the caller provides. Only the observer's clock and a real QPU's answers affect the result.
pub struct Host<'a> {
    pub observer: &'a dyn Observer,
    pub threads: usize,
    /// Needed for [`SolverKind::Dwave`].
    pub qpu: Option<Box<dyn Qpu + 'a>>,
}

impl<'a> Host<'a> {
    /// One thread, and no QPU.
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self { observer, threads: 1, qpu: None }
    }
}

/// The settings cannot be used, or not with this data.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidSettings(pub String);

/// Finds a network for a dataset. Once begun, a run always gives its best network, and
/// [`Document::ending`] says why it stopped.
pub fn decompose(dataset: &Dataset, settings: &Settings, host: Host) -> Result<Document, InvalidSettings> {
    let qpu = match (settings.solver, host.qpu) {
        (SolverKind::QpuSim, None) => Some(Box::new(SimulatedQpu::new(settings.chip)) as Box<dyn Qpu>),
        (SolverKind::Dwave, None) => {
            return Err(InvalidSettings(
                "D-Wave is reached only through the command line or a server".into(),
            ));
        }
        (solver, qpu) => qpu.filter(|_| solver.uses_qpu()),
    };
    let account = qpu.map(|qpu| Account::new(qpu, settings.qpu, false));
    run(dataset, settings, host.observer, host.threads, account.as_ref())
}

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

/// Rehearses a run for this chip with a classical solver, and counts the calls that it would make.
pub fn estimate(
    dataset: &Dataset,
    settings: &Settings,
    chip: &Properties,
    observer: &dyn Observer,
) -> Result<Estimate, InvalidSettings> {
    let account = Account::new(Box::new(SimulatedQpu::from(chip.clone())), settings.qpu, true);
    let document =
        run(dataset, &Settings { time_limit: None, ..settings.clone() }, observer, 1, Some(&account))?;
    let log = account.log();
    Ok(Estimate {
        calls: log.calls,
        access_seconds: log.access_seconds,
        over_budget: document.ending == Ending::Budget,
    })
}

fn run(
    dataset: &Dataset,
    settings: &Settings,
    observer: &dyn Observer,
    threads: usize,
    account: Option<&Account>,
) -> Result<Document, InvalidSettings> {
    settings.validate(dataset.cells.shape()).map_err(InvalidSettings)?;
    let interrupt =
        || observer.cancelled() || settings.time_limit.is_some_and(|limit| observer.seconds() >= limit);
    let solvers = Solvers { settings, threads, account, interrupt: &interrupt };
    let mut monitor = Monitor::new(dataset, settings, observer, account);
    let outcome = match &settings.rank {
        Ranks::Auto => auto_rank::search(&dataset.cells, &solvers, &mut monitor),
        Ranks::Fixed(ranks) => {
            let topology = Topology::new(settings.network, dataset.cells.shape(), ranks).capped();
            strategies::find(
                &dataset.cells,
                &topology,
                strategies::Brief::whole_run(settings),
                &solvers,
                &mut monitor,
            )
        }
    };
    Ok(monitor.finish(outcome.map_err(InvalidSettings)?))
}

#[cfg(test)]
mod tests;
