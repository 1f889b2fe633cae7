//! What the searches on packed cells share: their problem, their lanes, and the floor under them.

mod densest;
mod lines;
mod patience;
mod product;

use std::borrow::Cow;

pub(super) use densest::densest_lines;
pub(crate) use patience::patience;

use super::driver::Run;
use super::{Budget, Driver, Found, Plan, Search, SolverClass};
use crate::columns::factor::PackedMatrix;
use crate::columns::solve::Crew;
use crate::data::Error;
use crate::data::bits::Cells;
use crate::data::cost::{Costs, Fit};
use crate::data::limits::MAX_RANK;
use crate::data::network::{Kind, Network, Topology};
use crate::settings::{Ranks, SolverKind, Strategy};

/// Above this many cells, memory and time allow fewer lanes, and no tidying past the time limit.
pub(crate) const LARGE: usize = 1 << 25;
/// Among more ones and missing cells, finding a tensor's densest lines would outlast a cancelled search by seconds.
const MAX_LISTED_FOR_LINES: u64 = 1 << 22;

pub(crate) type Begin = for<'a> fn(&Problem<'a>) -> Box<dyn Search + 'a>;

/// A tree to be found. The "errors" of its searches are costs.
#[derive(Clone)]
pub(crate) struct Problem<'a> {
    /// With the modes in the topology's order.
    pub cells: &'a Cells,
    pub topology: Topology,
    pub costs: Costs,
    /// Of this topology. Nothing worse is ever returned.
    pub start: Option<Network>,
    /// The work that it can expect.
    pub outlook: u64,
    /// Whether a search may anneal bits itself, besides asking its solver.
    pub flips_bits: bool,
}

impl Problem<'_> {
    /// The nearest costs whose sums cannot overflow.
    pub fn narrowed_costs(&self) -> Costs {
        let ones = self.cells.ones().count_ones();
        self.costs.narrowed(ones, self.cells.count_known() - ones)
    }

    /// The network to beat, and its cost.
    pub fn first(&self) -> (Network, u64) {
        let Costs { missed, false_one } = self.narrowed_costs();
        let Some(start) = self.start.clone() else {
            return (self.topology.zeros(), missed * self.cells.ones().count_ones());
        };
        let fit = Fit::of_cells(self.cells, &start.contract());
        (start, missed * fit.missed + false_one * fit.false_ones)
    }

    /// For a network of two nodes.
    pub fn matrix(&self) -> PackedMatrix {
        PackedMatrix::unfold(self.cells, &[0]).weighted(self.narrowed_costs())
    }
}

/// Sets the problem up for `search`. It fails only if the cells cannot be packed, or the rank does not fit the solver.
pub(super) async fn find(
    driver: &mut Driver<'_>,
    plan: &Plan,
    budget: Budget<'_>,
    search: impl AsyncFnOnce(&mut Run, &Problem) -> Network,
) -> Result<Found, Error> {
    let (settings, input) = (driver.settings(), driver.input);
    let tree = Plan { tree: plan.tree.or(Some(Kind::Matrix)), ..plan.clone() };
    if plan.tree.is_none() && plan.rank() <= Some(MAX_RANK) {
        tree.validate_tree(settings, input.form.shape)?;
    }
    let (topology, given) = (tree.topology(input.form.shape).expect("a plan with ranks"), input.dense()?);
    let cells = &*match plan.order.is_sorted() {
        true => Cow::Borrowed(given),
        false => Cow::Owned(given.rearranged(|tensor| tensor.permuted(&plan.order))),
    };
    let (is_large, highest) = (cells.ones().len() > LARGE, topology.ranks.iter().copied().max().unwrap_or(1));
    let enumerates = matches!(settings.solver, SolverKind::Auto | SolverKind::Exact);
    let lanes = match settings.strategy {
        Strategy::Paper => 1,
        Strategy::Refine if is_large && topology.kind == Kind::Tucker => 1,
        // Each lane of a sampler would have to solve, and remember, the same problems.
        Strategy::Refine if is_large || !enumerates => 2,
        Strategy::Refine => Crew::WIDEST,
    };
    let flips_bits = driver.solvers.class() == SolverClass::Auto;
    let mut run = driver.open(plan, budget, highest, lanes)?;
    run.tidies_late &= !is_large;
    let (start, outlook) =
        (budget.start.map(|start| topology.padded(start)), budget.outlook(patience(&topology)));
    let problem = Problem { cells, topology, costs: plan.costs(input), start, outlook, flips_bits };
    let network = search(&mut run, &problem).await;
    let found = run.finish(network, None);
    // The paper's own outcome stands, however poor. The rough splits that follow a halt are not the paper's.
    if settings.strategy == Strategy::Paper && found.halt.is_none() || settings.rank == Ranks::Auto {
        return Ok(found);
    }
    Ok(Found { halt: found.halt.clone(), ..no_worse_than_lines(found, &problem.topology, driver)? })
}

fn no_worse_than_lines(found: Found, topology: &Topology, driver: &Driver) -> Result<Found, Error> {
    let (input, plan) = (driver.input, &found.plan);
    if topology.nodes.len() == 2 {
        let filled = topology.filled_with_lines(&found.network, input.dense()?, plan.weight);
        return Ok(Found::counted(plan, filled, None, input));
    }
    let (room, longest) = (topology.room_for_lines(), topology.shape.iter().max().copied().unwrap_or(0));
    let beyond_lines = input.ones.saturating_sub((room as u64).saturating_mul(longest as u64));
    if found.fit.cost() <= plan.weight * beyond_lines as f64 || input.form.listed > MAX_LISTED_FOR_LINES {
        return Ok(found);
    }
    let Some(listing) = input.listing(driver.overdue)? else { return Ok(found) };
    let lines =
        Found::counted(plan, topology.of_lines(&listing.fullest_lines(room, &plan.order)), None, input);
    Ok(if lines.fit.cost() < found.fit.cost() { lines } else { found })
}
