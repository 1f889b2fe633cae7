//! What one search is to find, how hard it looks, and what it found.

use crate::columns::solve::Halt;
use crate::columns::work::patience::LONGEST;
use crate::data::cost::Fit;
use crate::data::network::{Kind, Network, Topology};
use crate::settings::{ModeOrder, Model, Ranks, Request, Settings};

/// A request with its choices made.
#[derive(Clone, PartialEq)]
pub(crate) struct Plan {
    /// `None` for the search for blocks.
    pub tree: Option<Kind>,
    /// Only the search for blocks can choose its own.
    pub ranks: Ranks,
    /// The data's axes, as a tree takes them.
    pub order: Vec<usize>,
    pub weight: f64,
}

impl Plan {
    pub fn model(&self) -> Model {
        match self.tree {
            None if self.order.len() > 2 => Model::Cp,
            kind => Model::Tree(kind.unwrap_or(Kind::Matrix)),
        }
    }

    /// The highest of the ranks, if they are fixed.
    pub fn rank(&self) -> Option<usize> {
        match &self.ranks {
            Ranks::Fixed(ranks) => ranks.iter().copied().max(),
            Ranks::Auto => None,
        }
    }

    /// Whether the order of the modes is left open, and makes a difference.
    pub fn chooses_order(&self, request: &Request) -> bool {
        request.objective.mode_order == ModeOrder::Auto
            && self.order.len() > 2
            && matches!(self.tree, Some(Kind::Tt | Kind::Ht))
    }

    pub fn at_rank(&self, rank: usize) -> Self {
        Self { ranks: Ranks::Fixed(vec![rank]), ..self.clone() }
    }

    /// Checks that the limits and the solver allow a tree. Blocks are checked with the request.
    pub fn validate_tree(&self, settings: &Settings, shape: &[usize]) -> Result<(), String> {
        let Some(network) = self.tree else { return Ok(()) };
        Settings { network, rank: self.ranks.clone(), ..settings.clone() }.validate(&self.reordered(shape))
    }

    fn reordered(&self, shape: &[usize]) -> Vec<usize> {
        self.order.iter().map(|&axis| shape[axis]).collect()
    }

    /// For a tree, the topology over the modes in their new order.
    pub fn topology(&self, shape: &[usize]) -> Option<Topology> {
        let (kind, Ranks::Fixed(ranks)) = (self.tree?, &self.ranks) else { return None };
        Some(Topology::new(kind, &self.reordered(shape), ranks).capped())
    }
}

/// How hard to look, and from where.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    /// `None` goes on until interrupted.
    pub effort: Option<f64>,
    /// Ends the search after this much work, even while it gains.
    pub most_work: f64,
    /// The blocks of `start` are fitted to the weight, and no others are looked for.
    pub only_refits: bool,
    /// A short look, which a few lanes spend better than many.
    pub scouting: bool,
    /// From a search with the same kind of network and order, at no higher ranks.
    pub start: Option<&'a Network>,
    pub seed: u64,
    pub stage: &'a str,
}

impl Budget<'_> {
    pub fn whole_run(settings: &Settings) -> Self {
        Self {
            effort: settings.time_limit.is_none().then_some(settings.effort),
            most_work: f64::INFINITY,
            only_refits: false,
            scouting: false,
            start: None,
            seed: settings.seed,
            stage: "",
        }
    }

    /// How far a search has come, from 0 to 1, if the default effort gives up `patience` after a gain.
    pub fn fraction(&self, now: f64, last_gain: f64, patience: f64) -> f64 {
        let patience = self.effort.map_or(f64::INFINITY, |effort| effort * patience);
        now / (last_gain + patience).min(LONGEST * patience).min(self.most_work).max(1.0)
    }
}

#[derive(Clone)]
pub(crate) struct Found {
    pub plan: Plan,
    /// Its modes are the data's axes, whatever the plan's order.
    pub network: Network,
    pub fit: Fit,
    pub halt: Option<Halt>,
}

impl Found {
    pub fn new(plan: &Plan, network: Network, fit: Fit) -> Self {
        let network = network.without_idle_components();
        Self { plan: plan.clone(), network, fit: Fit { weight: plan.weight, ..fit }, halt: None }
    }
}

/// A candidate in a comparison.
#[derive(Clone)]
pub(crate) struct Trial {
    pub found: Found,
    /// Lower is better.
    pub score: f64,
}
