//! What a run is asked for, as it is stored and sent.

mod choices;
mod limits;
mod objective;
mod paper;
pub mod request;

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

pub use choices::{Aim, ModeOrder, Model, Rank, Share, Weight};
pub use limits::{Keep, Limits};
pub use objective::Objective;
pub use paper::Constants;
pub use request::Request;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray, VariantNames};

use crate::columns::qpu::{Chip, QpuSettings};
use crate::columns::qubo::MAX_RANK;
use crate::columns::solve::Exact;
use crate::data::limits::{check_shape, check_size};
use crate::data::network::{Kind, Topology, Variant};

/// Everything, besides the data, that decides a result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub network: Kind,
    pub rank: Ranks,
    pub variant: Variant,
    pub strategy: Strategy,
    pub solver: SolverKind,
    /// The simulated chip.
    pub chip: Chip,
    pub seed: u64,
    /// How long refinement goes on without a gain, as a multiple of the default.
    pub effort: f64,
    /// Searches for this many seconds, whatever the effort.
    pub time_limit: Option<f64>,
    pub stop_at: Option<u64>,
    /// Per QUBO. By default, the paper's number for the rank, or what refinement needs on a QPU.
    pub reads: Option<usize>,
    /// Per read of simulated annealing.
    pub sweeps: usize,
    /// Joins many QUBOs into one for a classical sampler, as on a chip. Only useful for comparison.
    pub packed: bool,
    pub paper: Constants,
    pub qpu: QpuSettings,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            network: Kind::Tt,
            rank: Ranks::Fixed(vec![3]),
            variant: Variant::Recursive,
            strategy: Strategy::Refine,
            solver: SolverKind::Auto,
            chip: Chip::Pegasus,
            seed: 0,
            effort: 1.0,
            time_limit: None,
            stop_at: None,
            reads: None,
            sweeps: 40,
            packed: false,
            paper: Constants::default(),
            qpu: QpuSettings::default(),
        }
    }
}

impl Settings {
    /// The seconds that a time limit may have.
    pub const TIME_LIMITS: RangeInclusive<f64> = 0.001..=1e7;

    /// The defaults, for a network with one rank on every bond.
    pub fn new(network: Kind, rank: usize) -> Self {
        Self { network, rank: Ranks::Fixed(vec![rank]), ..Self::default() }
    }

    /// Checks the settings, for a tensor of this shape.
    pub fn validate(&self, shape: &[usize]) -> Result<(), String> {
        check_shape(shape)?;
        let order = shape.len();
        if self.network == Kind::Matrix && order != 2 {
            return Err(format!(
                "the data has {order} modes and a matrix has 2; choose the network cp, tt, tucker or ht"
            ));
        }
        self.validate_search()?;
        self.validate_ranks(shape)
    }

    /// Checks all that does not depend on the network.
    pub(crate) fn validate_search(&self) -> Result<(), String> {
        let within = |name: &str, value: Option<f64>, low: f64, high: f64| match value {
            Some(value) if !(low..=high).contains(&value) => {
                Err(format!("{name} must be from {low} to {high}, not {value}"))
            }
            _ => Ok(()),
        };
        let count = |name: &str, value: usize, low: u32, high: u32| {
            within(name, Some(value as f64), low.into(), high.into())
        };
        within("the effort", Some(self.effort), 0.0, 1e6)?;
        within("the time limit", self.time_limit, *Self::TIME_LIMITS.start(), *Self::TIME_LIMITS.end())?;
        within("the annealing time", Some(self.qpu.anneal_microseconds), 0.5, 2000.0)?;
        within("the chain strength", Some(self.qpu.chain_strength), 0.01, 100.0)?;
        within("the QPU budget", self.qpu.budget, 0.0, 1e6)?;
        count("the number of reads", self.reads.unwrap_or(1), 1, 10_000)?;
        count("the number of sweeps", self.sweeps, 1, 100_000)?;
        count("the number of random starts", self.paper.random_starts, 0, 1000)?;
        count("the iterations of a random start", self.paper.start_iterations, 1, 10_000)?;
        count("the patience", self.paper.patience, 1, 10_000)?;
        count("the most iterations", self.paper.max_iterations, 1, 100_000)
    }

