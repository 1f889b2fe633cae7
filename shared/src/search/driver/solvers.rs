//! From settings to solvers.

use crate::columns::qpu::{Account, reads_to_refine};
use crate::columns::solve::*;
use crate::data::random::Random;
use crate::settings::{Settings, SolverKind, Strategy};

pub(crate) struct Solvers<'a, 'q> {
    pub settings: &'a Settings,
    pub threads: usize,
    pub account: Option<&'a Account<'q>>,
    pub interrupt: &'a Interrupt<'a>,
}

impl<'a> Solvers<'a, '_> {
    fn sampled(&self, sampler: impl Sampler + 'static) -> Box<dyn ColumnSolver> {
        if self.settings.packed {
            Box::new(Sampled::new(Joined(sampler)))
        } else {
            Box::new(Sampled::new(sampler))
        }
    }

    /// One lane with the default solver, for work that decides what to search for.
    pub fn classical(&self, seed: u64) -> Crew<'a> {
        let meter = Meter::new(Random::new(seed), self.interrupt);
        Crew::new(vec![Context { solver: Box::<Auto>::default(), meter }], 1)
    }

    /// A crew for problems up to `rank`, and the problems that one of its QPU's calls can take.
    /// A QPU has a single lane.
    pub fn crew(&self, rank: usize, lanes: usize, seed: u64) -> Result<(Crew<'a>, Option<usize>), String> {
        let (reads, sweeps) = (self.settings.reads.unwrap_or(reads_for_rank(rank)), self.settings.sweeps);
        let mut random = Random::new(seed);
        let mut lane = |solver: Box<dyn ColumnSolver + 'a>| Context {
            solver,
            meter: Meter::new(random.fork(), self.interrupt),
        };
        if let Some(account) = self.account {
            let reads = match self.settings.strategy {
                Strategy::Paper => reads,
                Strategy::Refine => self.settings.reads.unwrap_or(reads_to_refine(rank)),
            };
            let sampler = account.sampler(rank, reads)?;
            let capacity = sampler.capacity();
            return Ok((Crew::new(vec![lane(Box::new(Sampled::new(sampler)))], 1), Some(capacity)));
        }
        let solver = |_| -> Box<dyn ColumnSolver> {
            match self.settings.solver {
                SolverKind::Exact => Box::<Exact>::default(),
                SolverKind::Sa => self.sampled(Annealer { reads, sweeps }),
                SolverKind::Steepest => self.sampled(SteepestDescent { reads }),
                // A tabu walk is worth about ten descents, and costs as much.
                SolverKind::Tabu => {
                    Box::new(Sampled::new(Tabu { reads: self.settings.reads.unwrap_or(reads / 10) }))
                }
                SolverKind::Auto | SolverKind::QpuSim | SolverKind::Dwave => Box::<Auto>::default(),
            }
        };
        Ok((Crew::new((0..lanes).map(solver).map(lane).collect(), self.threads), None))
    }
}
