//! Finding a network of one topology.

use super::monitor::Monitor;
use super::solvers::Solvers;
use super::{Settings, SolverKind, Strategy};
use crate::bits::Cells;
use crate::factor::paper::{self, Constants};
use crate::factor::{Factors, Side};
use crate::network::refine::{self, Refinement};
use crate::network::top_down::{Split, TopDown};
use crate::network::{Kind, Network, Topology};
use crate::solve::{Context, Crew, Halt};

/// The searches that run side by side, on however many threads.
const LANES: usize = 8;
/// Above this many cells, memory and time allow fewer.
const LARGE: usize = 1 << 25;

#[derive(Clone)]
pub(super) struct Found {
    pub network: Network,
    pub errors: u64,
    pub halt: Option<Halt>,
}

/// How hard to look, and from where.
#[derive(Clone, Copy)]
pub(super) struct Brief<'a> {
    /// `None` goes on until interrupted.
    pub effort: Option<f64>,
    pub start: Option<&'a Network>,
    pub seed: u64,
    pub stage: &'a str,
}

impl Brief<'_> {
    pub fn whole_run(settings: &Settings) -> Self {
        Self {
            effort: settings.time_limit.is_none().then_some(settings.effort),
            start: None,
            seed: settings.seed,
            stage: "",
        }
    }
}

/// Fails only if the rank does not fit the QPU.
pub(super) fn find(
    cells: &Cells,
    topology: &Topology,
    brief: Brief,
    solvers: &Solvers,
    monitor: &mut Monitor,
) -> Result<Found, String> {
    let settings = solvers.settings;
    let enumerates = matches!(settings.solver, SolverKind::Auto | SolverKind::Exact);
    let lanes = match settings.strategy {
        Strategy::Paper => 1,
        Strategy::Refine if cells.ones().len() > LARGE && topology.kind == Kind::Tucker => 1,
        Strategy::Refine if cells.ones().len() > LARGE || !enumerates => 2,
        Strategy::Refine => LANES,
    };
    let (mut crew, capacity) =
        solvers.crew(topology.ranks.iter().copied().max().unwrap_or(1), lanes, brief.seed)?;
    let mut search = Search { cells, topology, settings, brief, monitor };
    let found = match (settings.strategy, capacity) {
        (Strategy::Paper, _) => search.top_down(crew.first(), |_| settings.paper),
        (Strategy::Refine, None) => {
            let refinement =
                refine::begin(cells, topology, brief.start, settings.solver == SolverKind::Auto, &crew);
            search.refine(refinement, &mut crew, patience(topology), |_, crew| crew.work())
        }
        (Strategy::Refine, Some(capacity)) => search.refine_on_qpu(&mut crew, capacity),
    };
    monitor.work += crew.work();
    crew.add_to(&mut monitor.solved);
    Ok(found)
}

/// The work without a gain after which a search of the default effort ends.
fn patience(topology: &Topology) -> f64 {
    let cells: f64 = topology.shape.iter().map(|&size| size as f64).product();
    let components: usize = topology.ranks.iter().sum();
    // A Tucker core can be nearly as large as the input, which makes each of its kicks dear.
    let (weight, most) = match topology.kind {
        _ if topology.nodes.len() == 2 => (2e5, 5e8),
        Kind::Tucker => (8e4, 2e9),
        // The largest tensors still get some hundreds of sweeps.
        _ => (5e4, f64::max(5e8, 4.0 * cells)),
    };
    (weight * cells.sqrt() * components as f64).clamp(4e7, most)
}

struct Search<'a, 'm, 'q> {
    cells: &'a Cells,
    topology: &'a Topology,
    settings: &'a Settings,
    brief: Brief<'a>,
    monitor: &'a mut Monitor<'m, 'q>,
}

impl Search<'_, '_, '_> {
    fn stage(&self, activity: &str) -> String {
        format!("{}{activity}", self.brief.stage)
    }

    fn top_down(&mut self, context: &mut Context, constants: impl Fn(&[Split]) -> Constants) -> Found {
        let mut splitting = TopDown::new(self.cells, self.topology, self.settings.variant);
        let (mut halt, mut errors, stage) = (None, 0, self.stage("Splitting"));
        while let wave @ [_, ..] = &splitting.wave()[..] {
            let matrices: Vec<_> = wave.iter().map(|split| (&split.matrix, split.rank)).collect();
            let fraction = splitting.progress();
            let on_step = |best: &[Factors], context: &Context| {
                // Only the first matrix is the input itself, so only its errors are the network's.
                let errors = if fraction == 0.0 { best[0].errors } else { errors };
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
            errors = self.cells.errors(&splitting.partial().contract());
        }
        Found { network: splitting.finish(), errors, halt }
    }

    /// Splits from the top with as many starts as fill a call, then refines in lockstep.
    fn refine_on_qpu(&mut self, crew: &mut Crew, capacity: usize) -> Found {
        let thrifty = |wave: &[Split]| {
            let lines: usize = wave.iter().map(|split| split.matrix.target().len(Side::Columns)).sum();
            let random_starts = (capacity / lines).clamp(2, self.settings.paper.random_starts.max(2));
            Constants { random_starts, start_iterations: 1, patience: 1, ..self.settings.paper }
        };
        let start = match self.brief.start {
            Some(start) => start.clone(),
            None => match self.top_down(crew.first(), thrifty) {
                found if found.halt.is_some() => return found,
                found => found.network,
            },
        };
        self.refine(
            refine::begin_in_lockstep(self.cells, self.topology, &start, capacity),
            crew,
            1.0,
            |rounds, _| rounds,
        )
    }

    /// Runs rounds until `patience` passes without a gain, on the scale that `clock` counts in.
    fn refine(
        &mut self,
        mut refinement: Box<dyn Refinement + '_>,
        crew: &mut Crew,
        patience: f64,
        clock: impl Fn(u64, &Crew) -> u64,
    ) -> Found {
        /// However the gains trickle in, a search ends after this many times its patience.
        const LONGEST: f64 = 4.0;
        let (goal, stage) = (self.settings.stop_at.unwrap_or(0), self.stage("Refining"));
        let patience = self.brief.effort.map_or(f64::INFINITY, |effort| effort * patience);
        let (mut rounds, mut last_gain, mut fraction, mut halt) = (0, 0.0, 0.0, None);
        loop {
            self.monitor.report(
                &stage,
                fraction,
                crew.work(),
                refinement.errors(),
                Some(&|| refinement.network()),
            );
            if refinement.errors() <= goal || fraction >= 1.0 || halt.is_some() {
                break;
            }
            let before = refinement.errors();
            halt = refinement.round(crew).and_then(|()| crew.first().meter.check()).err();
            rounds += 1;
            let now = clock(rounds, crew) as f64;
            if refinement.errors() < before {
                last_gain = now;
            }
            fraction = now / (last_gain + patience).min(LONGEST * patience).max(1.0);
        }
        // Pruning is worth a moment past the time limit, unless the tensor makes it a long one.
        if self.cells.ones().len() <= LARGE && matches!(self.settings.solver, SolverKind::Auto) {
            crew.first().meter.ignore_interrupts();
        }
        let pruned = refinement.prune(crew.first());
        Found { network: refinement.network(), errors: refinement.errors(), halt: halt.or(pruned.err()) }
    }
}
