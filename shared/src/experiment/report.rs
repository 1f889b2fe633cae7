//! A sweep's outcomes as charts and as CSV.

use super::design::ALGORITHMS;
use super::{Outcome, Study, Sweep, Trial};
use crate::figures::{Chart, Point, Series, Style};
use crate::formats::export::Sheet;
use crate::run::SolverKind;

impl Sweep {
    /// Error rate and time, for each level of noise that has outcomes.
    pub fn charts(&self, outcomes: &[Outcome]) -> Vec<Chart> {
        let trials = self.trials();
        let time = match (self.study, self.solver) {
            (Study::Solvers, SolverKind::Dwave) => "Seconds (the QPU's: access time)",
            (Study::Solvers, _) => "Seconds (the QPU's: simulated)",
            (_, SolverKind::QpuSim) => "QPU seconds (simulated)",
            (_, SolverKind::Dwave) => "QPU seconds",
            _ => "Seconds",
        };
        let mut charts = Vec::new();
        for noisy in [false, true] {
            let done: Vec<_> = outcomes
                .iter()
                .filter_map(|outcome| Some((trials.get(outcome.trial)?, outcome)))
                .filter(|(trial, _)| trial.noisy == noisy)
                .collect();
            let setting = if self.data_shape.is_some() {
                "on the data"
            } else if noisy {
                "with noise"
            } else {
                "without noise"
            };
            if !done.is_empty() {
                let rate = |outcome: &Outcome| 100.0 * outcome.errors as f64 / outcome.cells.max(1) as f64;
                charts.push(self.chart(
                    format!("Error rate {setting}"),
                    "Error rate (%)",
                    &trials,
                    &done,
                    rate,
                ));
                let seconds = self.chart(format!("Time {setting}"), time, &trials, &done, |outcome| {
                    outcome.qpu_seconds.unwrap_or(outcome.seconds)
                });
                charts.push(Chart { logarithmic: true, ..seconds });
            }
        }
        charts
    }

    /// Means, with whiskers from the minimum to the maximum.
    fn chart(
        &self,
        title: String,
        y_label: &str,
        trials: &[Trial],
        done: &[(&Trial, &Outcome)],
        measure: fn(&Outcome) -> f64,
    ) -> Chart {
        let by_algorithm = matches!(self.study, Study::Solvers | Study::Strategies);
        let mut series: Vec<Series> = Vec::new();
        for trial in trials.iter().filter(|trial| trial.repeat == 0 && trial.noisy == done[0].0.noisy) {
            let position =
                series.iter().position(|series| series.name == trial.series).unwrap_or_else(|| {
                    series.push(Series {
                        name: trial.series.into(),
                        style: if by_algorithm { Style::Dots } else { Style::Line },
                        points: Vec::new(),
                    });
                    series.len() - 1
                });
            let values: Vec<f64> = done
                .iter()
                .filter(|(other, _)| (other.series, other.x) == (trial.series, trial.x))
                .map(|(_, outcome)| measure(outcome))
                .collect();
            if let Some(range) =
                values.iter().map(|&value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            {
                series[position].points.push(Point {
                    x: trial.x as f64,
                    y: values.iter().sum::<f64>() / values.len() as f64,
                    range: Some(range),
                });
            }
        }
        let x_label = if by_algorithm { "algorithm".into() } else { self.study.to_string() };
        let categories =
            ALGORITHMS.iter().filter(|_| by_algorithm).map(|(name, ..)| name.to_string()).collect();
        Chart { categories, whole_x: true, ..Chart::new(&title, &x_label, y_label, series) }
    }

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
                crate::text::shape(shape),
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
