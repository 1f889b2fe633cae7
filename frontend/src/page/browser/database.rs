//! IndexedDB, as futures.

use js_sys::{Array, Promise};
use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{IdbDatabase, IdbObjectStore, IdbRequest, IdbTransactionMode};

use super::handler;

/// The one store of a database at version 1. Its keys are whole numbers.
#[derive(Clone, Copy)]
pub struct Table {
    pub database: &'static str,
    pub store: &'static str,
}

impl Table {
    pub async fn get(self, key: u64) -> Option<JsValue> {
        self.transact(&|store| store.get(&(key as f64).into())).await.filter(|value| !value.is_undefined())
    }

    /// False if the browser refuses.
    pub async fn put(self, key: u64, value: &JsValue) -> bool {
        self.transact(&|store| store.put_with_key(value, &(key as f64).into())).await.is_some()
    }

    pub async fn delete(self, key: u64) {
        self.transact(&|store| store.delete(&(key as f64).into())).await;
    }

    pub async fn keys(self) -> Vec<u64> {
        let keys: Array = self
            .transact(&IdbObjectStore::get_all_keys)
            .await
            .map(JsCast::unchecked_into)
            .unwrap_or_default();
        keys.iter().filter_map(|key| Some(key.as_f64()? as u64)).collect()
    }

    /// Waits for the whole transaction, since a full disk shows only at its end.
    async fn transact(self, ask: &dyn Fn(&IdbObjectStore) -> Result<IdbRequest, JsValue>) -> Option<JsValue> {
        let database = self.open().await?;
        let transaction = database.transaction_with_str_and_mode(self.store, IdbTransactionMode::Readwrite);
        // It closes once the transaction is done, and so never blocks a later version's upgrade.
        database.close();
        let transaction = transaction.ok()?;
        let request = ask(&transaction.object_store(self.store).ok()?).ok()?;
        let ended = Promise::new(&mut |resolve, reject| {
            transaction.set_oncomplete(Some(&resolve));
            transaction.set_onabort(Some(&reject));
        });
        JsFuture::from(ended).await.ok()?;
        request.result().ok()
    }

    async fn open(self) -> Option<IdbDatabase> {
        let opening = window().indexed_db().ok()??.open_with_u32(self.database, 1).ok()?;
        let upgrading = opening.clone();
        opening.set_onupgradeneeded(Some(&handler(move |_| {
            drop(upgrading.result().and_then(|new| IdbDatabase::from(new).create_object_store(self.store)));
        })));
        let opened = Promise::new(&mut |resolve, reject| {
            opening.set_onsuccess(Some(&resolve));
            opening.set_onerror(Some(&reject));
        });
        JsFuture::from(opened).await.ok()?;
        Some(opening.result().ok()?.unchecked_into())
    }
}
