//! Iterated local search on a tree: kick, sweep until nothing gains, and keep the outcome if it is no worse.

pub mod core;
pub mod kicks;
mod landscape;
mod splitter;
pub mod work;

pub(super) use landscape::{Landscape, Move, Scored, Trail};
pub(super) use splitter::Splitter;

use async_trait::async_trait;

use super::Search;
use super::driver::{Cadence, Pace, Rounds, Status};
use super::packed::{Problem, patience};
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::network::Network;

/// From this rank on, one walk goes on gaining for longer than a search lasts.
pub(super) const MANY_COMPONENTS: usize = 9;

const ROUNDS: Rounds = Rounds { parts: 8, least: 1, most: 4_000_000 };
/// An independent walk needs many steps to get anywhere. Joined ones keep only the best of a round, so theirs are short.
const INDEPENDENT: Cadence = Cadence::new(ROUNDS, 24, 50, 2);
const JOINED: Cadence = Cadence::new(ROUNDS, 12, 5, 2);

/// Walks, one to a lane. Among many components they are *joined*: each goes on from the best that any has found.
pub(super) struct Walks<L: Landscape> {
    landscape: L,
    walks: Vec<Walk<L::State>>,
    best: Scored<L::State>,
    /// Whether the best is more than the empty network.
    has_begun: bool,
    has_settled: bool,
    are_joined: bool,
    cadence: Cadence,
    patience: f64,
}

struct Walk<S> {
    trail: Trail<S>,
    /// The start or the kicked state that is being swept.
    trial: Option<Scored<S>>,
    /// The best state since the last report, if it beats all that were known then.
    found: Option<Scored<S>>,
    /// The errors of the best state, when it last joined that. A walk that has given it up does not go back.
    joined: u64,
    has_settled: bool,
}

impl<L: Landscape> Walks<L> {
    /// Unless they are joined, only one goes on from the problem's start.
    pub fn new(landscape: L, problem: &Problem) -> Self {
        let (best, has_begun) = (Scored::first(&landscape, problem), problem.start.is_some());
        let are_joined = problem.topology.ranks.iter().any(|&rank| rank >= MANY_COMPONENTS);
        let walks = Vec::from_iter(has_begun.then(|| Walk::at(Some(best.clone()))));
        let (cadence, patience) = (
            if are_joined { JOINED } else { INDEPENDENT }.expecting(problem.outlook),
            patience(&problem.topology),
        );
        Self { landscape, walks, best, has_begun, has_settled: false, are_joined, cadence, patience }
    }
}

#[async_trait(?Send)]
impl<L: Landscape> Search for Walks<L> {
    async fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let (width, grant) = self.cadence.next(crew.len());
        self.walks.resize_with(width.max(self.walks.len()), || Walk::at(None));
        let (landscape, best, joins) = (&self.landscape, &self.best, self.are_joined && self.has_begun);
        let step = |walk: &mut Walk<L::State>, _, context: &mut Context| {
            if joins {
                walk.join(best);
            }
            walk.step(landscape, best.errors, context)?;
            Ok(walk.found.as_ref().is_none_or(|found| found.errors > 0))
        };
        let report = |walk: &mut Walk<L::State>| {
            (walk.found.take().map(|found| (found.errors, landscape.write(&found.state))), walk.has_settled)
        };
        let round = crew.gather(&mut self.walks, grant, step, report).await;
        self.cadence.record(&round);
        self.has_settled |= round.reports.iter().any(|&(_, has_settled)| has_settled);
        let found = round.reports.into_iter().filter_map(|(found, _)| found);
        if let Some((errors, network)) = found.min_by_key(|&(errors, _)| errors) {
            (self.best, self.has_begun) = (Scored { state: self.landscape.read(&network), errors }, true);
        }
        round.outcome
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
        Status { is_unsettled: !self.has_settled, ..Status::default() }
    }
}

impl<S: Clone> Walk<S> {
    fn at(current: Option<Scored<S>>) -> Self {
        Self { trail: Trail::at(current), trial: None, found: None, joined: u64::MAX, has_settled: false }
    }

    fn join(&mut self, best: &Scored<S>) {
        if best.errors < std::mem::replace(&mut self.joined, best.errors).min(self.trail.bar()) {
            self.trail = Trail::at(Some(best.clone()));
        }
    }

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
