//! How the refinement of a tree begins on a QPU, where each call is dear.

use super::search::{Goal, Search};
use crate::columns::factor::Side;
use crate::columns::solve::{Crew, Halt};
use crate::data::network::{Network, Variant};
use crate::search::driver::pace::Pace;
use crate::search::paper::top_down::{Split, TopDown};
use crate::search::trees::{Opening, Problem, room_for_starts};
use crate::settings::Constants;

impl Search<'_, '_, '_> {
    /// Refines in lockstep. Where a single start would fill many calls, a quicker one from the top comes first.
    pub fn refine_on_qpu(
        &mut self,
        start: Option<Network>,
        crew: &mut Crew,
        capacity: usize,
    ) -> (Network, Option<Halt>) {
        let (goal @ Goal { cells, costs, request, .. }, topology) = (self.goal, self.topology);
        let thrifty = |wave: &[Split]| {
            let lines: usize = wave.iter().map(|split| split.matrix.target().len(Side::Columns)).sum();
            let random_starts = (capacity / lines).clamp(2, request.settings.paper.random_starts.max(2));
            Constants { random_starts, start_iterations: 1, patience: 1, ..request.settings.paper }
        };
        let is_crowded = room_for_starts(topology, capacity) < 1.0;
        let quick = match start.is_none() && (is_crowded || self.starts_slowly(capacity)) {
            true => match self.top_down(crew.first(), None, thrifty) {
                (network, None) => Some(network),
                halted => return halted,
            },
            false => None,
        };
        let opening = match (&start, &quick) {
            (None, None) => Opening::Fresh,
            (None, Some(network)) if !is_crowded => Opening::Stopgap(network),
            (Some(network), _) | (_, Some(network)) => Opening::Resume(network),
        };
        let refinement = Problem::new(cells, costs).begin_in_lockstep(topology, opening, capacity);
        match self.refine(refinement, crew, Pace::on_qpu(topology, capacity)) {
            (network, halt @ Some(_)) if goal.found(network.clone()).fit.covered() == 0 => {
                self.top_down(crew.first(), halt, thrifty)
            }
            outcome => outcome,
        }
    }

    /// Whether one step of a start, in which each of its tries asks for every line of a matrix, fills several calls.
    fn starts_slowly(&self, capacity: usize) -> bool {
        let problems = |split: &Split| {
            split.rank * Side::BOTH.map(|side| split.matrix.target().len(side)).iter().sum::<usize>()
        };
        TopDown::new(self.goal.cells, self.topology, Variant::Recursive)
            .wave()
            .iter()
            .any(|split| problems(split) > 2 * capacity)
    }
}
