//! Finding a tree network of one topology.

mod densest;
mod lines;
mod opening;
mod product;
mod search;

use std::borrow::Cow;

pub(crate) use densest::densest_lines;
use search::{Goal, LARGE, Search};

use super::driver::Searcher;
use super::driver::pace::{Pace, patience};
use super::driver::plan::{Budget, Found, Plan};
use super::trees::{MANY_COMPONENTS, Problem};
use crate::data::network::{Kind, Topology};
use crate::settings::{Ranks, SolverKind, Strategy};

/// The searches that run side by side, on however many threads.
const LANES: usize = 8;
/// Among more ones and missing cells, finding a tensor's densest lines would outlast a cancelled search by seconds.
const MAX_LISTED_FOR_LINES: u64 = 1 << 22;

impl Searcher<'_, '_> {
    /// Fails only if the cells cannot be packed, or the rank does not fit the QPU.
    pub fn find_tree(&mut self, plan: &Plan, budget: Budget) -> Result<Found, String> {
        let (settings, given) = (self.settings(), self.input.dense()?);
        let topology = &plan.topology(given.shape()).expect("a plan for a tree");
        let cells = &*match plan.order.is_sorted() {
            true => Cow::Borrowed(given),
            false => Cow::Owned(given.rearranged(|tensor| tensor.permuted(&plan.order))),
        };
        let enumerates = matches!(settings.solver, SolverKind::Auto | SolverKind::Exact);
        let highest = topology.ranks.iter().copied().max().unwrap_or(1);
        let lanes = match settings.strategy {
            Strategy::Paper => 1,
            Strategy::Refine if cells.ones().len() > LARGE && topology.kind == Kind::Tucker => 1,
            Strategy::Refine if cells.ones().len() > LARGE || !enumerates || budget.scouting => 2,
            // Two long walks get further than eight short ones.
            Strategy::Refine if topology.nodes.len() > 2 && highest >= MANY_COMPONENTS => 2,
            Strategy::Refine => LANES,
        };
        let (mut crew, capacity) = self.solvers.crew(highest, lanes, budget.seed)?;
        let start = budget.start.map(|start| topology.padded(start));
        let goal = Goal { cells, plan, costs: self.costs(plan.weight), request: self.request };
        let mut search = Search { goal, topology, budget, monitor: &mut self.monitor };
        let (network, halt) = match (settings.strategy, capacity) {
            (Strategy::Paper, _) => search.top_down(crew.first(), None, |_| settings.paper),
            (Strategy::Refine, None) => {
                let flip_bits = settings.solver == SolverKind::Auto;
                let refinement =
                    Problem::new(cells, goal.costs).begin(topology, start.as_ref(), flip_bits, &crew);
                search.refine(refinement, &mut crew, Pace::Work(patience(topology)))
            }
            (Strategy::Refine, Some(capacity)) => search.refine_on_qpu(start, &mut crew, capacity),
        };
        self.dismiss(crew);
        let mut found = goal.found(network);
        if settings.strategy == Strategy::Refine && settings.rank != Ranks::Auto {
            found = self.no_worse_than_lines(found, goal, topology)?;
        }
        Ok(Found { halt, ..found })
    }

    fn no_worse_than_lines(&self, found: Found, goal: Goal, topology: &Topology) -> Result<Found, String> {
        let (input, plan) = (self.input, goal.plan);
        if topology.nodes.len() == 2 {
            return Ok(goal.found(topology.filled_with_lines(&found.network, goal.cells, plan.weight)));
        }
        let (room, longest) = (topology.room_for_lines(), topology.shape.iter().max().copied().unwrap_or(0));
        let beyond_lines = input.ones.saturating_sub((room as u64).saturating_mul(longest as u64));
        if found.fit.cost() <= plan.weight * beyond_lines as f64 || input.listed > MAX_LISTED_FOR_LINES {
            return Ok(found);
        }
        let Some(listing) = input.listing(self.overdue)? else { return Ok(found) };
        let lines = goal.found(topology.of_lines(&listing.fullest_lines(room, &plan.order)));
        Ok(if lines.fit.cost() < found.fit.cost() { lines } else { found })
    }
}
