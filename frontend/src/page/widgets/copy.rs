use std::time::Duration;

use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::files;

#[component]
pub fn CopyButton(label: &'static str, #[prop(into)] text: Callback<(), String>) -> impl IntoView {
    let shown = RwSignal::new(label);
    let copy = move |_| {
        let text = text.run(());
        spawn_local(async move {
            if files::copy(&text).await {
                shown.try_set("Copied");
                set_timeout(
                    move || shown.try_update(|shown| *shown = label).unwrap_or_default(),
                    Duration::from_secs(2),
                );
            } else {
                drop(window().prompt_with_message_and_default("Copy this:", &text));
            }
        });
    };
    view! {
        <button type="button" on:click=copy>
            {shown}
        </button>
    }
    .into_any()
}
