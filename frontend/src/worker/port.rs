//! The worker's end of its line to the page.

use frontend::Reply;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::DedicatedWorkerGlobalScope;

pub fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

pub fn post(reply: &Reply, bytes: &[u8]) {
    let (json, bytes) = (serde_json::to_string(reply).unwrap_or_default(), Uint8Array::from(bytes));
    scope()
        .post_message_with_transfer(&Array::of2(&json.into(), &bytes), &Array::of1(&bytes.buffer()))
        .unwrap_throw();
}
