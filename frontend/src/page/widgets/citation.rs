use leptos::prelude::*;
use shared::citation::{AUTHORS, JOURNAL, LINK, TITLE};

/// The paper, as words within a sentence.
pub fn citation() -> AnyView {
    view! { {AUTHORS}", "<a href=LINK><cite>{TITLE}</cite></a>", "{JOURNAL} }.into_any()
}
