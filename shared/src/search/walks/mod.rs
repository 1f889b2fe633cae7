//! Iterated local search on a tree: kick, sweep until nothing gains, and keep the outcome if it is no worse.

pub mod core;
pub mod kicks;
mod landscape;
pub mod work;

pub(super) use landscape::{Landscape, Move, Scored, Trail};

use super::Search;
use super::driver::{Pace, Rounds, Status};
use super::packed::{Problem, patience};
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::network::Network;

/// From this rank on, one walk goes on gaining for longer than a search lasts.
pub(super) const MANY_COMPONENTS: usize = 9;

const ROUNDS: Rounds = Rounds { parts: 8, least: 1, most: 4_000_000 };
/// Among many components, one step can outlast such a round many times.
const LONG_ROUNDS: Rounds = Rounds { parts: 4, least: 1, most: 130_000_000 };

/// Independent walks, one to a lane.
pub(super) struct Walks<L: Landscape> {
    landscape: L,
    walks: Vec<Walk<L::State>>,
    best: Scored<L::State>,
    rounds: Rounds,
    patience: f64,
}

struct Walk<S> {
    trail: Trail<S>,
    /// The start or the kicked state that is being swept.
    trial: Option<Scored<S>>,
    /// The best state since the last report, if it beats all that were known then.
    found: Option<Scored<S>>,
    spent: u64,
    has_settled: bool,
}

impl<L: Landscape> Walks<L> {
    /// One walk goes on from the problem's start, or all do if it has so many components that a fresh
    /// one would not catch up.
    pub fn new(landscape: L, problem: &Problem) -> Self {
        let best = Scored::first(&landscape, problem);
        let is_high = problem.topology.ranks.iter().any(|&rank| rank >= MANY_COMPONENTS);
        let walk = |lane: usize| {
            let resumes = problem.start.is_some() && (lane == 0 || is_high);
            let trail = Trail::at(resumes.then(|| best.clone()));
            Walk { trail, trial: None, found: None, spent: 0, has_settled: false }
        };
        let (walks, rounds) =
            ((0..problem.lanes).map(walk).collect(), if is_high { LONG_ROUNDS } else { ROUNDS });
        Self { landscape, walks, best, rounds, patience: patience(&problem.topology) }
    }
}

impl<L: Landscape> Search for Walks<L> {
    fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let (landscape, record) = (&self.landscape, self.best.errors);
        let grant = self.rounds.grant(self.walks.iter().map(|walk| walk.spent).max().unwrap_or(0));
        let step = |walk: &mut Walk<L::State>, context: &mut Context| {
            let before = context.meter.work();
            walk.step(landscape, record, context)?;
            walk.spent += context.meter.work() - before;
            Ok(walk.found.as_ref().is_none_or(|found| found.errors > 0))
        };
        let outcome = crew.repeat(&mut self.walks, |_, _| grant, step);
        for found in self.walks.iter_mut().filter_map(|walk| walk.found.take()) {
            if found.errors < self.best.errors {
                self.best = found;
            }
        }
        outcome
    }

    fn cost(&self) -> f64 {
        self.best.errors as f64
    }

    fn network(&self) -> Network {
        self.landscape.write(&self.best.state)
    }

    fn pace(&self) -> Pace {
        Pace::Work(self.patience)
    }

    fn tidy(&mut self, context: &mut Context) -> Result<(), Halt> {
        self.best.prune(&self.landscape, context)
    }

    fn status(&self) -> Status {
        Status { is_unsettled: !self.walks.iter().any(|walk| walk.has_settled), ..Status::default() }
    }
}

impl<S: Clone> Walk<S> {
    /// One sweep, after a start or a kick if the last trial has settled. `record` is the fewest errors known.
    fn step(
        &mut self,
        landscape: &impl Landscape<State = S>,
        record: u64,
        context: &mut Context,
    ) -> Result<(), Halt> {
        if self.trail.is_spent() {
            self.trail = Trail::at(None);
        }
        let trial = self.trial.take().map_or_else(|| self.trail.next_move().make(landscape, context), Ok)?;
        let before = trial.errors;
        let reached = Move::Sweep(trial).make(landscape, context)?;
        if reached.errors < self.found.as_ref().map_or(record, |found| found.errors) {
            self.found = Some(reached.clone());
        }
        if reached.has_settled(before, self.trail.bar()) {
            self.trail.record(reached);
            self.has_settled = true;
        } else {
            self.trial = Some(reached);
        }
        Ok(())
    }
}
