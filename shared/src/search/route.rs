//! A run with nothing left to choose but the search that suits it.

use super::blocks::GROUP;
use super::driver::Searcher;
use super::driver::plan::{Budget, Found, Plan};
use super::rectangles;
use crate::columns::qubo::MAX_RANK;
use crate::data::limits::{MAX_BLOCKS, MAX_CELLS};
use crate::data::network::Kind;
use crate::settings::{Model, SolverKind, Strategy};

impl Searcher<'_, '_> {
    /// A matrix has two searches. The one for blocks is far quicker on sparse data, and the one on
    /// packed bits is the more thorough; where both suit, the second goes on from the first.
    pub fn find(&mut self, plan: &Plan, budget: Budget) -> Result<Found, String> {
        match (plan.tree, plan.rank()) {
            (Some(_), _) => self.find_tree(plan, budget),
            (None, Some(rank)) if plan.order.len() == 2 && self.packs_matrix(rank) => {
                let packed = Plan { tree: Some(Kind::Matrix), ..plan.clone() };
                if rank <= MAX_RANK {
                    packed.validate_tree(self.settings(), self.input.shape())?;
                }
                let found = match self.begins_with_blocks() {
                    true => self.find_in_both_ways(plan, &packed, budget)?,
                    false => self.find_tree(&packed, budget)?,
                };
                Ok(Found { plan: plan.clone(), ..found })
            }
            (None, _) => Ok(self.find_blocks(plan, budget)?.0),
        }
    }

    /// Whether a matrix of this rank gets the search on packed bits.
    pub fn packs_matrix(&self, rank: usize) -> bool {
        let is_papers = self.settings().strategy == Strategy::Paper && self.input.cells() <= MAX_CELLS;
        // It asks the solver for the whole rank at once, which a chip may not have room for.
        let insists =
            self.request.model == Model::Tree(Kind::Matrix) || self.settings().solver == SolverKind::Auto;
        let most = match self.moves_freely() && self.input.cells() <= rectangles::MAX_CELLS {
            true => MAX_BLOCKS,
            false if insists => MAX_RANK,
            false => GROUP,
        };
        rank <= most && (self.input.suits_packing() || is_papers)
    }

    pub fn begins_with_blocks(&self) -> bool {
        self.input.is_sparse() && self.moves_freely()
    }

    /// Whether a search may make moves of its own, besides asking its solver.
    fn moves_freely(&self) -> bool {
        (self.settings().strategy, self.settings().solver) == (Strategy::Refine, SolverKind::Auto)
    }

    fn find_in_both_ways(&mut self, plan: &Plan, packed: &Plan, budget: Budget) -> Result<Found, String> {
        let [from, to] = self.monitor.span;
        self.monitor.span = [from, if budget.scouting { to } else { (from + to) / 2.0 }];
        let (blocks, _) = self
            .find_blocks(plan, Budget { effort: budget.effort.or(Some(self.settings().effort)), ..budget })?;
        if budget.scouting
            || blocks.halt.is_some()
            || blocks.fit.errors() <= self.settings().stop_at.unwrap_or(0)
        {
            return Ok(blocks);
        }
        self.monitor.span = [(from + to) / 2.0, to];
        let fits = packed
            .topology(self.input.shape())
            .is_some_and(|packed| blocks.network.rank() <= packed.ranks[0]);
        self.find_tree(packed, Budget { start: fits.then_some(&blocks.network), ..budget })
    }
}
