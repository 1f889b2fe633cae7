//! Finding a tree network of one topology.

use std::borrow::Cow;

use super::monitor::{Current, Monitor};
use super::pace::{Pace, Watch, patience};
use super::plan::{Brief, Found, Plan};
use super::searcher::Searcher;
use super::{Ranks, Request, SolverKind, Strategy};
use crate::bits::Cells;
use crate::cost::{Costs, Fit};
use crate::factor::paper::{self, Constants};
use crate::factor::{Factors, Side};
use crate::network::refine::{MANY_COMPONENTS, Opening, Problem, Refinement, room_for_starts};
use crate::network::top_down::{Split, TopDown};
use crate::network::{Kind, Network, Topology, Variant};
use crate::solve::{Context, Crew, Halt};

/// The searches that run side by side, on however many threads.
const LANES: usize = 8;
/// Above this many cells, memory and time allow fewer.
const LARGE: usize = 1 << 25;
/// Among more ones and missing cells, finding a tensor's densest lines would outlast a cancelled search by seconds.
const MAX_LISTED_FOR_LINES: u64 = 1 << 22;

impl Searcher<'_, '_> {
    /// Fails only if the cells cannot be packed, or the rank does not fit the QPU.
    pub fn find_tree(&mut self, plan: &Plan, brief: Brief) -> Result<Found, String> {
        let (settings, given) = (self.settings(), self.subject.dense()?);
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
            Strategy::Refine if cells.ones().len() > LARGE || !enumerates || brief.scouting => 2,
            // Two long walks get further than eight short ones.
            Strategy::Refine if topology.nodes.len() > 2 && highest >= MANY_COMPONENTS => 2,
            Strategy::Refine => LANES,
        };
        let (mut crew, capacity) = self.solvers.crew(highest, lanes, brief.seed)?;
        let start = brief.start.map(|start| topology.padded(start));
        let goal = Goal { cells, plan, costs: self.costs(plan.weight), request: self.request };
        let mut search = Search { goal, topology, brief, monitor: &mut self.monitor };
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
        let (subject, plan) = (self.subject, goal.plan);
        if topology.nodes.len() == 2 {
            return Ok(goal.found(topology.filled_with_lines(&found.network, goal.cells, plan.weight)));
        }
        let (room, longest) = (topology.room_for_lines(), topology.shape.iter().max().copied().unwrap_or(0));
        let beyond_lines = subject.ones.saturating_sub((room as u64).saturating_mul(longest as u64));
        if found.fit.cost() <= plan.weight * beyond_lines as f64 || subject.listed > MAX_LISTED_FOR_LINES {
            return Ok(found);
        }
        let lines = goal.found(topology.of_lines(&subject.listing()?.fullest_lines(room, &plan.order)));
        Ok(if lines.fit.cost() < found.fit.cost() { lines } else { found })
    }
}

#[derive(Clone, Copy)]
struct Goal<'a> {
    /// With the modes in the plan's order.
    cells: &'a Cells,
    plan: &'a Plan,
    costs: Costs,
    request: &'a Request,
}

impl Goal<'_> {
    fn found(self, mut network: Network) -> Found {
        let mut fit = Fit::of_cells(self.cells, &network.contract());
        // A false one is as dear as the counts allow, which on a large tensor is not quite a ban.
        if self.request.objective.no_false_ones && fit.false_ones > 0 {
            network = network.without_false_ones(self.cells);
            fit = Fit::of_cells(self.cells, &network.contract());
        }
        Found::new(self.plan, network.with_axes_restored(&self.plan.order), fit)
    }

    /// A refinement knows only its cost.
    fn errors(self, refinement: &dyn Refinement) -> u64 {
        if self.costs == Costs::EQUAL {
            refinement.errors()
        } else {
            self.found(refinement.network()).fit.errors()
        }
    }
}

struct Search<'a, 'm, 'q> {
    goal: Goal<'a>,
    topology: &'a Topology,
    brief: Brief<'a>,
    monitor: &'a mut Monitor<'m, 'q>,
}

