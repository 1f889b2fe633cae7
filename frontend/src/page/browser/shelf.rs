//! The last few files that were opened and have no stored run, so that a reload does not lose them.
//! Each is keyed by the time of its step.

use js_sys::Array;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, IdbObjectStore};

use super::database::{self, finished};

const MAX_FILES: usize = 4;
const MAX_BYTES: f64 = 100e6;
const MAX_AGE_MILLISECONDS: f64 = 24.0 * 3600e3;

pub async fn keep(step: f64, file: &Blob) -> Result<(), JsValue> {
    if file.size() <= MAX_BYTES {
        finished(&store().await?.put_with_key(file, &step.into())?).await?;
    }
    let steps = Array::from(&finished(&store().await?.get_all_keys()?).await?);
    for (age, other) in steps.iter().rev().filter_map(|other| other.as_f64()).enumerate() {
        if age >= MAX_FILES || other < step - MAX_AGE_MILLISECONDS {
            forget(other).await?;
        }
    }
    Ok(())
}

pub async fn fetch(step: f64) -> Option<Blob> {
    finished(&store().await.ok()?.get(&step.into()).ok()?).await.ok()?.dyn_into().ok()
}

pub async fn forget(step: f64) -> Result<(), JsValue> {
    finished(&store().await?.delete(&step.into())?).await.map(drop)
}

async fn store() -> Result<IdbObjectStore, JsValue> {
    database::store("boolweave-shelf", "files").await
}
