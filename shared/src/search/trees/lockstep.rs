//! Refinement for a solver whose calls are dear.
//!
//! One walker asks for one small batch after another, which would waste a QPU call on each. Here each
//! walker goes on until it needs an answer that the solver does not have, and new walkers set out until
//! their questions fill a call. They make the moves of [`super::walk`].

use super::Refinement;
use super::landscape::{Landscape, Scored, is_spent, random_ties};
use crate::columns::qubo::ColumnBatch;
use crate::columns::solve::{ColumnSolver, Context, Crew, Halt, Meter, ResumableStep};
use crate::data::network::{Network, Topology};
use crate::data::random::Random;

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

/// What a search has to begin with.
#[derive(Clone, Copy)]
pub(crate) enum Opening<'a> {
    Fresh,
    /// A network to sweep and to fall back on. Kicking it would take the calls that better starts need.
    Stopgap(&'a Network),
    /// A network to go on from.
    Resume(&'a Network),
}

/// About how many starts one call can move on. Each asks for every index, in as many tries as there are components.
pub(crate) fn room_for_starts(topology: &Topology, capacity: usize) -> f64 {
    let (indices, rank) = (topology.shape.iter().sum::<usize>(), topology.ranks.iter().max().unwrap_or(&1));
    capacity as f64 / indices as f64 / *rank as f64
}

pub(super) struct Lockstep<L: Landscape> {
    landscape: L,
    best: Scored<L::State>,
    /// The oldest first, which is the order in which they get a place in a call.
    walkers: Vec<Walker<L::State>>,
    /// The best first.
    trails: Vec<Trail<L::State>>,
    starts: usize,
    fresh_share: f64,
    has_settled: bool,
}

/// What has come of one start.
struct Trail<S> {
    start: usize,
    current: Scored<S>,
    /// Kicks since the start, and at the last gain.
    kicks: usize,
    gained: usize,
}

/// One start or kick, and the sweeps after it.
struct Walker<S> {
    step: ResumableStep,
    start: usize,
    next: Move<S>,
    /// The errors before the kick.
    bar: u64,
}

enum Move<S> {
    Start,
    Kick(S),
    Sweep(Scored<S>),
}

impl<L: Landscape> Lockstep<L> {
    /// Nothing worse than `first` is ever returned. `room` is for starts.
    pub fn new(landscape: L, first: &Network, errors: u64, opening: Opening, room: f64) -> Self {
        let best = Scored { state: landscape.read(first), errors };
        let (mut walkers, mut trails) = (Vec::new(), Vec::new());
        if !matches!(opening, Opening::Fresh) {
            let step = ResumableStep::new(Random::new(errors));
            walkers.push(Walker { step, start: GIVEN, next: Move::Sweep(best.clone()), bar: u64::MAX });
        }
        if matches!(opening, Opening::Resume(_)) {
            trails.push(Trail { start: GIVEN, current: best.clone(), kicks: 0, gained: 0 });
        }
        Self {
            landscape,
            best,
            walkers,
            trails,
            starts: GIVEN,
            fresh_share: FRESH * room.min(1.0),
            has_settled: false,
        }
    }

    fn set_out(&mut self, context: &mut Context) -> Walker<L::State> {
        let random = context.random();
        let step = ResumableStep::new(random.fork());
        if self.trails.is_empty() || random.chance(self.fresh_share) {
            self.starts += 1;
            return Walker { step, start: self.starts, next: Move::Start, bar: u64::MAX };
        }
        let place = (0..self.trails.len()).find(|_| random.chance(GREED)).unwrap_or(0);
        let Trail { start, current, .. } = &self.trails[place];
        Walker { step, start: *start, next: Move::Kick(current.state.clone()), bar: current.errors }
    }

    /// Moves a walker on until it waits for a call, or has settled. True if it has.
    fn advance(&mut self, at: usize, context: &mut Context) -> Result<bool, Halt> {
        let (landscape, walker) = (&self.landscape, &mut self.walkers[at]);
        loop {
            let step = |context: &mut Context| walker.next.make(landscape, context);
            let Some(reached) = walker.step.attempt(context, step)? else { return Ok(false) };
            if reached.errors < self.best.errors {
                self.best = reached.clone();
            }
            // Back at the bar, the kick has most likely just been undone.
            if let Move::Sweep(before) = &walker.next
                && [before.errors, walker.bar, 0].contains(&reached.errors)
            {
                let walker = self.walkers.remove(at);
                self.settle(&walker, reached);
                return Ok(true);
            }
            walker.next = Move::Sweep(reached);
        }
    }

    fn settle(&mut self, walker: &Walker<L::State>, reached: Scored<L::State>) {
        match self.trails.iter_mut().find(|trail| trail.start == walker.start) {
            Some(trail) => {
                trail.kicks += 1;
                if reached.errors < trail.current.errors {
                    trail.gained = trail.kicks;
                }
                if reached.errors <= trail.current.errors {
                    trail.current = reached;
                }
            }
            None if walker.start == GIVEN => return,
            None if reached.errors < walker.bar => {
                self.trails.push(Trail { start: walker.start, current: reached, kicks: 0, gained: 0 });
            }
            None => {}
        }
        self.has_settled = true;
        self.trails.retain(|trail| !is_spent(trail.kicks, trail.gained));
        self.trails.sort_by_key(|trail| trail.current.errors);
        self.trails.truncate(MAX_TRAILS);
    }
}

impl<S: Clone> Move<S> {
    /// Only a sweep knows the errors that it leaves.
    fn make(&self, landscape: &impl Landscape<State = S>, context: &mut Context) -> Result<Scored<S>, Halt> {
        let unswept = |state| Scored { state, errors: u64::MAX };
        match self {
            Self::Start => landscape.start(context).map(unswept),
            Self::Kick(state) => {
                let mut state = state.clone();
                landscape.kick(&mut state, context).map(|()| unswept(state))
            }
            Self::Sweep(before) => {
                let (mut state, ties) = (before.state.clone(), random_ties(context.random()));
                let errors = context.looking_ahead(|context| landscape.sweep(&mut state, ties, context))?;
                Ok(Scored { state, errors })
            }
        }
    }
}

impl<L: Landscape> Refinement for Lockstep<L> {
    /// Fills one call.
    fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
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
    fn prune(&mut self, context: &mut Context) -> Result<(), Halt> {
        let meter = Meter::new(context.random().fork(), context.meter.interrupt());
        self.best.prune(&self.landscape, &mut Context { solver: Box::new(TieBreaker), meter })
    }

    fn has_settled(&self) -> bool {
        self.has_settled
    }

    fn errors(&self) -> u64 {
        self.best.errors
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
