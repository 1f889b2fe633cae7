//! The bytes of files and results, in IndexedDB. They are stored as buffers, since a private window of
//! WebKit refuses blobs. The last few are also held by the page, which is all that a refused one gets.

use std::cell::RefCell;

use js_sys::Array;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::JsFuture;
use web_sys::Blob;

use super::fields::StoredFile;
use super::record::{fresh_number, note_saved};
use crate::browser::database::Table;

pub(super) const TABLE: Table = Table { database: "boolweave-work", store: "bytes" };
/// A larger file is neither copied nor stored.
const MAX_FILE_BYTES: f64 = 250e6;
const MAX_HELD: usize = 20;

thread_local! {
    static HELD: RefCell<Vec<(u64, Blob)>> = RefCell::default();
}

/// A file as it is now. The browser's own handle goes stale once the file on disk is saved again.
pub async fn copy_of(file: Blob) -> Blob {
    if file.size() > MAX_FILE_BYTES {
        return file;
    }
    buffer(&file).await.and_then(|buffer| blob(&buffer)).unwrap_or(file)
}

/// It can be fetched at once, and is stored meanwhile.
pub fn keep_file(file: Blob) -> StoredFile {
    let stored = StoredFile { key: fresh_number(), bytes: file.size() as u64 };
    hold(stored.key, &file);
    if file.size() <= MAX_FILE_BYTES {
        spawn_local(async move { _ = keep(stored.key, &file).await });
    }
    stored
}

/// False if it will last only as long as the page.
pub(super) async fn keep(key: u64, bytes: &Blob) -> bool {
    hold(key, bytes);
    let Some(buffer) = buffer(bytes).await else { return false };
    note_saved(TABLE.put(key, &buffer).await)
}

pub(super) async fn fetch(key: u64) -> Option<Blob> {
    let held =
        HELD.with_borrow(|held| held.iter().find(|(other, _)| *other == key).map(|(_, bytes)| bytes.clone()));
    let bytes = match held {
        Some(bytes) => bytes,
        None => blob(&TABLE.get(key).await?)?,
    };
    hold(key, &bytes);
    Some(bytes)
}

pub(super) fn hold(key: u64, bytes: &Blob) {
    HELD.with_borrow_mut(|held| {
        held.retain(|(other, _)| *other != key);
        held.insert(0, (key, bytes.clone()));
        held.truncate(MAX_HELD);
    });
}

async fn buffer(bytes: &Blob) -> Option<JsValue> {
    JsFuture::from(bytes.array_buffer()).await.ok()
}

fn blob(buffer: &JsValue) -> Option<Blob> {
    Blob::new_with_buffer_source_sequence(&Array::of1(buffer)).ok()
}
