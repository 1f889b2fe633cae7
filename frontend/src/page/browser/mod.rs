//! The browser's own facilities, each behind a small interface.

mod database;
pub mod engine;
pub mod files;
mod folder;
pub mod history;
pub mod keys;
pub mod server;
pub mod shelf;

use wasm_bindgen::JsValue;
use wasm_bindgen::closure::Closure;

/// A JavaScript function that lives as long as something refers to it.
fn handler(handle: impl FnMut(JsValue) + 'static) -> js_sys::Function {
    Closure::<dyn FnMut(JsValue)>::new(handle).into_js_value().into()
}
