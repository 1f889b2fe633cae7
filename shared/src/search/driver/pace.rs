//! When a search has gone on long enough.

use super::{Budget, Search};
use crate::columns::solve::Crew;

/// However the gains trickle in, a search ends after this many times its patience.
const LONGEST: f64 = 4.0;

/// How long a search of the default effort goes on. Each search's figures are about the least at which
/// `make bench ARGS=planted` and the corpus's scorers hold.
#[derive(Clone, Copy)]
pub(crate) enum Pace {
    /// For this much work without a gain.
    Work(f64),
    /// For this many calls once it has settled. Gains do not prolong it, so that its cost
    /// has a bound. Where the walkers meet few new problems, this much work ends it sooner.
    Calls { calls: f64, work: f64 },
    /// It has a course of its own, and has come this far.
    Fixed(f64),
}

pub(super) struct Patience<'a> {
    budget: Budget<'a>,
    /// The work and the calls at the start.
    begun: [f64; 2],
    /// The same at the last gain or, when counting calls, before the search settled.
    mark: [f64; 2],
}

impl<'a> Patience<'a> {
    pub fn new(budget: Budget<'a>, crew: &mut Crew) -> Self {
        Self { budget, begun: spent(crew), mark: spent(crew) }
    }

    /// How far the search has come. It is done at 1.
    pub fn after_round(&mut self, search: &dyn Search, has_gained: bool, crew: &mut Crew) -> f64 {
        let (now, effort) = (spent(crew), self.budget.effort.unwrap_or(f64::INFINITY));
        match search.pace() {
            Pace::Work(patience) => {
                self.mark = if has_gained { now } else { self.mark };
                let ([now, last_gain], patience) =
                    ([now, self.mark].map(|at| at[0] - self.begun[0]), effort * patience);
                now / (last_gain + patience).min(LONGEST * patience).min(self.budget.most_work).max(1.0)
            }
            Pace::Calls { .. } if search.status().is_unsettled => {
                self.mark = now;
                0.0
            }
            Pace::Calls { calls, work } => {
                let done = ((now[0] - self.mark[0]) / work).max((now[1] - self.mark[1]) / calls);
                (done / effort).min(1.0)
            }
            Pace::Fixed(fraction) => fraction,
        }
    }
}

fn spent(crew: &mut Crew) -> [f64; 2] {
    [crew.work(), crew.first().meter.calls()].map(|count| count as f64)
}
