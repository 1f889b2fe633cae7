//! What a child process and its parent say to each other: lines of JSON. Where a line gives the sizes
//! of parts, their bytes follow it.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use shared::api::JobState;
use shared::experiment::SweepRequest;
use shared::formats::Recipe;
use shared::run::{Request, SolverKind};

/// The name of the part that holds a share's `Preview` as JSON, or its picture.
pub const PREVIEW: &str = "preview";

/// What a job is to do. It is stored, so it never holds a token.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Spec {
    pub work: Work,
    pub file_name: String,
    pub reading: Recipe,
    pub dwave_solver: Option<String>,
    #[serde(default)]
    pub origin: Origin,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<StartSpec>,
}

/// A job has one upload, so its start and its data lie in that side by side.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StartSpec {
    pub bytes: Range<usize>,
    /// The settings as they were sent. The others are the start's, which only the child reads.
    pub given: Map<String, Value>,
}

/// Where a job's data is.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Origin {
    /// The upload is a file to read.
    #[default]
    File,
    /// The upload is a result that includes its data.
    Result,
    Sample(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[expect(clippy::large_enum_variant, reason = "a job has only one")]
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
    pub task: Task,
    pub limits: Limits,
    /// The upload, and what an earlier attempt stored, with their sizes.
    pub parts: Vec<(String, u64)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Task {
    /// Only read the upload and check the settings.
    CheckJob(Spec),
    RunJob(Spec, Run),
    /// Check that the upload is a result, and put it in words.
    DescribeShare,
    DrawShare,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Run {
    pub visitor_token: Option<String>,
    pub threads: Option<usize>,
    /// Of a sweep, only these.
    pub trials: Option<Range<usize>>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Limits {
    pub megabytes: u64,
    pub processor_seconds: Option<u64>,
    /// From 0, the server's own priority, to 19.
    pub niceness: i32,
}

/// Later lines to the child. It exits when they end.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Signal {
    /// The part that it asked to store is safe, or was not needed.
    Stored,
    Stop,
}

#[derive(Serialize, Deserialize)]
pub enum Report {
    /// A `Progress`, as JSON.
    Progress(String),
    Store(Part),
    /// From D-Wave. The parent shows it once, however many of its children hear it.
    Deprecation(String),
    End {
        state: JobState,
        error: Option<String>,
    },
}

#[derive(Serialize, Deserialize)]
pub struct Part {
    pub name: String,
    pub size: u64,
    /// If not, a later part will take its place.
    pub is_needed: bool,
}
