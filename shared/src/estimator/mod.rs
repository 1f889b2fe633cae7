//! Settings in, progress and a result out.

mod rehearsal;

pub use rehearsal::{Estimate, estimate, rehearse};

use crate::columns::qpu::{Account, Qpu, SimulatedQpu};
use crate::data::network::Kind;
use crate::data::{Data, Dataset};
use crate::result::clock::{self, Clocked};
use crate::result::holdout::HiddenCells;
use crate::result::{Document, Observer, Report};
use crate::search::driver::Searcher;
use crate::search::driver::input::SearchInput;
use crate::search::driver::monitor::Monitor;
use crate::search::driver::plan::{Budget, Plan};
use crate::search::driver::solvers::Solvers;
use crate::select;
use crate::settings::{Model, Rank, Ranks, Request, Settings, SolverKind, Weight};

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
    let (settings, order) = (&request.settings, data.tensor.shape().len());
    request.validate(data.tensor.shape()).map_err(InvalidSettings)?;
    let hidden = HiddenCells::new(data, request).map_err(InvalidSettings)?;
    let interrupt =
        || observer.cancelled() || settings.time_limit.is_some_and(|limit| observer.seconds() >= limit);
    let input = &SearchInput::new(hidden.as_ref().map_or(&data.tensor, |hidden| &hidden.seen));
    let limit = settings.time_limit.filter(|_| input.listed > clock::ALWAYS_TIDIED);
    let overdue = || limit.is_some_and(|limit| observer.seconds() >= clock::overtime(limit, clock::TIDYING));
    let mut searcher = Searcher {
        input,
        request,
        overdue: &overdue,
        solvers: Solvers { settings, threads, account, interrupt: &interrupt },
        monitor: Monitor::new(data, request, observer, account, hidden.as_ref()),
    };
    let plan = Plan {
        tree: match request.model {
            Model::Auto | Model::Cp | Model::Tree(Kind::Matrix) => None,
            Model::Tree(kind) => Some(kind),
        },
        ranks: settings.rank.clone(),
        order: (0..order).collect(),
        weight: if let Weight::Fixed(weight) = request.objective.weight { weight } else { 1.0 },
    };

    let chooses = request.model == Model::Auto
        || plan.ranks == Ranks::Auto
        || request.objective.chooses_weight()
        || plan.chooses_order(request);
    let found = if request.rank() == Rank::Exact {
        searcher.find_exact(&Plan { weight: 1.0, ..plan }, Budget::whole_run(settings))
    } else if chooses {
        select::choose(&mut searcher, plan)
    } else {
        searcher.find(&plan, Budget::whole_run(settings))
    };
    Ok(searcher.monitor.finish(found.map_err(InvalidSettings)?))
}

#[cfg(test)]
mod tests;
