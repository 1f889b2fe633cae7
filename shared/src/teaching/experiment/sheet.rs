//! A sweep's outcomes as CSV.

use super::{Outcome, Sweep, Trial};
use crate::explain::export::Sheet;
use crate::settings::SolverKind;

impl Sweep {
    /// A row for each trial.
    pub fn csv(&self, outcomes: &[Outcome]) -> Vec<u8> {
        let qpu = if self.solver == SolverKind::Dwave { "qpu_seconds" } else { "simulated_qpu_seconds" };
        let mut sheet = Sheet::new([
            "network", "variant", "strategy", "solver", "packed", "shape", "rank", "noisy", "repeat",
            "errors", "cells", "seconds", qpu,
        ]);
        let trials = self.trials();
        for (outcome, Trial { settings, shape, rank, noisy, repeat, .. }) in
            outcomes.iter().filter_map(|outcome| Some((outcome, trials.get(outcome.trial)?)))
        {
            let (shape, qpu) = (
                crate::data::text::shape(shape),
                outcome.qpu_seconds.map(|seconds| seconds.to_string()).unwrap_or_default(),
            );
            let cells: [&dyn ToString; 13] = [
                &settings.network,
                &settings.variant,
                &settings.strategy,
                &settings.solver,
                &settings.packed,
                &shape,
                rank,
                noisy,
                repeat,
                &outcome.errors,
                &outcome.cells,
                &outcome.seconds,
                &qpu,
            ];
            sheet.row(cells.map(ToString::to_string));
        }
        sheet.finish()
    }
}
