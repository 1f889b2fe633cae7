//! The Web Worker that parses and solves, so that the page only draws.

mod handler;
mod pool;
mod port;
mod reporter;
mod results;
mod searches;
mod source;

use frontend::Reply;
use futures_util::StreamExt;
use js_sys::Array;
use port::{post, scope};
use wasm_bindgen::prelude::*;
use web_sys::MessageEvent;

fn main() {
    console_error_panic_hook::set_once();
    let (sender, mut messages) = futures_channel::mpsc::unbounded();
    let on_message = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        drop(sender.unbounded_send(Array::from(&event.data())));
    });
    // A request may wait for its helpers, and the next must not overtake it.
    wasm_bindgen_futures::spawn_local(async move {
        let mut handler = handler::RequestHandler::default();
        while let Some(message) = messages.next().await {
            let (reply, bytes) =
                handler.serve(message).await.unwrap_or_else(|reason| (Reply::Failed(reason), Vec::new()));
            post(&reply, &bytes);
        }
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    post(&Reply::Ready, &[]);
}
