//! Splitting a tensor or refining its tree, and reporting the progress.

use crate::columns::factor::Factors;
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::bits::Cells;
use crate::data::cost::{Costs, Fit};
use crate::data::network::{Network, Topology};
use crate::search::driver::monitor::{Current, Monitor};
use crate::search::driver::pace::{Pace, Watch};
use crate::search::driver::plan::{Budget, Found, Plan};
use crate::search::paper::alternation;
use crate::search::paper::top_down::{Split, TopDown};
use crate::search::trees::Refinement;
use crate::settings::{Constants, Request, SolverKind, Strategy};

/// Above this many cells, memory and time allow fewer lanes, and no pruning past the time limit.
pub(super) const LARGE: usize = 1 << 25;

#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    /// With the modes in the plan's order.
    pub cells: &'a Cells,
    pub plan: &'a Plan,
    pub costs: Costs,
    pub request: &'a Request,
}

impl Goal<'_> {
    pub fn found(self, mut network: Network) -> Found {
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

pub(super) struct Search<'a, 'm, 'q> {
    pub goal: Goal<'a>,
    pub topology: &'a Topology,
    pub budget: Budget<'a>,
    pub monitor: &'a mut Monitor<'m, 'q>,
}

impl Search<'_, '_, '_> {
    fn stage(&self, activity: &str) -> String {
        format!("{}{activity}", self.budget.stage)
    }

    /// After a halt, which may have come before, the splits are made without the solver.
    pub fn top_down(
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
                    let (factors, outcome) =
                        alternation::factorize(&matrices, constants(wave), context, on_step);
                    halt = outcome.err();
                    factors
                }
                Some(_) => matrices
                    .iter()
                    .map(|&(matrix, rank)| alternation::without_solver(matrix, rank, context.random()))
                    .collect(),
            };
            wave.iter().zip(&factors).for_each(|(split, factors)| splitting.apply(split, factors));
            if shows_parts && splitting.progress() < 1.0 {
                errors = cells.errors(&splitting.partial().contract());
            }
        }
        (splitting.finish(), halt)
    }

    pub fn refine(
        &mut self,
        mut refinement: Box<dyn Refinement + '_>,
        crew: &mut Crew,
        pace: Pace,
    ) -> (Network, Option<Halt>) {
        let (goal, settings, stage) = (self.goal, &self.goal.request.settings, self.stage("Refining"));
        let (mut watch, mut fraction, mut halt) = (Watch::new(pace, self.budget), 0.0, None);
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
