//! What one search is to find, how hard it looks, and what it found.

use super::SearchInput;
use crate::columns::solve::Halt;
use crate::data::Error;
use crate::data::cost::{Costs, Fit};
use crate::data::network::{Kind, Network, Topology};
use crate::result::Groups;
use crate::settings::{Model, Ranks, Settings};

/// A request with its choices made.
#[derive(Clone, PartialEq)]
pub(crate) struct Plan {
    /// `None` for blocks, which at order 2 are a matrix product.
    pub tree: Option<Kind>,
    /// Only blocks can choose their own.
    pub ranks: Ranks,
    /// The data's axes, as a tree takes them.
    pub order: Vec<usize>,
    pub weight: f64,
    pub no_false_ones: bool,
    /// If not, it rebuilds.
    pub finds_groups: bool,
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

    pub fn at_rank(&self, rank: usize) -> Self {
        Self { ranks: Ranks::Fixed(vec![rank]), ..self.clone() }
    }

    pub fn costs(&self, input: &SearchInput) -> Costs {
        if self.no_false_ones {
            Costs::forbidding_false_ones(input.ones)
        } else {
            Costs::weighing(self.weight)
        }
    }

    /// Checks that the limits and the solver allow a tree. Blocks are checked with the request.
    pub fn validate_tree(&self, settings: &Settings, shape: &[usize]) -> Result<(), Error> {
        let Some(network) = self.tree else { return Ok(()) };
        let settings = Settings { network, rank: self.ranks.clone(), ..settings.clone() };
        settings.validate(&self.reordered(shape)).map_err(Error::Settings)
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
#[derive(Clone, Copy, Default)]
pub(crate) struct Budget<'a> {
    /// `None` goes on until interrupted.
    pub effort: Option<f64>,
    /// Ends the search after this much work, even while it gains.
    pub most_work: f64,
    /// A short look, which a few lanes spend better than many.
    pub scouting: bool,
    /// From a search with the same kind of network and order, at no higher ranks.
    pub start: Option<&'a Network>,
    pub seed: u64,
    pub stage: &'a str,
}

impl Budget<'_> {
    pub fn whole_run(settings: &Settings) -> Self {
        let effort = settings.time_limit.is_none().then_some(settings.effort);
        Self { effort, most_work: f64::INFINITY, seed: settings.seed, ..Self::default() }
    }

    /// The work to plan lanes for, in a search with this patience. It does not go by a whole run's effort, so
    /// that a longer run begins as a shorter one does.
    pub fn outlook(&self, patience: f64) -> u64 {
        (patience * self.effort.filter(|_| self.scouting).unwrap_or(1.0)).min(self.most_work) as u64
    }
}

#[derive(Clone)]
pub(crate) struct Found {
    pub plan: Plan,
    /// Its modes are the data's axes, whatever the plan's order.
    pub network: Network,
    pub fit: Fit,
    pub halt: Option<Halt>,
    /// From a search that chose its own rank.
    pub lower_ranks: Vec<LowerRank>,
    pub groups: Option<Groups>,
}

/// What is left of the best network at some rank.
#[derive(Clone)]
pub(crate) struct LowerRank {
    pub rank: usize,
    pub fit: Fit,
    pub description_bits: f64,
}

impl Found {
    pub fn new(plan: &Plan, network: Network, fit: Fit) -> Self {
        let (network, fit) = (network.without_idle_components(), Fit { weight: plan.weight, ..fit });
        Self { plan: plan.clone(), network, fit, halt: None, lower_ranks: Vec::new(), groups: None }
    }

    /// The network that covers nothing.
    pub fn empty(plan: &Plan, input: &SearchInput) -> Self {
        let network = match plan.at_rank(1).topology(input.form.shape) {
            Some(topology) => topology.zeros().with_axes_restored(&plan.order),
            None => Network::of_blocks(input.form.shape, 0, |_, _| std::iter::empty()),
        };
        Self::new(plan, network, Fit::new(input.ones, 0, 0))
    }

    /// For a network over the modes in the plan's order. Its mistakes are counted unless they are given.
    pub fn counted(plan: &Plan, network: Network, fit: Option<Fit>, input: &SearchInput) -> Self {
        let mut network = network.with_axes_restored(&plan.order);
        let fit = fit.unwrap_or_else(|| {
            let cells = input.dense().expect("a search that counts nothing has packed the cells");
            let fit = Fit::of_cells(cells, &network.contract());
            // A false one is as dear as the counts allow, which on a large tensor is not quite a ban.
            if !plan.no_false_ones || fit.false_ones == 0 {
                return fit;
            }
            network = network.without_false_ones(cells);
            Fit::of_cells(cells, &network.contract())
        });
        Self::new(plan, network, fit)
    }
}

/// A candidate in a comparison.
#[derive(Clone)]
pub(crate) struct Trial {
    pub found: Found,
    /// Lower is better.
    pub score: f64,
}
