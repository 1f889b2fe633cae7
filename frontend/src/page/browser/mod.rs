//! The browser's own facilities, each behind a small interface.

pub mod database;
pub mod engine;
pub mod files;
mod folder;
pub mod server;
pub mod storage;

use std::time::Duration;

use wasm_bindgen::JsValue;
use wasm_bindgen::closure::Closure;

/// A JavaScript function that lives as long as something refers to it.
fn handler(handle: impl FnMut(JsValue) + 'static) -> js_sys::Function {
    Closure::<dyn FnMut(JsValue)>::new(handle).into_js_value().into()
}

async fn sleep(duration: Duration) {
    let (wake, woken) = futures_channel::oneshot::channel();
    leptos::prelude::set_timeout(move || _ = wake.send(()), duration);
    _ = woken.await;
}
