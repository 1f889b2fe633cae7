use leptos::prelude::*;

#[derive(Clone, PartialEq)]
pub enum Notice {
    Note(String),
    Fault(String),
}

/// The engine's messages name command-line options; the page has fields of the same names.
pub fn sentence(message: &str) -> String {
    let word = |word: &str| match word.strip_prefix("--").map(|option| {
        option
            .split_at(option.find(|char: char| !char.is_alphabetic() && char != '-').unwrap_or(option.len()))
    }) {
        Some((option, rest)) if !option.is_empty() => {
            format!("“{}”{rest}", capitalised(&option.replace('-', " ")))
        }
        _ => word.to_owned(),
    };
    let text = capitalised(&message.split(' ').map(word).collect::<Vec<_>>().join(" "));
    if text.ends_with('.') { text } else { text + "." }
}

fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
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
