//! The paper's experiments, as lists of independent trials.

mod design;
#[cfg(feature = "figures")]
mod report;
mod request;

pub use request::SweepRequest;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray, VariantNames};

use crate::formats::Dataset;
use crate::network::generate::{PAPER_NOISE, Recipe};
use crate::qpu::Chip;
use crate::run::{Ending, Host, Settings, SolverKind, Strategy, analyse};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantArray, VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Study {
    Rank,
    Size,
    Order,
    Solvers,
    Strategies,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantArray, VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Noise {
    Both,
    With,
    Without,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Sweep {
    pub study: Study,
    pub noise: Noise,
    /// The tensors at each point; on the user's data, the seeds.
    pub repeats: usize,
    /// In the study of solvers, which tries them all, only `dwave` matters: it makes the QPU real.
    pub solver: SolverKind,
    pub chip: Chip,
    pub strategy: Strategy,
    /// Wherever the study does not vary it.
    pub rank: usize,
    pub seed: u64,
    /// The QPU seconds for all trials together.
    pub budget: Option<f64>,
    /// The shape of the user's data, which then replaces the generated tensors.
    pub data_shape: Option<Vec<usize>>,
}

impl Default for Sweep {
    fn default() -> Self {
        Self {
            study: Study::Size,
            noise: Noise::Both,
            repeats: 5,
            solver: SolverKind::QpuSim,
            chip: Chip::Chimera,
            strategy: Strategy::Paper,
            rank: 3,
            seed: 0,
            budget: None,
            data_shape: None,
        }
    }
}

/// One decomposition of a sweep.
#[derive(Clone, Debug)]
pub struct Trial {
    pub series: &'static str,
    /// The rank, size or order; or else a position in the paper's list of algorithms.
    pub x: usize,
    pub noisy: bool,
    pub repeat: usize,
    shape: Vec<usize>,
    rank: usize,
    settings: Settings,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    /// Its position in [`Sweep::trials`].
    pub trial: usize,
    pub errors: u64,
    pub cells: u64,
    pub seconds: f64,
    pub qpu_seconds: Option<f64>,
}

/// The result of a sweep that runs as a job.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Outcomes {
    pub outcomes: Vec<Outcome>,
}

impl Sweep {
    pub fn validate(&self) -> Result<(), String> {
        if !(1..=100).contains(&self.repeats) {
            return Err("the repeats must be from 1 to 100".into());
        }
        self.data_shape.as_deref().map_or(Ok(()), crate::limits::check_shape)?;
        self.trials().iter().try_for_each(|trial| trial.settings.validate(&trial.shape))
    }

    /// Runs one trial, given the outcomes so far for the budget's sake. A trial that ends early
    /// gives `Err(Ending)`, since its errors would mislead.
    pub fn run(
        &self,
        index: usize,
        data: Option<&Dataset>,
        earlier: &[Outcome],
        host: Host,
    ) -> Result<Outcome, Ending> {
        SweepRequest::from(self.clone()).run(index, data, earlier, host)
    }
}

impl SweepRequest {
    /// As [`Sweep::run`].
    pub fn run(
        &self,
        index: usize,
        data: Option<&Dataset>,
        earlier: &[Outcome],
        host: Host,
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
        let result = analyse(&dataset.into(), &self.with(trial.settings), host)
            .map_err(|invalid| Ending::Failed(invalid.0))?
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
