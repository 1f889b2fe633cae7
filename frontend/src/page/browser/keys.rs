//! The keys that delete this browser's own links, kept in its local storage.

use leptos::prelude::*;
use shared::api::NewShare;

pub fn remember(share: &NewShare) {
    if let Ok(Some(storage)) = window().local_storage() {
        drop(storage.set_item(&entry(&share.id), &share.delete_key));
    }
}

pub fn recall(id: &str) -> Option<String> {
    window().local_storage().ok()??.get_item(&entry(id)).ok()?
}

fn entry(id: &str) -> String {
    format!("boolweave.delete-key.{id}")
}
