//! The front door: settings and data in, a fitted network out.

mod clock;
mod control;
mod edit;
mod fit;
mod fitted;
mod holdout;
mod input;
mod lineage;
mod options;
mod own_sampler;
mod own_solver;
mod pattern;
mod record;
mod rehearsal;
mod scores;
mod workers;

use std::fmt::Display;

pub use control::Control;
pub use edit::Edit;
pub use fitted::Fitted;
pub use input::AsData;
pub use own_sampler::SamplerCall;
pub use pattern::Pattern;
pub use rehearsal::Estimate;

use crate::columns::qpu::{Chip, QpuSettings};
use crate::data::network::Variant;
use crate::data::sparse::TooLarge;
use crate::data::{Error, limits};
use crate::result::{Report, Start};
use crate::settings::{
    Aim, Constants, Keep, Limits, ModeOrder, Model, Objective, Rank, Ranks, Request, Settings, Share,
    SolverKind, Strategy, Weight,
};

/// The settings of a fit. Each means what the option of `boolweave decompose` with its name does.
///
/// Without a network, a rank and a weight, the aim is [`Aim::Auto`], and otherwise it is to rebuild.
/// Unless both the network and the rank are given, the shortest description decides whatever is left
/// out: the network, the rank, the weight and the order of the modes.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Estimator {
    aim: Option<Aim>,
    network: Option<Model>,
    rank: Option<Rank>,
    weight: Option<Weight>,
    mode_order: Option<ModeOrder>,
    no_false_ones: bool,
    holdout: Option<f64>,
    limits: Limits,
    start: Option<Start>,
    keep: Option<Keep>,
    start_densities: Option<[f64; 2]>,
    /// Its network and rank are not read.
    settings: Settings,
}

impl Estimator {
    /// Everything is automatic.
    pub fn new() -> Self {
        Self::default()
    }

    pub fn aim(self, aim: Aim) -> Self {
        Self { aim: Some(aim), ..self }
    }

    /// A [`Model`], or a tree's [`Kind`](crate::network::Kind).
    pub fn network(self, network: impl Into<Model>) -> Self {
        Self { network: Some(network.into()), ..self }
    }

    /// A number, a `Vec` with one for each bond, or [`Rank::Exact`] for the fewest blocks without errors.
    pub fn rank(self, rank: impl Into<Rank>) -> Self {
        Self { rank: Some(rank.into()), ..self }
    }

    /// What a missed one costs, where a false one costs 1: a number, or [`Weight::Auto`].
    pub fn weight(self, weight: impl Into<Weight>) -> Self {
        Self { weight: Some(weight.into()), ..self }
    }

    pub fn mode_order(self, order: ModeOrder) -> Self {
        Self { mode_order: Some(order), ..self }
    }

    /// Never covers a zero, whatever the weight.
    pub fn no_false_ones(self, no_false_ones: bool) -> Self {
        Self { no_false_ones, ..self }
    }

    /// Hides this share of the cells from the search, and tests the network on them.
    pub fn holdout(self, share: f64) -> Self {
        Self { holdout: Some(share), ..self }
    }

    /// Begins from a [`Fitted`], or from what [`Start::read`] gave. Its patterns keep their numbers and names, and
    /// change only where that pays.
    ///
    /// Called first, it also takes over a result's [settings](Report::sequel), which later calls may change.
    pub fn start(self, start: impl Into<Start>) -> Self {
        let start = start.into();
        let taken = start.report().filter(|_| self == Self::new()).map(|report| {
            // These follow the aim, which may yet change.
            let (aim, network, rank, weight) = Default::default();
            Self { aim, network, rank, weight, ..report.sequel().into() }
        });
        Self { start: Some(start), ..taken.unwrap_or(self) }
    }

    /// The start's patterns that change only their rows: [`Keep::All`], or an array of their numbers.
    pub fn keep(self, keep: impl Into<Keep>) -> Self {
        Self { keep: Some(keep.into()), ..self }
    }

    /// The patterns that a row may join.
    pub fn most_per_row(self, patterns: impl Into<Option<usize>>) -> Self {
        Self { limits: Limits { most_per_row: patterns.into(), ..self.limits }, ..self }
    }

    /// The rows that a pattern must have.
    pub fn least_rows(self, rows: impl Into<Option<usize>>) -> Self {
        Self { limits: Limits { least_rows: rows.into(), ..self.limits }, ..self }
    }

    /// Two more columns that no pattern may hold together, by their labels or else their positions from 1.
    pub fn apart(mut self, one: impl Display, other: impl Display) -> Self {
        self.limits.apart.push(format!("{one},{other}"));
        self
    }

    /// All three at once.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The same seed gives the same network, on any machine and any number of threads.
    pub fn seed(self, seed: u64) -> Self {
        Self { settings: Settings { seed, ..self.settings }, ..self }
    }

    /// How long to go on without a gain, as a multiple of the default.
    pub fn effort(self, effort: f64) -> Self {
        Self { settings: Settings { effort, ..self.settings }, ..self }
    }

