//! What the releases of formats 1 and 2 left in a browser.

use frontend::Source;
use js_sys::Array;
use serde::Deserialize;
use shared::run::Annotations;
use wasm_bindgen::JsCast;
use web_sys::Blob;

use super::fields::{Outcome, StoredFile, Work};
use super::record::{Record, TICKS};
use super::shelf;
use crate::browser::database::Table;

/// By their time: an array of an [`Entry`]'s JSON, the result as a blob, and the file if it was kept.
const RUNS: Table = Table { database: "boolweave", store: "runs" };
/// By the time of their step, the files without a run. They were kept for a day.
const FILES: Table = Table { database: "boolweave-shelf", store: "files" };
const DAY_MILLISECONDS: f64 = 24.0 * 3600e3;

/// Its other fields are an [`Outcome`]'s.
#[derive(Deserialize)]
struct Entry {
    annotations: Option<Annotations>,
    source: Option<Source>,
}

/// What format 2 left in an entry of the history.
#[derive(Deserialize)]
pub struct Mark {
    step: f64,
    pub file: Option<Source>,
    run: Option<f64>,
}

impl Mark {
    /// It is blank until its run has been moved.
    pub fn record(&self) -> Option<Record> {
        Some(Record(self.run? as u64 * TICKS))
    }

    /// Its file, or its result from elsewhere.
    pub async fn shelved(&self) -> Option<Blob> {
        FILES.get(self.step as u64).await?.dyn_into().ok()
    }
}

/// Makes a record of each run. A run leaves its old place only when it is whole in the new one.
pub async fn move_runs() {
    for time in RUNS.keys().await {
        if move_run(time).await == Some(true) {
            RUNS.delete(time).await;
        }
    }
    for step in FILES.keys().await {
        if step as f64 + DAY_MILLISECONDS < js_sys::Date::now() {
            FILES.delete(step).await;
        }
    }
}

async fn move_run(time: u64) -> Option<bool> {
    let (record, parts) = (Record(time * TICKS), Array::from(&RUNS.get(time).await?));
    let (json, result) = (parts.get(0).as_string()?, parts.get(1).dyn_into::<Blob>().ok()?);
    let Entry { annotations, source } = serde_json::from_slice(json.as_bytes()).ok()?;
    let outcome: Outcome = serde_json::from_slice(json.as_bytes()).ok()?;
    let (file, key) = (parts.get(2).dyn_into::<Blob>().ok(), record.0 + 1);
    let work = Work {
        source,
        file: file.as_ref().map(|file| StoredFile { key, bytes: file.size() as u64 }),
        is_written_on: annotations.is_some(),
        annotations: annotations.unwrap_or_default(),
        outcome: Some(outcome),
        ..Work::default()
    };
    // The page holds the bytes from here on, so the run opens even if the browser refuses them.
    let bytes = [Some((record.0, result)), file.map(|file| (key, file))];
    bytes.iter().flatten().for_each(|(key, bytes)| shelf::hold(*key, bytes));
    // An earlier attempt may have left a record, which may have been written on since.
    let mut is_whole = record.set(record.stored().map_or(work, |stored| Work::clone(&stored)));
    for (key, bytes) in bytes.iter().flatten() {
        is_whole &= shelf::keep(*key, bytes).await;
    }
    Some(is_whole)
}
