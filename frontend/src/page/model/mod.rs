//! The data and the results that the page passes around.

pub mod blobs;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use frontend::Source;
use leptos::prelude::*;
use shared::run::{Annotations, Report};
use web_sys::Blob;

/// Where some data comes from. Only a worker ever holds its cells.
#[derive(Clone)]
pub struct Data {
    pub key: u32,
    pub source: Source,
    pub blob: Option<Blob>,
}

impl Data {
    pub fn new(source: Source, blob: Option<Blob>) -> Self {
        Self { key: next_key(), source, blob }
    }
}

/// A result, with its data if that is at hand.
pub struct Run {
    pub key: u32,
    /// When it was made or opened, in milliseconds since 1970. A stored run keeps it.
    pub id: f64,
    pub report: Report,
    /// The report's, and then whatever is typed on the page.
    pub annotations: ArcRwSignal<Annotations>,
    /// The document's JSON.
    pub blob: Blob,
    pub data: Option<Data>,
    /// Whether it was made elsewhere, so that its count of errors is only a claim.
    pub foreign: bool,
}

impl Run {
    pub fn made_here(json: &[u8], data: Option<Data>) -> Result<Self, String> {
        let (report, blob) = (Report::parse(json)?, blobs::blob(json, "application/json"));
        let annotations = ArcRwSignal::new(report.annotations());
        Ok(Self { key: next_key(), id: js_sys::Date::now(), report, annotations, blob, data, foreign: false })
    }

    pub fn from_elsewhere(json: &[u8]) -> Result<Arc<Self>, String> {
        let run = Self::made_here(json, None)?;
        let data = run.report.has_data().then(|| Data::new(Source::Included, Some(run.blob.clone())));
        Ok(Arc::new(Self { data, foreign: true, ..run }))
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

fn next_key() -> u32 {
    static KEY: AtomicU32 = AtomicU32::new(0);
    KEY.fetch_add(1, Ordering::Relaxed)
}
