//! The JSON of the HTTP API, apart from the result document.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use strum::{Display, EnumString};

use crate::result::Progress;
use crate::teaching::experiment::Sweep;

/// The body of every refusal.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Problem {
    pub error: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct NewShare {
    pub id: String,
    pub url: String,
    /// Shown only this once.
    pub delete_key: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct NewJob {
    pub id: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum JobState {
    Queued,
    Running,
    /// Its token was refused, or was a visitor's and was lost with the process that held it.
    WaitingForToken,
    Done,
    Cancelled,
    Failed,
}

impl JobState {
    pub fn is_final(self) -> bool {
        matches!(self, Self::Done | Self::Cancelled | Self::Failed)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Job {
    pub id: String,
    pub state: JobState,
    #[cfg_attr(feature = "openapi", schema(value_type = Option<Object>))]
    pub progress: Option<Progress>,
    pub error: Option<String>,
    /// What the job runs, if it is an experiment.
    #[cfg_attr(feature = "openapi", schema(value_type = Option<Object>))]
    pub sweep: Option<Sweep>,
    /// The best result document so far, or a sweep's outcomes as `{"outcomes": […]}`.
    #[cfg_attr(feature = "openapi", schema(value_type = Option<Object>))]
    pub result: Option<Box<RawValue>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct SolverList {
    pub solvers: Vec<SolverOffer>,
    /// Whether the server has a token that visitors may spend.
    pub server_token: bool,
    /// Whether spending it takes the access key.
    pub needs_access_key: bool,
    /// The most QPU seconds that a job may spend of it.
    pub max_budget: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct SolverOffer {
    pub name: String,
    pub chip: String,
    pub qubits: usize,
    pub online: bool,
}

/// The header in which a visitor's D-Wave token travels.
pub const TOKEN_HEADER: &str = "x-dwave-token";
/// The QPU seconds that a run on D-Wave may spend unless its settings say otherwise.
pub const DEFAULT_BUDGET: f64 = 10.0;
