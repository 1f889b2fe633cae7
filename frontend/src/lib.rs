//! What the page and its worker say to each other.
//!
//! A request is an array of its JSON and two optional blobs: the data's file, and a result document or a search's start.
//! A reply is an array of its JSON and optional bytes. Each request names all that it needs, so a
//! worker can be ended at any moment; keys only let a living worker skip reading things twice.

use serde::{Deserialize, Serialize};
use shared::experiment::{Outcome, SweepRequest};
use shared::figures::{Drawing, View};
use shared::formats::export::{Export, TableFormat};
use shared::formats::{self, Notes, Remark};
use shared::insight::{Slice, SliceChoice};
use shared::network::generate::Recipe;
use shared::predict::Guess;
use shared::review::Review;
use shared::run::{self, Annotations, Estimate, Input, Progress};
use shared::story::{Breakdown, Card, FoundRow, LooseName, Overview, Placement, Voice};

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub data: Option<(u64, Source)>,
    /// With the note and the names that it has by now.
    pub result: Option<(u64, Annotations)>,
    pub task: Task,
    /// The workers that it may keep busy.
    pub cores: usize,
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

#[derive(Clone, Serialize, Deserialize)]
pub enum Task {
    Preview,
    /// Replies with progress, the best result now and then, and at last the result's bytes.
    Solve(run::Request),
    /// For a flawless chip of the settings' family.
    Estimate(run::Request),
    Slice(SliceChoice),
    About(Question),
    /// The first sample's result.
    Showcase(View),
    /// Replies as networks are drawn, and at last with the lists and the bytes of their CSV.
    Predict,
    /// The first blob is a file of new rows, with this name. The reply has the bytes of their CSV.
    Place(String),
    /// Likewise of a later file, whose exceptions are wanted.
    Exceptions(String),
    /// The first blob is an earlier result, with these names.
    Changes(Annotations),
    /// The data's name, and its bytes as a file that the server reads.
    DataFile,
    Trial(SweepRequest, usize),
    Lesson(Box<lesson::Request>),
}

/// About the request's result.
#[derive(Clone, Serialize, Deserialize)]
pub enum Question {
    Overview(Voice),
    Mosaic(View),
    /// The summary's SVG, in this width.
    Summary(f64),
    Breakdown(usize),
    Rows(String),
    Renamable,
    Members(usize),
    Search(String),
    /// Its names, to take to another result.
    LooseNames,
    Homes(Vec<LooseName>),
    Save(Saved),
    /// Of the pattern with this number. The reply is the edited result's overview, with its bytes.
    Edit(usize, Change),
    Exceptions,
    /// The bytes of the result as it would be shared.
    ForSharing {
        title: String,
        note: String,
        with_data: bool,
    },
}

/// As it was typed.
#[derive(Clone, Serialize, Deserialize)]
pub enum Change {
    Drop,
    Merge(String),
    Member { mode: usize, label: String, is_added: bool },
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Saved {
    /// As SVG, under this title.
    Slide(String),
    Table(TableFormat),
    Profiles,
    Result,
    Report,
    Patterns,
    Export(Export),
    Qubos,
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// Sent once. Messages to a worker are lost until then.
    Ready,
    Progress(Progress),
    /// With the result's bytes.
    BestSoFar(Option<Glimpse>),
    /// How far a forecast has come, from 0 to 1.
    Drawn(f64),
    // Each of the others ends a request.
    Preview(Box<Preview>),
    Estimate(Estimate),
    Slice(Slice),
    Overview(Box<Overview>),
    Drawing(Box<Drawing>),
    Breakdown(Option<Breakdown>),
    /// The first, and how many there are.
    Rows(Vec<FoundRow>, usize),
    Renamable(Vec<String>),
    Members(Vec<Vec<String>>),
    Found(Vec<(usize, String)>),
    LooseNames(Vec<LooseName>),
    /// The key of a pattern for each name, if it has found one.
    Homes(Vec<Option<String>>),
    Named(String),
    Showcase(Box<Showcase>),
    Lists(Lists),
    /// With only its first rows.
    Placement(Placement),
    /// With the bytes of its CSV, and the way in which a later file was read.
    Review(Review, Option<Box<formats::Recipe>>),
    Bytes,
    Outcome(Outcome),
    Lesson(Box<lesson::Page>),
    Failed(String),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Showcase {
    pub overview: Overview,
    pub drawing: Drawing,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Lists {
    pub networks: usize,
    pub likeliest: Vec<Guess>,
    pub surprising: Vec<Guess>,
}

/// A network that explains something, drawn by the worker so that the page need not read it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Glimpse {
    pub verdict: String,
    pub structure: String,
    pub diagram: String,
    /// The first groups, in place of the diagram.
    pub cards: Vec<Card>,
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
