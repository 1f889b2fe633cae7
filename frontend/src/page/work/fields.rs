//! What a record holds. It is stored as JSON, so fields may be added, but never changed.

use frontend::Source;
use serde::{Deserialize, Serialize};
use shared::formats::Recipe;
use shared::run::{Aim, Annotations, Request};
use shared::story::LooseName;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Work {
    pub source: Option<Source>,
    pub file: Option<StoredFile>,
    /// The ways in which the file was read before, for Undo.
    pub earlier: Vec<Recipe>,
    /// The settings, as the form has them.
    pub request: Option<Request>,
    /// Whether those were set by hand and not yet run. Only then do they pass to another file.
    pub has_chosen: bool,
    pub start: Option<StartFile>,
    /// Whether a search for it began in a browser, and has not ended.
    pub is_searching: bool,
    /// The server's job that makes its result.
    pub job: Option<String>,
    /// The link that it was opened from.
    pub share: Option<String>,
    /// Its result is on the shelf, under the record's own number.
    pub outcome: Option<Outcome>,
    /// The keys, on the shelf, of its results before each edit.
    pub undo: Vec<u64>,
    pub annotations: Annotations,
    /// Names from earlier runs, which have no pattern in this one.
    pub loose_names: Vec<LooseName>,
    /// For a slide or a link, in place of the result's own.
    pub title: Option<String>,
    /// Whether anybody wrote a name, a note or a title on it.
    pub is_written_on: bool,
    pub links: Vec<Link>,
}

/// Many records may have the same one.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct StoredFile {
    /// On the shelf, unless it was too large or has had to make room.
    pub key: u64,
    pub bytes: u64,
}

/// What a run begins from.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct StartFile {
    pub name: String,
    /// On the shelf. Without one, the name is the id of a shared result.
    pub key: Option<u64>,
}

/// A result in brief, so that a list of runs need not open any.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Outcome {
    pub title: String,
    pub method: String,
    pub errors: u64,
    pub verdict: Option<String>,
    pub is_foreign: bool,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Link {
    pub id: String,
    pub url: String,
    pub delete_key: String,
    pub title: String,
    /// Whether anything was written on the result since.
    pub is_outdated: bool,
}

impl Work {
    pub fn request(&self) -> Request {
        self.request.clone().unwrap_or_else(|| Request::aimed(Aim::Auto))
    }

    /// Whether it is among the past runs.
    pub fn is_run(&self) -> bool {
        self.outcome.is_some() || self.job.is_some()
    }

    pub fn file_name(&self) -> Option<&str> {
        match &self.source {
            Some(Source::File { name, .. }) => Some(name),
            _ => None,
        }
    }

    pub fn recipe(&self) -> Recipe {
        match &self.source {
            Some(Source::File { options, .. }) => (**options).clone(),
            _ => Recipe::default(),
        }
    }

    /// The same data and settings, for another run.
    pub fn sequel(&self) -> Self {
        let Self { source, file, earlier, request, has_chosen, start, loose_names, .. } = self.clone();
        Self { source, file, earlier, request, has_chosen, start, loose_names, ..Self::default() }
    }
}
