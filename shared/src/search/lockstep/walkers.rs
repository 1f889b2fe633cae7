//! Walks that share a solver's calls.
//!
//! One walk asks for one small batch after another, which would waste a QPU call on each. Here each
//! walker goes on until it needs an answer that the solver does not have, and new walkers set out until
//! their questions fill a call.

use async_trait::async_trait;

use super::agreement::Agreement;
use crate::columns::qubo::ColumnBatch;
use crate::columns::solve::{ColumnSolver, Context, Crew, Halt, Meter, ResumableStep};
use crate::data::network::Network;
use crate::data::random::Random;
use crate::search::driver::{Pace, Search, Status};
use crate::search::packed::Problem;
use crate::search::walks::{Landscape, Move, Scored, Trail};

/// The share of the walkers that start afresh, where calls have room for it. The others kick a trail.
const FRESH: f64 = 0.15;
/// A trail gets this share of the kicks that the better ones leave.
const GREED: f64 = 0.5;
const MAX_TRAILS: usize = 16;
/// A call goes out unfilled after so many walkers, or so much work. They have then met few new problems.
const MAX_WALKERS: usize = 256;
const MAX_ROUND: u64 = 20_000_000;

/// In place of a start's number, for the network that the search was given.
const GIVEN: usize = 0;

pub(super) struct Lockstep<'a, L: Landscape> {
    landscape: L,
    best: Scored<L::State>,
    /// The oldest first, which is the order in which they get a place in a call.
    walkers: Vec<Walker<L::State>>,
    /// The best first, each after the number of its start.
    trails: Vec<(usize, Trail<L::State>)>,
    starts: usize,
    agreement: Agreement<'a>,
    fresh_share: f64,
    has_settled: bool,
    pace: Pace,
}

/// One start or kick, and the sweeps after it.
struct Walker<S> {
    step: ResumableStep,
    start: usize,
    next: Move<S>,
    /// The errors before the kick.
    bar: u64,
}

impl<'a, L: Landscape> Lockstep<'a, L> {
    /// `room` is for starts.
    pub fn new(landscape: L, problem: &Problem<'a>, kicks_start: bool, room: f64, pace: Pace) -> Self {
        let best = Scored::first(&landscape, problem);
        let (mut walkers, mut trails) = (Vec::new(), Vec::new());
        if problem.start.is_some() {
            let step = ResumableStep::new(Random::new(best.errors));
            walkers.push(Walker { step, start: GIVEN, next: Move::Sweep(best.clone()), bar: u64::MAX });
            trails.extend(kicks_start.then(|| (GIVEN, Trail::at(Some(best.clone())))));
        }
        let fresh_share = FRESH * room.min(1.0);
        Self {
            landscape,
            best,
            walkers,
            trails,
            starts: GIVEN,
            agreement: Agreement::new(problem.cells),
            fresh_share,
            has_settled: false,
            pace,
        }
    }

    fn set_out(&mut self, context: &mut Context) -> Walker<L::State> {
        let random = context.random();
        let step = ResumableStep::new(random.fork());
        if self.trails.is_empty() || random.chance(self.fresh_share) {
            self.starts += 1;
            return Walker { step, start: self.starts, next: Move::Start, bar: u64::MAX };
        }
        let (start, trail) = self.trails.iter().find(|_| random.chance(GREED)).unwrap_or(&self.trails[0]);
        Walker { step, start: *start, next: trail.next_move(), bar: trail.bar() }
    }

    /// Moves a walker on until it waits for a call, or has settled. True if it has.
    fn advance(&mut self, at: usize, context: &mut Context) -> Result<bool, Halt> {
        let (landscape, walker) = (&self.landscape, &mut self.walkers[at]);
        loop {
            let step = |context: &mut Context| walker.next.clone().make(landscape, context);
            let Some(reached) = walker.step.attempt(context, step)? else { return Ok(false) };
            if reached.errors < self.best.errors {
                self.best = reached.clone();
            }
            if matches!(&walker.next, Move::Sweep(before) if reached.has_settled(before.errors, walker.bar)) {
                let walker = self.walkers.remove(at);
                self.settle(&walker, reached);
                return Ok(true);
            }
            walker.next = Move::Sweep(reached);
        }
    }

    fn settle(&mut self, walker: &Walker<L::State>, reached: Scored<L::State>) {
        self.agreement.record(walker.start, reached.errors, || self.landscape.write(&reached.state));
        match self.trails.iter_mut().find(|(start, _)| *start == walker.start) {
            Some((_, trail)) => trail.record(reached),
            None if walker.start == GIVEN => return,
            None if reached.errors < walker.bar => self.trails.push((walker.start, Trail::at(Some(reached)))),
            None => {}
        }
        self.has_settled = true;
        self.trails.retain(|(_, trail)| !trail.is_spent());
        self.trails.sort_by_key(|(_, trail)| trail.bar());
        self.trails.truncate(MAX_TRAILS);
    }
}

#[async_trait(?Send)]
impl<L: Landscape> Search for Lockstep<'_, L> {
    /// Fills one call.
    async fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let context = crew.first();
        let (calls, end) = (context.meter.calls(), context.meter.work() + MAX_ROUND);
        let mut at = 0;
        while context.meter.calls() == calls && self.best.errors > 0 {
            if at == self.walkers.len() {
                if at >= MAX_WALKERS || context.meter.work() > end {
                    return context.solver.catch_up(&mut context.meter).map(drop);
                }
                let walker = self.set_out(context);
                self.walkers.push(walker);
            }
            at += usize::from(!self.advance(at, context)?);
        }
        Ok(())
    }

    /// It only breaks ties, so it makes no call, and still works when the budget is spent.
    fn tidy(&mut self, context: &mut Context) -> Result<(), Halt> {
        let meter = Meter::new(context.random().fork(), context.meter.interrupt());
        self.best.prune(&self.landscape, &mut Context { solver: Box::new(TieBreaker), meter })
    }

    fn status(&self) -> Status {
        Status { is_unsettled: !self.has_settled, ..Status::default() }
    }

    fn pace(&self) -> Pace {
        let Pace::Calls { calls, work } = self.pace else { return self.pace };
        Pace::Calls { calls: calls / self.agreement.haste(self.starts), work }
    }

    fn cost(&self) -> f64 {
        self.best.errors as f64
    }

    fn network(&self) -> Network {
        self.landscape.write(&self.best.state)
    }
}

/// Keeps each incumbent, but for its ties.
struct TieBreaker;

impl ColumnSolver for TieBreaker {
    fn solve(&mut self, batches: &[ColumnBatch], meter: &mut Meter) -> Result<Vec<Vec<u64>>, Halt> {
        let answers = |batch: &ColumnBatch| {
            let settled = |(column, &incumbent)| {
                batch.hubo(column).settle_ties(incumbent, batch.preferred(column, &mut meter.random))
            };
            batch.incumbents.iter().enumerate().map(settled).collect()
        };
        Ok(batches.iter().map(answers).collect())
    }
}
