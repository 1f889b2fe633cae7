use leptos::prelude::*;

use super::CopyButton;

#[component]
pub fn CommandLine(text: Signal<String>) -> impl IntoView {
    view! {
        <div class="command">
            <span class="hint">"The same on the command line"</span>
            <code data-testid="command-line">{text}</code>
            <CopyButton label="Copy command" text=move || text.get() />
        </div>
    }
    .into_any()
}
