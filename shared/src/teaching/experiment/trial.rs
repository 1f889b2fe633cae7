//! Running one trial of a sweep.

use super::{Outcome, Study, SweepRequest};
use crate::data::Dataset;
use crate::data::network::generate::{PAPER_NOISE, Recipe};
use crate::estimator::{Control, Estimator};
use crate::result::Ending;

impl SweepRequest {
    /// Runs one trial, given the outcomes so far for the budget's sake. A trial that ends early
    /// gives `Err(Ending)`, since its errors would mislead.
    pub fn run_trial(
        &self,
        index: usize,
        data: Option<&Dataset>,
        earlier: &[Outcome],
        control: Control,
    ) -> Result<Outcome, Ending> {
        let sweep = &self.sweep;
        let mut trial = sweep
            .trials()
            .into_iter()
            .nth(index)
            .ok_or_else(|| Ending::Failed("there is no such trial".into()))?;
        let dataset = match (data, &sweep.data_shape) {
            (_, None) => {
                // The same tensor for each algorithm of a network type, with and without noise.
                let seed = sweep.seed.wrapping_mul(1_000_003).wrapping_add(trial.repeat as u64);
                let noise = if trial.noisy { PAPER_NOISE } else { 0.0 };
                Recipe { noise, ..Recipe::new(trial.settings.network, &trial.shape, trial.rank, seed) }
                    .generate()
                    .map_err(Ending::Failed)?
                    .cells
            }
            (Some(data), Some(shape)) if data.cells.shape() == shape => {
                data.cells.rearranged(|tensor| match sweep.study {
                    Study::Size => {
                        trial.shape.iter().enumerate().fold(tensor.clone(), |part, (mode, &size)| {
                            part.select(mode, &Vec::from_iter(0..size))
                        })
                    }
                    _ => tensor.clone().reshaped(&trial.shape),
                })
            }
            _ => return Err(Ending::Failed("this sweep needs the data that it was set up for".into())),
        };
        let spent: f64 = earlier.iter().filter_map(|outcome| outcome.qpu_seconds).sum();
        trial.settings.qpu.budget = sweep.budget.map(|budget| (budget - spent).max(0.0));
        let result = Estimator::from(self.with(trial.settings))
            .find(&dataset.into(), control)
            .map_err(|error| Ending::Failed(error.to_string()))?
            .document;
        if result.ending != Ending::Done {
            return Err(result.ending);
        }
        Ok(Outcome {
            trial: index,
            errors: result.errors,
            cells: result.known(),
            seconds: result.seconds,
            qpu_seconds: result.qpu.map(|qpu| qpu.access_seconds),
        })
    }
}
