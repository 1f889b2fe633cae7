//! The Web Worker that parses and solves, so that the page only draws.

mod handler;
mod port;
mod reporter;
mod results;
mod source;

use frontend::Reply;
use js_sys::Array;
use port::{post, scope};
use wasm_bindgen::prelude::*;
use web_sys::MessageEvent;

fn main() {
    console_error_panic_hook::set_once();
    let mut handler = handler::RequestHandler::default();
    let on_message = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        let message = Array::from(&event.data());
        let request = serde_json::from_str(&message.get(0).as_string().unwrap_or_default())
            .map_err(|error| error.to_string());
        let (reply, bytes) = request
            .and_then(|request| handler.serve(request, [1, 2].map(|at| message.get(at).dyn_into().ok())))
            .unwrap_or_else(|reason| (Reply::Failed(reason), Vec::new()));
        post(&reply, &bytes);
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    post(&Reply::Ready, &[]);
}
