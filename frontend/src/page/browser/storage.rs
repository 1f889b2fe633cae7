//! Local storage. It is written at once, so even the last keystroke before a reload is kept.

use leptos::prelude::*;
use web_sys::Storage;

const PREFIX: &str = "boolweave.";

pub fn get(key: &str) -> Option<String> {
    storage()?.get_item(&format!("{PREFIX}{key}")).ok()?
}

/// False if the browser refuses.
pub fn set(key: &str, text: &str) -> bool {
    storage().is_some_and(|storage| storage.set_item(&format!("{PREFIX}{key}"), text).is_ok())
}

pub fn remove(key: &str) {
    storage().map(|storage| storage.remove_item(&format!("{PREFIX}{key}")));
}

/// The entries whose keys begin so, each by the rest of its key. `None` if there is no storage.
pub fn under(start: &str) -> Option<Vec<(String, String)>> {
    let storage = storage()?;
    let entry = |at: u32| {
        let key = storage.key(at).ok()??;
        Some((key.strip_prefix(PREFIX)?.strip_prefix(start)?.to_owned(), storage.get_item(&key).ok()??))
    };
    Some((0..storage.length().ok()?).filter_map(entry).collect())
}

fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}
