//! Other names for the columns, wherever they are shown.

use frontend::{Question, Reply};
use leptos::prelude::*;
use shared::run::Annotations;
use shared::text::shortened;

use super::shown::Shown;
use crate::widgets::Dialog;

const LISTED: usize = 100;

pub(super) fn renaming(shown: Shown) -> AnyView {
    let open = RwSignal::new(false);
    view! {
        <button type="button" class="quiet" on:click=move |_| open.set(true)>"Rename columns…"</button>
        <Dialog title="Rename columns" open>{list(shown)}</Dialog>
    }
    .into_any()
}

fn list(shown: Shown) -> AnyView {
    let (record, names, filter) =
        (shown.run.get_value().record, RwSignal::new(Vec::new()), RwSignal::new(String::new()));
    shown.keep_asking(
        || Some(Question::Renamable),
        move |answer| {
            if let Ok((Reply::Renamable(found), _)) = answer {
                names.try_set(found);
            }
        },
    );
    let listed = move || {
        let is_wanted = |name: &String| name.to_lowercase().contains(&*filter.read());
        Vec::from_iter(names.get().into_iter().filter(is_wanted).take(LISTED))
    };
    let field = move |old: String| {
        let (label, given) = (shortened(&old, 300), record.peek().annotations.renamed.get(&old).cloned());
        let rename = move |event| {
            let new = event_target_value(&event);
            record.write_on(|work| {
                let renamed = &mut work.annotations.renamed;
                _ = if new.trim().is_empty() {
                    renamed.remove(&old)
                } else {
                    renamed.insert(old.clone(), new)
                };
            });
        };
        view! { <label class="field"><span>{label}</span><input type="text" maxlength=Annotations::MAX_NAME_CHARS value=given on:input=rename /></label> }
    };
    view! {
        <p class="hint">"A new name shows on the cards, in the pictures and in the profiles. Your table keeps its own."</p>
        <input type="search" aria-label="Find a column" placeholder="Find a column" on:input=move |event| filter.set(event_target_value(&event).to_lowercase()) />
        <For each=listed key=String::clone children=field />
    }
    .into_any()
}