    /// Searches for so many seconds, whatever the effort.
    pub fn time_limit(self, seconds: impl Into<Option<f64>>) -> Self {
        Self { settings: Settings { time_limit: seconds.into(), ..self.settings }, ..self }
    }

    /// Stops at this many errors, or fewer.
    pub fn stop_at(self, errors: impl Into<Option<u64>>) -> Self {
        Self { settings: Settings { stop_at: errors.into(), ..self.settings }, ..self }
    }

    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { settings: Settings { strategy, ..self.settings }, ..self }
    }

    /// How the paper's strategy splits a train or a Tucker network.
    pub fn variant(self, variant: Variant) -> Self {
        Self { settings: Settings { variant, ..self.settings }, ..self }
    }

    /// The numbers of starts and iterations in the paper's strategy.
    pub fn paper(self, paper: Constants) -> Self {
        Self { settings: Settings { paper, ..self.settings }, ..self }
    }

    /// The range from which each random start of the paper's strategy draws its share of ones: 0.1 to 0.9.
    pub fn start_densities(self, low: f64, high: f64) -> Self {
        Self { start_densities: Some([low, high]), ..self }
    }

    /// [`SolverKind::Dwave`] also needs a [`Control::qpu`].
    pub fn solver(self, solver: SolverKind) -> Self {
        Self { settings: Settings { solver, ..self.settings }, ..self }
    }

    /// For each QUBO. By default, they go by the rank.
    pub fn reads(self, reads: impl Into<Option<usize>>) -> Self {
        Self { settings: Settings { reads: reads.into(), ..self.settings }, ..self }
    }

    /// For each read of simulated annealing.
    pub fn sweeps(self, sweeps: usize) -> Self {
        Self { settings: Settings { sweeps, ..self.settings }, ..self }
    }

    /// The chip that [`SolverKind::QpuSim`] simulates.
    pub fn chip(self, chip: Chip) -> Self {
        Self { settings: Settings { chip, ..self.settings }, ..self }
    }

    /// How a chip anneals, and its budget.
    pub fn annealing(self, qpu: QpuSettings) -> Self {
        Self { settings: Settings { qpu, ..self.settings }, ..self }
    }

    /// Checks the settings for a tensor of this shape, and gives them as a result or a job would hold them.
    pub fn check(&self, shape: &[usize]) -> Result<Request, Error> {
        let earlier = self.start.as_ref().and_then(Start::report).map(Report::sequel);
        let earlier =
            earlier.filter(|earlier| self.aim.is_none_or(|aim| [earlier.aim, Aim::Auto].contains(&aim)));
        let network = self.network.or(earlier.as_ref().map(|earlier| earlier.model));
        let rank = self.rank.clone().or(earlier.as_ref().map(Request::rank));
        let weight = self.weight.or(earlier.as_ref().map(|earlier| earlier.objective.weight));
        let mut request = Request::from(self.settings.clone());
        (request.limits, request.keep) = (self.limits.clone(), self.keep.clone());
        request.start_densities = self.start_densities;
        request.model = network.unwrap_or(Model::Auto);
        request.set_rank(rank.clone().unwrap_or(Rank::Settings(Ranks::Auto)));
        let is_bare = network.is_none() && rank.is_none() && weight.is_none();
        request.aim = self.aim.unwrap_or(if is_bare { Aim::Auto } else { Aim::Rebuild });
        let is_open = request.model == Model::Auto || rank.is_none() || request.aim != Aim::Rebuild;
        let usual = if is_open { Objective::AUTOMATIC } else { Objective::default() };
        let holdout = self.holdout.map(Share::try_from).transpose();
        request.objective = Objective {
            weight: weight.unwrap_or(usual.weight),
            mode_order: self.mode_order.unwrap_or(usual.mode_order),
            no_false_ones: self.no_false_ones,
            holdout: holdout.map_err(|fault| Error::Settings(fault.into()))?,
        };
        if let Some(earlier) = earlier.filter(|_| self.aim.is_none_or(|aim| aim == Aim::Auto)) {
            request.aim = request.setting_to_rebuild().map_or(earlier.aim, |_| Aim::Rebuild);
        }
        limits::check_sparse_shape(shape).map_err(Error::Data)?;
        let is_too_large = request.model.tree().is_some() && TooLarge::check(shape).is_err();
        request.validate(shape).map_err(if is_too_large { Error::TooLarge } else { Error::Settings })?;
        Ok(request)
    }
}

/// The settings of a stored result, a link or a job.
impl From<Request> for Estimator {
    fn from(request: Request) -> Self {
        let Objective { weight, no_false_ones, mode_order, holdout } = request.objective;
        Self {
            aim: Some(request.aim),
            network: Some(request.model),
            rank: Some(request.rank()),
            weight: Some(weight),
            mode_order: Some(mode_order),
            no_false_ones,
            holdout: holdout.map(Share::get),
            limits: request.limits,
            start: None,
            keep: request.keep,
            start_densities: request.start_densities,
            settings: request.settings,
        }
    }
}

impl From<&Fitted> for Start {
    fn from(fitted: &Fitted) -> Self {
        fitted.report().clone().into()
    }
}

#[cfg(test)]
mod tests;
