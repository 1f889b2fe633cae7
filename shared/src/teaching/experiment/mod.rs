//! The paper's experiments, as lists of independent trials.

mod design;
#[cfg(feature = "figures")]
mod evidence;
#[cfg(feature = "figures")]
mod exhibit;
#[cfg(feature = "figures")]
mod findings;
#[cfg(feature = "figures")]
mod published;
mod request;
mod sheet;
mod trial;

#[cfg(feature = "figures")]
pub use exhibit::Exhibit;
#[cfg(feature = "figures")]
pub use findings::{Finding, Support};
pub use request::SweepRequest;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray, VariantNames};

use crate::columns::qpu::Chip;
use crate::settings::{Settings, SolverKind, Strategy};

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
    pub shape: Vec<usize>,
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
        self.data_shape.as_deref().map_or(Ok(()), crate::data::limits::check_shape)?;
        self.trials().iter().try_for_each(|trial| trial.settings.validate(&trial.shape))
    }
}
