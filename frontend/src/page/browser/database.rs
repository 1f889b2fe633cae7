//! IndexedDB, as futures.

use js_sys::Promise;
use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{IdbDatabase, IdbObjectStore, IdbRequest, IdbTransactionMode};

use super::handler;

/// The one store of a database at version 1.
pub(super) async fn store(database: &str, name: &'static str) -> Result<IdbObjectStore, JsValue> {
    let opening = window().indexed_db()?.ok_or(JsValue::NULL)?.open_with_u32(database, 1)?;
    let upgrading = opening.clone();
    opening.set_onupgradeneeded(Some(&handler(move |_| {
        drop(
            upgrading
                .result()
                .and_then(|database| database.unchecked_into::<IdbDatabase>().create_object_store(name)),
        );
    })));
    let database: IdbDatabase = finished(&opening).await?.unchecked_into();
    let store =
        database.transaction_with_str_and_mode(name, IdbTransactionMode::Readwrite)?.object_store(name);
    // It closes once the transaction is done, and so never blocks a later version's upgrade.
    database.close();
    store
}

pub(super) async fn finished(request: &IdbRequest) -> Result<JsValue, JsValue> {
    JsFuture::from(Promise::new(&mut |resolve, reject| {
        request.set_onsuccess(Some(&resolve));
        request.set_onerror(Some(&reject));
    }))
    .await?;
    request.result()
}
