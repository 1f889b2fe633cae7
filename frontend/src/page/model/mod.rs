//! The data and the results that the page passes around.

pub mod blobs;

use std::sync::Arc;

use frontend::Source;
use shared::formats::Mode;
use shared::run::Report;
use shared::story::{Overview, Voice, without_stems};
use web_sys::Blob;

use crate::work::{Record, fresh_number};

/// Where some data comes from. Only a worker ever holds its cells.
#[derive(Clone)]
pub struct Data {
    /// Of its file, or else 0.
    pub key: u64,
    pub source: Source,
    pub blob: Option<Blob>,
}

impl PartialEq for Data {
    fn eq(&self, other: &Self) -> bool {
        (self.key, &self.source) == (other.key, &other.source)
    }
}

/// A result, with its data if that is at hand.
pub struct Run {
    /// It has the names and the note as they are by now.
    pub record: Record,
    /// Tells it from the record's results before and after an edit.
    pub key: u64,
    pub report: Report,
    /// The document's JSON.
    pub blob: Blob,
    pub data: Option<Data>,
    /// Whether it was made elsewhere, so that its count of errors is only a claim.
    pub foreign: bool,
    /// So that the cards never vanish: what they say, the one to stay at, and whether its form is open.
    pub after_edit: Option<(Arc<Overview>, (usize, bool))>,
}

/// With labels that can be drawn: without their stems, and not too long.
pub fn readable(Mode { name, labels }: Mode) -> Mode {
    Mode { name, labels: labels.map(|labels| without_stems(&labels).1) }.abridged()
}

impl Run {
    pub fn new(record: Record, json: &[u8], data: Option<Data>) -> Result<Self, String> {
        let (report, blob) = (Report::parse(json)?, blobs::blob(json, "application/json"));
        Ok(Self { record, key: fresh_number(), report, blob, data, foreign: false, after_edit: None })
    }

    pub fn from_elsewhere(record: Record, json: &[u8]) -> Result<Self, String> {
        let run = Self::new(record, json, None)?;
        let included = Data { key: record.0, source: Source::Included, blob: Some(run.blob.clone()) };
        Ok(Self { data: run.report.has_data().then_some(included), foreign: true, ..run })
    }

    pub fn voice(&self) -> Voice {
        if self.foreign { Voice::Guest } else { Voice::Owner }
    }

    pub fn title(&self) -> String {
        self.report.document.title.clone().unwrap_or_else(|| "Result".into())
    }

    /// For a file that is made from it.
    pub fn file_name(&self, what: &str) -> String {
        let title = self.title();
        format!("{} {what}", title.rsplit_once('.').map_or(&*title, |(stem, _)| stem))
    }

    /// The settings in a few words.
    pub fn method(&self) -> String {
        let Some(settings) = self.report.asked().map(|request| request.settings) else {
            return "Settings not recorded".into();
        };
        let (solver, strategy) = (settings.solver.name(), settings.strategy.name());
        format!("{} · {solver} · {strategy} · seed {}", self.report.structure(), settings.seed)
    }
}
