//! What a worker and its child process say to each other: lines of JSON, and the upload's bytes
//! straight after the first.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use shared::api::JobState;
use shared::experiment::SweepRequest;
use shared::formats::Recipe;
use shared::run::{Request, SolverKind};

/// What a job is to do. It is stored, so it never holds a token.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Spec {
    pub work: Work,
    pub file_name: String,
    pub reading: Recipe,
    pub dwave_solver: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Work {
    Decompose(Request),
    Sweep(SweepRequest),
}

impl Work {
    /// The QPU budget, if the work is for D-Wave.
    pub fn dwave_budget(&mut self) -> Option<&mut Option<f64>> {
        match self {
            Self::Decompose(Request { settings, .. }) => {
                (settings.solver == SolverKind::Dwave).then_some(&mut settings.qpu.budget)
            }
            Self::Sweep(SweepRequest { sweep, .. }) => {
                (sweep.solver == SolverKind::Dwave).then_some(&mut sweep.budget)
            }
        }
    }
}

/// The first line to the child. It has no `Debug`, as it may hold a token.
#[derive(Serialize, Deserialize)]
pub(super) struct Order {
    pub spec: Spec,
    pub upload_bytes: usize,
    /// Only read the upload and check the settings.
    pub check_only: bool,
    /// What an earlier attempt stored.
    pub parts: HashMap<String, String>,
    pub visitor_token: Option<String>,
    pub threads: Option<usize>,
    pub memory_bytes: u64,
}

/// Later lines to the child. It exits when they end.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Signal {
    /// The part that it asked to store is safe.
    Stored,
    Cancel,
    OutOfTime,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Report {
    /// A `Progress`, as JSON.
    Progress(String),
    Store {
        name: String,
        text: String,
    },
    End {
        state: JobState,
        error: Option<String>,
    },
}
