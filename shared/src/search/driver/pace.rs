//! When the refinement of a tree has gone on long enough.

use super::plan::Budget;
use crate::columns::solve::Crew;
use crate::columns::work::patience;
use crate::data::network::{Kind, Topology};

/// The work without a gain after which a search of the default effort ends.
pub(crate) fn patience(topology: &Topology) -> f64 {
    let cells: f64 = topology.shape.iter().map(|&size| size as f64).product();
    let components: usize = topology.ranks.iter().sum();
    match topology.kind {
        _ if topology.nodes.len() == 2 => patience::of_matrix(cells, components),
        Kind::Tucker => patience::of_tucker(cells, components),
        _ => patience::of_tree(cells, components),
    }
}

/// How long a search of the default effort goes on.
#[derive(Clone, Copy)]
pub(crate) enum Pace {
    /// For this much work without a gain.
    Work(f64),
    /// For this many calls once it has settled. Gains do not prolong it, so that its cost
    /// can be told beforehand. Where the walkers meet few new problems, this much work ends it sooner.
    Calls { calls: f64, work: f64 },
}

impl Pace {
    pub fn on_qpu(topology: &Topology, capacity: usize) -> Self {
        let usual = match topology.kind {
            _ if topology.nodes.len() == 2 => patience::MATRIX_CALLS,
            Kind::Ht => patience::HIERARCHY_CALLS,
            Kind::Tucker => patience::TUCKER_CALLS,
            _ => patience::TRAIN_CALLS,
        };
        let calls = patience::of_calls(usual, topology.shape.iter().sum(), capacity);
        Self::Calls { calls, work: patience::WORK_ON_QPU * patience(topology) }
    }
}

pub(crate) struct Watch<'a> {
    pace: Pace,
    budget: Budget<'a>,
    /// The work and the calls at the last gain or, when counting calls, before the search settled.
    mark: [f64; 2],
}

impl<'a> Watch<'a> {
    pub fn new(pace: Pace, budget: Budget<'a>) -> Self {
        Self { pace, budget, mark: [0.0; 2] }
    }

    /// How far the search has come. It is done at 1.
    pub fn after_round(&mut self, crew: &mut Crew, has_gained: bool, has_settled: bool) -> f64 {
        let now = [crew.work(), crew.first().meter.calls()].map(|count| count as f64);
        match self.pace {
            Pace::Work(patience) => {
                self.mark = if has_gained { now } else { self.mark };
                self.budget.fraction(now[0], self.mark[0], patience)
            }
            Pace::Calls { .. } if !has_settled => {
                self.mark = now;
                0.0
            }
            Pace::Calls { calls, work } => {
                let done = ((now[0] - self.mark[0]) / work).max((now[1] - self.mark[1]) / calls);
                self.budget.effort.map_or(0.0, |effort| (done / effort).min(1.0))
            }
        }
    }
}
