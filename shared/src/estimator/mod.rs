//! Settings in, progress and a result out.

mod holdout;
mod record;
mod rehearsal;

use holdout::HiddenCells;
use record::Recorder;
pub use rehearsal::{Estimate, estimate, rehearse};

use crate::columns::qpu::{Account, Qpu, SimulatedQpu};
use crate::data::{Data, Dataset};
use crate::result::clock::{self, Clocked};
use crate::result::{Document, Input, Observer, Report};
use crate::search::{Driver, Monitor, SearchInput, Solvers};
use crate::select;
use crate::settings::{Request, Settings, SolverKind};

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

/// As [`analyse`], for a tree at weight 1.
pub fn decompose(dataset: &Dataset, settings: &Settings, host: Host) -> Result<Document, InvalidSettings> {
    settings.validate(dataset.cells.shape()).map_err(InvalidSettings)?;
    Ok(analyse(&dataset.into(), &settings.clone().into(), host)?.document)
}

/// Finds a network for some data. Once begun, a run always gives its best network, and
/// [`Document::ending`] says why it stopped.
pub fn analyse(data: &Data, request: &Request, host: Host) -> Result<Report, InvalidSettings> {
    let settings = &request.settings;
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
    run(data, request, &Clocked::new(host.observer, settings.time_limit), host.threads, account.as_ref())
}

fn run(
    data: &Data,
    request: &Request,
    observer: &dyn Observer,
    threads: usize,
    account: Option<&Account>,
) -> Result<Report, InvalidSettings> {
    let settings = &request.settings;
    request.validate(data.tensor.shape()).map_err(InvalidSettings)?;
    let hidden = HiddenCells::new(data, request).map_err(InvalidSettings)?;
    let interrupt =
        || observer.cancelled() || settings.time_limit.is_some_and(|limit| observer.seconds() >= limit);
    let input = &SearchInput::new(hidden.as_ref().map_or(&data.tensor, |hidden| &hidden.seen));
    let limit = settings.time_limit.filter(|_| input.form.listed > clock::ALWAYS_TIDIED);
    let overdue = || limit.is_some_and(|limit| observer.seconds() >= clock::overtime(limit, clock::TIDYING));
    let recorder =
        Recorder { data, input: Input::of(data), request, observer, account, hidden: hidden.as_ref() };
    let solvers =
        Solvers { settings, threads, shared: account.map(|account| account as _), interrupt: &interrupt };
    let monitor = Monitor::new(&recorder, settings.time_limit);
    let mut driver = Driver { input, request, overdue: &overdue, solvers, monitor };
    let found = select::best(&mut driver).map_err(|error| InvalidSettings(error.to_string()))?;
    Ok(recorder.finish(found, &driver.monitor.log))
}

#[cfg(test)]
mod tests;
