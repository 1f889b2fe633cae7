//! The Web Worker that parses and solves, so that the page only draws.

mod desk;
mod reporter;
mod results;

use frontend::Reply;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

fn main() {
    console_error_panic_hook::set_once();
    let mut desk = desk::Desk::default();
    let on_message = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        let message = Array::from(&event.data());
        let request = serde_json::from_str(&message.get(0).as_string().unwrap_or_default())
            .map_err(|error| error.to_string());
        let (reply, bytes) = request
            .and_then(|request| desk.serve(request, [1, 2].map(|at| message.get(at).dyn_into().ok())))
            .unwrap_or_else(|reason| (Reply::Failed(reason), Vec::new()));
        post(&reply, &bytes);
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    post(&Reply::Ready, &[]);
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn post(reply: &Reply, bytes: &[u8]) {
    let (json, bytes) = (serde_json::to_string(reply).unwrap_or_default(), Uint8Array::from(bytes));
    scope()
        .post_message_with_transfer(&Array::of2(&json.into(), &bytes), &Array::of1(&bytes.buffer()))
        .unwrap_throw();
}
