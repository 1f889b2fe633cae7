//! The data and the results that the page passes around.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use frontend::Source;
use shared::run::Report;
use web_sys::Blob;

use crate::browser::files;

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
    pub report: Report,
    /// The document's JSON.
    pub blob: Blob,
    pub data: Option<Data>,
    /// Whether it was made elsewhere, so that its count of errors is only a claim.
    pub foreign: bool,
}

impl Run {
    pub fn made_here(json: &[u8], data: Option<Data>) -> Result<Arc<Self>, String> {
        Ok(Arc::new(Self {
            key: next_key(),
            report: Report::parse(json)?,
            blob: files::blob(json, "application/json"),
            data,
            foreign: false,
        }))
    }

    pub fn from_elsewhere(json: &[u8]) -> Result<Arc<Self>, String> {
        let (report, blob) = (Report::parse(json)?, files::blob(json, "application/json"));
        Ok(Arc::new(Self {
            key: next_key(),
            data: report.has_data().then(|| Data::new(Source::Included, Some(blob.clone()))),
            report,
            blob,
            foreign: true,
        }))
    }

    pub fn title(&self) -> String {
        self.report.document.title.clone().unwrap_or_else(|| "Result".into())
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
