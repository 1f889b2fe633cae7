use leptos::prelude::*;

use crate::browser::storage;

/// Whether a part of the page is unfolded. The browser remembers that for whoever has once asked for it.
#[derive(Clone, Copy)]
pub struct Fold {
    key: &'static str,
    is_open: RwSignal<bool>,
}

impl Fold {
    pub fn new(key: &'static str) -> Self {
        Self { key, is_open: RwSignal::new(storage::get(key).is_some()) }
    }

    pub fn open(self) {
        self.is_open.set(true);
    }

    /// `body` is there even while it is folded.
    pub fn view(self, summary: AnyView, body: AnyView) -> AnyView {
        let remember = move |_| match self.is_open.get_untracked() {
            true => storage::remove(self.key),
            false => drop(storage::set(self.key, "open")),
        };
        let follow = move |event| {
            self.is_open
                .try_set(event_target::<web_sys::Element>(&event).has_attribute("open"))
                .map_or((), drop)
        };
        view! {
            <details class="fold" prop:open=self.is_open on:toggle=follow>
                <summary on:click=remember>{summary}</summary>
                <div>{body}</div>
            </details>
        }
        .into_any()
    }
}
