//! Iterated local search: kick, sweep until nothing gains, and keep the outcome if it is no worse.

use super::landscape::{Landscape, Scored, is_spent, random_ties};
use super::{MANY_COMPONENTS, Refinement};
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::network::Network;

/// A round is a part in this many of a walker's work so far, and at most this much. Short rounds notice
/// an early finish, and long ones keep threads from waiting for one another.
const ROUND: [u64; 2] = [8, 4_000_000];
/// The same among many components, where one step can outlast such a round many times.
const LONG_ROUND: [u64; 2] = [4, 130_000_000];

/// Independent walkers, one to a lane.
pub(super) struct Walks<L: Landscape> {
    landscape: L,
    walkers: Vec<Walker<L::State>>,
    best: Scored<L::State>,
    round: [u64; 2],
}

#[derive(Clone)]
struct Walker<S> {
    current: Option<Scored<S>>,
    /// The start or the kicked state that is being swept. Before its first sweep, its errors are not known.
    trial: Option<Scored<S>>,
    /// The best state since the last report, if it beats all that were known then.
    found: Option<Scored<S>>,
    spent: u64,
    /// Kicks since the start, and at the last gain.
    kicks: usize,
    gained: usize,
    has_settled: bool,
}

impl<L: Landscape> Walks<L> {
    /// Nothing worse than `start` is ever returned. If `resume`, one walker goes on from it, or all
    /// do if it has so many components that a fresh start would not catch up.
    pub fn new(landscape: L, start: &Network, errors: u64, resume: bool, lanes: usize) -> Self {
        let best = Scored { state: landscape.read(start), errors };
        let mut walkers = vec![
            Walker {
                current: None,
                trial: None,
                found: None,
                spent: 0,
                kicks: 0,
                gained: 0,
                has_settled: false
            };
            lanes
        ];
        let (resuming, round) =
            if start.rank() >= MANY_COMPONENTS { (lanes, LONG_ROUND) } else { (1, ROUND) };
        walkers[..resuming].iter_mut().for_each(|walker| walker.current = resume.then(|| best.clone()));
        Self { landscape, walkers, best, round }
    }
}

impl<L: Landscape> Refinement for Walks<L> {
    fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let (landscape, record) = (&self.landscape, self.best.errors);
        let spent = self.walkers.iter().map(|walker| walker.spent).max().unwrap_or(0);
        let grant = (spent / self.round[0]).clamp(1, self.round[1]);
        let outcome = crew.repeat(
            &mut self.walkers,
            |_, _| grant,
            |walker, context| {
                let before = context.meter.work();
                walker.step(landscape, record, context)?;
                walker.spent += context.meter.work() - before;
                Ok(walker.found.as_ref().is_none_or(|found| found.errors > 0))
            },
        );
        for found in self.walkers.iter_mut().filter_map(|walker| walker.found.take()) {
            if found.errors < self.best.errors {
                self.best = found;
            }
        }
        outcome
    }

    fn prune(&mut self, context: &mut Context) -> Result<(), Halt> {
        self.best.prune(&self.landscape, context)
    }

    fn has_settled(&self) -> bool {
        self.walkers.iter().any(|walker| walker.has_settled)
    }

    fn errors(&self) -> u64 {
        self.best.errors
    }

    fn network(&self) -> Network {
        self.landscape.write(&self.best.state)
    }
}

impl<S: Clone> Walker<S> {
    /// One sweep, after a start or a kick if the last trial has settled. `record` is the fewest errors known.
    fn step(
        &mut self,
        landscape: &impl Landscape<State = S>,
        record: u64,
        context: &mut Context,
    ) -> Result<(), Halt> {
        let Scored { mut state, errors: before } = match self.trial.take() {
            Some(trial) => trial,
            None => Scored { state: self.next_trial(landscape, context)?, errors: u64::MAX },
        };
        let ties = random_ties(context.random());
        let errors = landscape.sweep(&mut state, ties, context)?;
        if errors < self.found.as_ref().map_or(record, |found| found.errors) {
            self.found = Some(Scored { state: state.clone(), errors });
        }
        let bar = self.current.as_ref().map_or(u64::MAX, |current| current.errors);
        // Back at the bar, the kick has most likely just been undone.
        if ![before, bar, 0].contains(&errors) {
            self.trial = Some(Scored { state, errors });
            return Ok(());
        }
        (self.kicks, self.has_settled) = (self.kicks + 1, true);
        if errors < bar {
            self.gained = self.kicks;
        }
        if errors <= bar {
            self.current = Some(Scored { state, errors });
        }
        Ok(())
    }

    fn next_trial(
        &mut self,
        landscape: &impl Landscape<State = S>,
        context: &mut Context,
    ) -> Result<S, Halt> {
        if is_spent(self.kicks, self.gained) {
            (self.current, self.kicks, self.gained) = (None, 0, 0);
        }
        let Some(Scored { mut state, .. }) = self.current.clone() else { return landscape.start(context) };
        landscape.kick(&mut state, context).map(|()| state)
    }
}
