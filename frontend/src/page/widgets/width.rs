use leptos::prelude::*;
use leptos::{ev, html};

/// A frame's width, which changes with the window's.
pub fn width_of(frame: NodeRef<html::Div>) -> Memo<Option<f64>> {
    let resized = Trigger::new();
    let listener = window_event_listener(ev::resize, move |_| resized.notify());
    on_cleanup(move || listener.remove());
    let width = RwSignal::new(None);
    Effect::new(move || {
        resized.track();
        width.set(frame.get().map(|frame| f64::from(frame.client_width())));
    });
    Memo::new(move |_| width.get())
}
