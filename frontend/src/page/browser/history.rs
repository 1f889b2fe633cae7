//! Past runs, kept in IndexedDB.
//!
//! Version 1 has one store, `runs`, keyed by `Entry::id`. A value is an array of the entry's JSON,
//! the result document as a blob, and the data's file if it was small enough to keep.

use std::sync::Arc;

use frontend::Source;
use js_sys::Array;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};
use shared::run::Annotations;
use shared::story::{Voice, headline};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, IdbObjectStore};

use super::database::{self, finished};
use super::files;
use crate::model::{Data, Run};

pub const MAX_RUNS: usize = 50;
const MAX_FILE_BYTES: f64 = 20e6;

#[derive(Clone, Serialize, Deserialize)]
pub struct Entry {
    /// Milliseconds since 1970.
    pub id: f64,
    pub title: String,
    pub method: String,
    pub errors: u64,
    /// Absent from the runs of the first release.
    pub verdict: Option<String>,
    source: Option<Source>,
    /// If its patterns were named after it was stored.
    annotations: Option<Annotations>,
}

#[derive(Clone)]
pub struct PastRun {
    pub entry: Entry,
    result: Blob,
    file: Option<Blob>,
}

impl PastRun {
    pub async fn open(&self) -> Result<Arc<Run>, String> {
        let data = self.entry.source.clone().map(|source| Data::new(source, self.file.clone()));
        let run = Run { id: self.entry.id, ..Run::made_here(&files::bytes(&self.result).await?, data)? };
        // The list that this came from may be older than the names.
        let listed = list().await.unwrap_or_default().into_iter().find(|past| past.entry.id == run.id);
        listed
            .and_then(|past| past.entry.annotations)
            .into_iter()
            .for_each(|names| run.annotations.set(names));
        Ok(Arc::new(run))
    }
}

pub async fn add(run: &Run) -> Result<(), JsValue> {
    let data =
        run.data.as_ref().filter(|data| data.blob.as_ref().is_none_or(|file| file.size() <= MAX_FILE_BYTES));
    // Copied, since a stored file handle goes stale once the file on disk changes.
    let file = match data.and_then(|data| data.blob.as_ref()) {
        Some(file) => Some(Blob::new_with_buffer_source_sequence(&Array::of1(
            &JsFuture::from(file.array_buffer()).await?,
        ))?),
        None => None,
    };
    let entry = Entry {
        id: run.id,
        title: run.title(),
        method: run.method(),
        errors: run.report.document.errors,
        verdict: run.report.fit.map(|fit| headline(&run.report, None, Some(fit), Voice::Owner)),
        source: data.map(|data| data.source.clone()),
        annotations: None,
    };
    let value =
        Array::of3(&serde_json::to_string(&entry).unwrap_or_default().into(), &run.blob, &file.into());
    finished(&store().await?.put_with_key(&value, &entry.id.into())?).await?;
    for old in list().await?.iter().skip(MAX_RUNS) {
        remove(old.entry.id).await?;
    }
    Ok(())
}

/// Stores a run's names, if the run is stored.
pub async fn annotate(run: &Run) -> Result<(), JsValue> {
    let value: Array = finished(&store().await?.get(&run.id.into())?).await?.dyn_into()?;
    let entry =
        value.get(0).as_string().and_then(|json| serde_json::from_str(&json).ok()).ok_or(JsValue::NULL)?;
    let entry = Entry { annotations: Some(run.annotations.get_untracked()), ..entry };
    value.set(0, serde_json::to_string(&entry).unwrap_or_default().into());
    finished(&store().await?.put_with_key(&value, &run.id.into())?).await.map(drop)
}

/// The newest first.
pub async fn list() -> Result<Vec<PastRun>, JsValue> {
    let past_run = |value: JsValue| {
        let value = Array::from(&value);
        Some(PastRun {
            entry: serde_json::from_str(&value.get(0).as_string()?).ok()?,
            result: value.get(1).dyn_into().ok()?,
            file: value.get(2).dyn_into().ok(),
        })
    };
    Ok(Array::from(&finished(&store().await?.get_all()?).await?).iter().rev().filter_map(past_run).collect())
}

pub async fn remove(id: f64) -> Result<(), JsValue> {
    finished(&store().await?.delete(&id.into())?).await.map(drop)
}

async fn store() -> Result<IdbObjectStore, JsValue> {
    database::store("boolweave", "runs").await
}
