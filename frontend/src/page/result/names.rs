//! The names of patterns, and those from earlier runs that have no pattern here.

use frontend::{Question, Reply};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::run::Annotations;
use shared::story::LooseName;

use super::shown::Shown;

pub(super) fn name(shown: Shown, pattern: usize, key: String) -> AnyView {
    let (record, own) = (shown.run.get_value().record, key.clone());
    let given = Memo::new(move |_| record.get().annotations.names.get(&own).cloned().unwrap_or_default());
    let rename = move |event| {
        let name = event_target_value(&event);
        record.write_on(|work| {
            let names = &mut work.annotations.names;
            _ = if name.is_empty() { names.remove(&key) } else { names.insert(key.clone(), name) };
        });
    };
    // To type a loose name is to give it a home.
    let settle =
        move |_| record.change(|work| work.loose_names.retain(|loose| loose.name != given.get().trim()));
    view! {
        <input
            type="text"
            aria-label=format!("Name of pattern {}", shown.number(pattern))
            placeholder="Name this pattern"
            maxlength=Annotations::MAX_NAME_CHARS
            prop:value=given
            on:input=rename
            on:change=settle
        />
    }
    .into_any()
}

/// Finds patterns for the loose names, and lists those that are left.
pub(super) fn loose(shown: Shown) -> AnyView {
    let record = shown.run.get_value().record;
    let (names, left) = (Memo::new(move |_| record.get().loose_names.clone()), RwSignal::new(Vec::new()));
    Effect::new(move || {
        let asked = names.get();
        if asked.is_empty() {
            return left.set(asked);
        }
        let answer = shown.ask(Question::Homes(asked.clone()));
        spawn_local(async move {
            let homes = if let Ok((Reply::Homes(homes), _)) = answer.await { homes } else { Vec::new() };
            record.change(|work| {
                // A start has brought these along.
                work.loose_names.retain(|loose| {
                    work.start.is_none() || !work.annotations.names.values().any(|name| *name == loose.name)
                });
                for (name, key) in asked.into_iter().zip(homes) {
                    let is_free = |key: &String| !work.annotations.names.contains_key(key);
                    if let Some(key) = key.filter(|key| is_free(key) && work.loose_names.contains(&name)) {
                        work.loose_names.retain(|other| *other != name);
                        work.annotations.names.insert(key, name.name);
                    }
                }
            });
            left.try_set(record.peek().loose_names.clone());
        });
    });
    let row = move |loose: LooseName| {
        let (name, had) = (loose.name.clone(), format!(" ({})", loose.had));
        let forget = move |_| record.change(|work| work.loose_names.retain(|other| *other != loose));
        view! { <li><b>{name}</b>{had}<button type="button" class="quiet" on:click=forget>"Forget"</button></li> }
    };
    view! {
        <div class="notice loose" data-testid="loose-names" hidden=move || left.read().is_empty()>
            "No pattern of this run is like those that had these names. They are kept for your next run."
            <ul><For each=move || left.get() key=|loose| (loose.name.clone(), loose.had.clone()) children=row /></ul>
        </div>
    }
    .into_any()
}
