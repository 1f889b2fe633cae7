//! From settings to lanes, each with its solver.

use crate::columns::qpu::{Account, reads_to_refine};
use crate::columns::solve::*;
use crate::data::Error;
use crate::data::random::Random;
use crate::settings::{Settings, SolverKind, Strategy};

/// A chip, or the caller's own solver. There is one for the whole fit, and so one lane.
pub(crate) trait SharedSolver {
    fn class(&self) -> SolverClass;

    /// For problems up to `rank`, with the number that one call can take if calls are dear.
    fn lend(&self, rank: usize, settings: &Settings) -> Result<Loan<'_>, Error>;
}

pub(crate) type Loan<'a> = (Box<dyn ColumnSolver + 'a>, Option<usize>);

/// All that a search needs to know of its solver.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SolverClass {
    /// The default, beside which a search may flip bits itself.
    Auto,
    Chip,
    Other,
}

pub(crate) struct Solvers<'a> {
    pub settings: &'a Settings,
    pub threads: usize,
    pub pool: Option<&'a dyn Pool>,
    pub shared: Option<&'a dyn SharedSolver>,
    pub interrupt: &'a Interrupt<'a>,
}

impl<'a> Solvers<'a> {
    pub fn class(&self) -> SolverClass {
        match (self.shared, self.settings.solver) {
            (Some(shared), _) => shared.class(),
            (None, SolverKind::Auto) => SolverClass::Auto,
            (None, _) => SolverClass::Other,
        }
    }

    /// Lanes with the default solver, for work that decides what to search for.
    pub fn classical(&self, lanes: usize) -> Crew<'a> {
        self.hire(lanes, 0, || Box::<Auto>::default())
    }

    /// A crew for problems up to `rank`, and the problems that one of its QPU's calls can take.
    pub(super) fn crew(
        &self,
        rank: usize,
        lanes: usize,
        seed: u64,
    ) -> Result<(Crew<'a>, Option<usize>), Error> {
        let Some(shared) = self.shared else {
            return Ok((self.hire(lanes, seed, || self.solver(rank)), None));
        };
        let (solver, capacity) = shared.lend(rank, self.settings)?;
        let meter = Meter::new(Random::new(seed).fork(), self.interrupt);
        Ok((Crew::new(vec![Context { solver, meter }], 1), capacity))
    }

    fn hire(&self, lanes: usize, seed: u64, solver: impl Fn() -> Box<dyn ColumnSolver + 'a>) -> Crew<'a> {
        let mut random = Random::new(seed);
        let lane = || Context { solver: solver(), meter: Meter::new(random.fork(), self.interrupt) };
        Crew::hired(lanes, self.threads, self.pool, lane)
    }

    fn solver(&self, rank: usize) -> Box<dyn ColumnSolver + 'a> {
        let (reads, sweeps) = (self.settings.reads.unwrap_or(reads_for_rank(rank)), self.settings.sweeps);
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
    }

    fn sampled(&self, sampler: impl Sampler + 'static) -> Box<dyn ColumnSolver> {
        if self.settings.packed {
            Box::new(Sampled::new(Joined(sampler)))
        } else {
            Box::new(Sampled::new(sampler))
        }
    }
}

pub(crate) fn reads_on_chip(rank: usize, settings: &Settings) -> usize {
    let usual = if settings.strategy == Strategy::Paper { reads_for_rank } else { reads_to_refine };
    settings.reads.unwrap_or(usual(rank))
}

impl SharedSolver for Account<'_> {
    fn class(&self) -> SolverClass {
        SolverClass::Chip
    }

    fn lend(&self, rank: usize, settings: &Settings) -> Result<Loan<'_>, Error> {
        let sampler = self.sampler(rank, reads_on_chip(rank, settings)).map_err(Error::Settings)?;
        let capacity = sampler.capacity();
        Ok((Box::new(Sampled::new(sampler)), Some(capacity)))
    }
}