impl Search<'_, '_, '_> {
    fn stage(&self, activity: &str) -> String {
        format!("{}{activity}", self.brief.stage)
    }

    /// After a halt, which may have come before, the splits are made without the solver.
    fn top_down(
        &mut self,
        context: &mut Context,
        mut halt: Option<Halt>,
        constants: impl Fn(&[Split]) -> Constants,
    ) -> (Network, Option<Halt>) {
        let Goal { cells, costs, request, .. } = self.goal;
        let mut splitting = TopDown::new(cells, self.topology, request.settings.variant).weighted(costs);
        let (mut errors, stage) = (cells.ones().count_ones(), self.stage("Splitting"));
        // Under refinement, the trace shows only what a whole network achieves.
        let shows_parts = request.settings.strategy == Strategy::Paper || self.topology.nodes.len() == 2;
        while let wave @ [_, ..] = &splitting.wave()[..] {
            let matrices: Vec<_> = wave.iter().map(|split| (&split.matrix, split.rank)).collect();
            let fraction = splitting.progress();
            let on_step = |best: &[Factors], context: &Context| {
                // Only the first matrix is the input itself, so only its errors are the network's.
                let errors = if shows_parts && fraction == 0.0 && costs == Costs::EQUAL {
                    best[0].errors
                } else {
                    errors
                };
                self.monitor.report(&stage, fraction, context.meter.work(), errors, None);
            };
            let factors = match halt {
                None => {
                    let (factors, outcome) = paper::factorize(&matrices, constants(wave), context, on_step);
                    halt = outcome.err();
                    factors
                }
                Some(_) => matrices
                    .iter()
                    .map(|&(matrix, rank)| paper::without_solver(matrix, rank, context.random()))
                    .collect(),
            };
            wave.iter().zip(&factors).for_each(|(split, factors)| splitting.apply(split, factors));
            if shows_parts && splitting.progress() < 1.0 {
                errors = cells.errors(&splitting.partial().contract());
            }
        }
        (splitting.finish(), halt)
    }

    /// Refines in lockstep. Where a single start would fill many calls, a quicker one from the top comes first.
    fn refine_on_qpu(
        &mut self,
        start: Option<Network>,
        crew: &mut Crew,
        capacity: usize,
    ) -> (Network, Option<Halt>) {
        let (goal @ Goal { cells, costs, request, .. }, topology) = (self.goal, self.topology);
        let thrifty = |wave: &[Split]| {
            let lines: usize = wave.iter().map(|split| split.matrix.target().len(Side::Columns)).sum();
            let random_starts = (capacity / lines).clamp(2, request.settings.paper.random_starts.max(2));
            Constants { random_starts, start_iterations: 1, patience: 1, ..request.settings.paper }
        };
        let is_crowded = room_for_starts(topology, capacity) < 1.0;
        let quick = match start.is_none() && (is_crowded || self.starts_slowly(capacity)) {
            true => match self.top_down(crew.first(), None, thrifty) {
                (network, None) => Some(network),
                halted => return halted,
            },
            false => None,
        };
        let opening = match (&start, &quick) {
            (None, None) => Opening::Fresh,
            (None, Some(network)) if !is_crowded => Opening::Stopgap(network),
            (Some(network), _) | (_, Some(network)) => Opening::Resume(network),
        };
        let refinement = Problem::new(cells, costs).begin_in_lockstep(topology, opening, capacity);
        match self.refine(refinement, crew, Pace::on_qpu(topology, capacity)) {
            (network, halt @ Some(_)) if goal.found(network.clone()).fit.covered() == 0 => {
                self.top_down(crew.first(), halt, thrifty)
            }
            outcome => outcome,
        }
    }

    /// Whether one step of a start, in which each of its tries asks for every line of a matrix, fills several calls.
    fn starts_slowly(&self, capacity: usize) -> bool {
        let problems = |split: &Split| {
            split.rank * Side::BOTH.map(|side| split.matrix.target().len(side)).iter().sum::<usize>()
        };
        TopDown::new(self.goal.cells, self.topology, Variant::Recursive)
            .wave()
            .iter()
            .any(|split| problems(split) > 2 * capacity)
    }

    fn refine(
        &mut self,
        mut refinement: Box<dyn Refinement + '_>,
        crew: &mut Crew,
        pace: Pace,
    ) -> (Network, Option<Halt>) {
        let (goal, settings, stage) = (self.goal, &self.goal.request.settings, self.stage("Refining"));
        let (mut watch, mut fraction, mut halt) = (Watch::new(pace, self.brief), 0.0, None);
        let mut errors = goal.errors(&*refinement);
        loop {
            let current = Current { description_bits: None, found: &|| goal.found(refinement.network()) };
            self.monitor.report(&stage, fraction, crew.work(), errors, Some(current));
            if errors <= settings.stop_at.unwrap_or(0)
                || fraction >= 1.0 && refinement.has_settled()
                || halt.is_some()
            {
                break;
            }
            let before = refinement.errors();
            halt = refinement.round(crew).and_then(|()| crew.first().meter.check()).err();
            let has_gained = refinement.errors() < before;
            if has_gained {
                errors = goal.errors(&*refinement);
            }
            fraction = watch.after_round(crew, has_gained, refinement.has_settled());
        }
        // Pruning is worth a moment past the time limit, unless the tensor makes it a long one.
        if goal.cells.ones().len() <= LARGE && settings.solver == SolverKind::Auto {
            crew.first().meter.ignore_interrupts();
        }
        let pruned = refinement.prune(crew.first());
        (refinement.network(), halt.or(pruned.err()))
    }
}
