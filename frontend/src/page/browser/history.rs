//! Past runs, kept in IndexedDB.
//!
//! Version 1 has one store, `runs`, keyed by `Entry::id`. A value is an array of the entry's JSON,
//! the result document as a blob, and the data's file if it was small enough to keep.

use std::sync::Arc;

use frontend::Source;
use js_sys::{Array, Promise};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, IdbDatabase, IdbObjectStore, IdbRequest, IdbTransactionMode};

use super::{files, handler};
use crate::model::{Data, Run};

const STORE: &str = "runs";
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
}

#[derive(Clone)]
pub struct PastRun {
    pub entry: Entry,
    result: Blob,
    file: Option<Blob>,
}

impl PastRun {
    pub async fn open(&self) -> Result<Arc<Run>, String> {
        Run::made_here(
            &files::bytes(&self.result).await?,
            self.entry.source.clone().map(|source| Data::new(source, self.file.clone())),
        )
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
        id: js_sys::Date::now(),
        title: run.title(),
        method: run.method(),
        errors: run.report.document.errors,
        verdict: run.report.verdict().map(|verdict| verdict.to_string()),
        source: data.map(|data| data.source.clone()),
    };
    let value =
        Array::of3(&serde_json::to_string(&entry).unwrap_or_default().into(), &run.blob, &file.into());
    finished(&store().await?.put_with_key(&value, &entry.id.into())?).await?;
    for old in list().await?.iter().skip(MAX_RUNS) {
        remove(old.entry.id).await?;
    }
    Ok(())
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
    let opening = window().indexed_db()?.ok_or(JsValue::NULL)?.open_with_u32("boolweave", 1)?;
    let upgrading = opening.clone();
    opening.set_onupgradeneeded(Some(&handler(move |_| {
        drop(
            upgrading
                .result()
                .and_then(|database| database.unchecked_into::<IdbDatabase>().create_object_store(STORE)),
        );
    })));
    let database: IdbDatabase = finished(&opening).await?.unchecked_into();
    let store =
        database.transaction_with_str_and_mode(STORE, IdbTransactionMode::Readwrite)?.object_store(STORE);
    // It closes once the transaction is done, and so never blocks a later version's upgrade.
    database.close();
    store
}

async fn finished(request: &IdbRequest) -> Result<JsValue, JsValue> {
    JsFuture::from(Promise::new(&mut |resolve, reject| {
        request.set_onsuccess(Some(&resolve));
        request.set_onerror(Some(&reject));
    }))
    .await?;
    request.result()
}
