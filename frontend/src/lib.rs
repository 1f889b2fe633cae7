//! What the page and its worker say to each other.
//!
//! A request is an array of its JSON and two optional blobs: the data's file and a result document.
//! A reply is an array of its JSON and optional bytes. Each request names all that it needs, so a
//! worker can be ended at any moment; keys only let a living worker skip reading things twice.

use serde::{Deserialize, Serialize};
use shared::cost::Fit;
use shared::experiment::{Outcome, SweepRequest};
use shared::formats::export::Export;
use shared::formats::{self, Notes, Remark};
use shared::insight::{Pattern, Slice, SliceChoice};
use shared::lesson::{Exercise, Lesson};
use shared::network::generate::Recipe;
use shared::run::{self, Estimate, Input, Progress};

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub data: Option<(u32, Source)>,
    pub result: Option<u32>,
    pub task: Task,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Source {
    File {
        name: String,
        options: Box<formats::Recipe>,
    },
    Sample(String),
    Planted(Recipe),
    /// The blob is a result document with its data inside.
    Included,
}

#[derive(Serialize, Deserialize)]
pub enum Task {
    Preview,
    /// Replies with progress, the best result now and then, and at last the result's bytes.
    Solve(run::Request),
    /// For a flawless chip of the settings' family.
    Estimate(run::Request),
    Slice(SliceChoice),
    Patterns {
        bond: String,
    },
    Recount,
    Export(Export),
    /// The bytes of the result as it would be shared; the data goes in if the request has any.
    ForSharing {
        title: String,
    },
    /// The bytes of the data as a file that the server reads.
    DataFile,
    Trial(SweepRequest, usize),
    Lesson(Exercise),
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// Sent once. Messages to a worker are lost until then.
    Ready,
    Progress(Progress),
    /// With the result's bytes.
    BestSoFar(Option<Glimpse>),
    // Each of the others ends a request.
    Preview(Box<Preview>),
    Estimate(Estimate),
    Slice(Slice),
    Patterns(Vec<Pattern>),
    Fit {
        fit: Fit,
        known: u64,
    },
    Bytes,
    Outcome(Outcome),
    Lesson(Box<Lesson>),
    Failed(String),
}

/// A network that explains something, drawn by the worker so that the page need not read it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Glimpse {
    pub verdict: String,
    pub structure: String,
    pub diagram: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Preview {
    pub notes: Notes,
    /// Or why the file was refused.
    pub read: Result<Summary, Remark>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub name: String,
    pub shape: Vec<usize>,
    pub input: Input,
    /// How the file was read, guesses included.
    pub recipe: Option<formats::Recipe>,
}