    fn validate_ranks(&self, shape: &[usize]) -> Result<(), String> {
        let Ranks::Fixed(ranks) = &self.rank else { return Ok(()) };
        let bonds = self.network.bonds(shape.len());
        if ranks.len() != 1 && ranks.len() != bonds {
            return Err(format!(
                "{} ranks are given, but this network has {bonds} bonds; give one rank, or one for each",
                ranks.len()
            ));
        }
        if let Some(rank) = ranks.iter().find(|rank| !(1..=MAX_RANK).contains(rank)) {
            return Err(format!("a rank must be from 1 to {MAX_RANK}, not {rank}"));
        }
        let topology = Topology::new(self.network, shape, ranks).capped();
        if self.solver == SolverKind::Exact && topology.ranks.iter().any(|&rank| rank > Exact::MAX_RANK) {
            return Err(format!(
                "the exact solver takes ranks up to {}; choose the solver auto",
                Exact::MAX_RANK
            ));
        }
        topology
            .nodes
            .iter()
            .try_for_each(|legs| check_size(&topology.sizes(legs)))
            .map_err(|limit| format!("a node is too large: {limit}"))
    }
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantArray, VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Strategy {
    /// Refines the whole network against the input.
    Refine,
    /// Splits from the top down, and never looks back.
    Paper,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantArray, VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum SolverKind {
    Auto,
    Exact,
    Sa,
    Steepest,
    Tabu,
    QpuSim,
    Dwave,
}

impl Strategy {
    pub fn name(self) -> &'static str {
        match self {
            Self::Refine => "Refinement",
            Self::Paper => "The paper’s strategy",
        }
    }
}

impl SolverKind {
    pub fn uses_qpu(self) -> bool {
        matches!(self, Self::QpuSim | Self::Dwave)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "Automatic",
            Self::Exact => "Exact enumeration",
            Self::Sa => "Simulated annealing",
            Self::Steepest => "Steepest descent",
            Self::Tabu => "Tabu search",
            Self::QpuSim => "Simulated QPU",
            Self::Dwave => "D-Wave QPU",
        }
    }
}

/// In JSON: `3`, `[2, 3, 2]` or `"auto"`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "RanksWire", try_from = "RanksWire")]
pub enum Ranks {
    /// One rank for all bonds, or one for each.
    Fixed(Vec<usize>),
    /// The rank with the shortest description.
    Auto,
}

impl FromStr for Ranks {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case("auto") {
            return Ok(Self::Auto);
        }
        let ranks = text.split(',').map(|rank| rank.trim().parse()).collect::<Result<_, _>>();
        ranks.map(Self::Fixed).map_err(|_| "the rank must be a number, a list such as 2,3,2, or auto".into())
    }
}

impl fmt::Display for Ranks {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Auto => formatter.write_str("auto"),
            Self::Fixed(ranks) => {
                formatter.write_str(&ranks.iter().map(usize::to_string).collect::<Vec<_>>().join(","))
            }
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "the rank must be a number, a list of numbers, or \"auto\"")]
enum RanksWire {
    One(usize),
    Each(Vec<usize>),
    Text(String),
}

impl From<Ranks> for RanksWire {
    fn from(ranks: Ranks) -> Self {
        match ranks {
            Ranks::Fixed(ranks) if ranks.len() == 1 => Self::One(ranks[0]),
            Ranks::Fixed(ranks) => Self::Each(ranks),
            Ranks::Auto => Self::Text("auto".into()),
        }
    }
}

impl TryFrom<RanksWire> for Ranks {
    type Error = String;

    fn try_from(wire: RanksWire) -> Result<Self, String> {
        match wire {
            RanksWire::One(rank) => Ok(Self::Fixed(vec![rank])),
            RanksWire::Each(ranks) => Ok(Self::Fixed(ranks)),
            RanksWire::Text(text) => text.parse(),
        }
    }
}
