use leptos::prelude::*;

#[derive(Clone, PartialEq)]
pub enum Notice {
    Note(String),
    Fault(String),
}

/// The engine's messages are clauses.
pub fn sentence(message: &str) -> String {
    let mut text = message.to_owned();
    text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    if text.ends_with('.') { text } else { text + "." }
}

#[component]
pub fn Notices(#[prop(into)] notice: Signal<Option<Notice>>) -> impl IntoView {
    let show = |notice| {
        let (class, role, text) = match notice {
            Notice::Note(text) => ("notice", "status", text),
            Notice::Fault(text) => ("notice fault", "alert", text),
        };
        view! {
            <p class=class role=role>
                {sentence(&text)}
            </p>
        }
    };
    (move || notice.get().map(show)).into_any()
}
