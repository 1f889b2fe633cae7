//! Form fields. They deal in text, so that each is compiled once and not for every type.

use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};

use leptos::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use shared::link::{self, Query};
use strum::VariantArray;
use web_sys::{HtmlButtonElement, HtmlInputElement};

/// A value as text, and a way to set it that may refuse.
#[derive(Clone, Copy)]
pub struct Binding {
    get: Signal<String>,
    set: Callback<String, Result<(), String>>,
}

impl Binding {
    pub fn new(
        get: impl Fn() -> String + Send + Sync + 'static,
        set: impl Fn(&str) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        Self {
            get: Memo::new(move |_| get()).into(),
            set: Callback::new(move |text: String| set(text.trim())),
        }
    }

    pub fn plain<T: ToString + std::str::FromStr + Send + Sync + 'static>(value: RwSignal<T>) -> Self {
        Self::new(
            move || value.with(T::to_string),
            move |text| {
                text.parse().map(|parsed| value.set(parsed)).map_err(|_| "This cannot be read.".into())
            },
        )
    }

    /// A field of some state, by the key that it has in a link.
    pub fn key<T: Serialize + DeserializeOwned + Send + Sync + 'static>(
        state: RwSignal<T>,
        key: &'static str,
    ) -> Self {
        Self::through(state.into(), move |changed| state.set(changed), key)
    }

    /// As [`key`](Self::key), for a state that is stored elsewhere.
    pub fn through<T: Serialize + DeserializeOwned + Send + Sync + 'static>(
        state: Signal<T>,
        store: impl Fn(T) + Send + Sync + 'static,
        key: &'static str,
    ) -> Self {
        let set = move |text: &str| {
            let changed = state.with_untracked(|state| Query::default().with(key, text).state("", state));
            changed.map(&store).map_err(|_| "This needs a number of the right kind.".to_owned())
        };
        Self::new(move || state.with(|state| link::field(state, key)), set)
    }
}

/// The values and names of an enum, for a [`Choice`].
pub fn options<T: VariantArray + Display + Copy>(name: impl Fn(T) -> &'static str) -> Vec<(String, String)> {
    T::VARIANTS.iter().map(|&variant| (variant.to_string(), name(variant).to_owned())).collect()
}

/// For a button that acts on its form without submitting it. If a field is invalid, the browser points at that.
pub fn is_form_valid(event: &leptos::ev::MouseEvent) -> bool {
    event_target::<HtmlButtonElement>(event).form().is_none_or(|form| form.report_validity())
}

fn next_id() -> String {
    static ID: AtomicUsize = AtomicUsize::new(0);
    format!("field-{}", ID.fetch_add(1, Ordering::Relaxed))
}

#[component]
pub fn Field(
    label: &'static str,
    bind: Binding,
    #[prop(optional)] placeholder: &'static str,
    #[prop(optional)] secret: bool,
) -> impl IntoView {
    let (id, fault) = (next_id(), RwSignal::new(String::new()));
    let input = NodeRef::<leptos::html::Input>::new();
    // An invalid field stops its form from being submitted.
    let judge = move |input: HtmlInputElement, verdict: String| {
        input.set_custom_validity(&verdict);
        fault.set(verdict);
    };
    Effect::new(move || {
        bind.get.track();
        input.get().into_iter().for_each(|input| judge(input, String::new()));
    });
    let change = move |event| {
        let input: HtmlInputElement = event_target(&event);
        judge(input.clone(), bind.set.run(input.value()).err().unwrap_or_default());
    };
    // The browser points at an invalid field only if that is in view.
    let unfold = move |_| {
        input
            .get()
            .and_then(|input| input.closest("details").ok()?)
            .map(|fold| fold.set_attribute("open", ""));
    };
    view! {
        <div class="field">
            <label for=id.clone()>{label}</label>
            <input
                id=id
                node_ref=input
                type=if secret { "password" } else { "text" }
                autocomplete="off"
                placeholder=placeholder
                prop:value=bind.get
                on:change=change
                on:invalid=unfold
            />
            <small class="fault" role="alert">
                {fault}
            </small>
        </div>
    }
    .into_any()
}

#[component]
pub fn Choice(
    label: &'static str,
    bind: Binding,
    #[prop(into)] options: Signal<Vec<(String, String)>>,
) -> impl IntoView {
    let id = next_id();
    let option = move |(value, name): (String, String)| {
        let own = value.clone();
        view! {
            <option value=value prop:selected=move || bind.get.get() == own>
                {name}
            </option>
        }
    };
    view! {
        <div class="field">
            <label for=id.clone()>{label}</label>
            <select id=id on:change=move |event| drop(bind.set.run(event_target_value(&event)))>
                {move || options.get().into_iter().map(option).collect_view()}
            </select>
        </div>
    }
    .into_any()
}

#[component]
pub fn Check(label: &'static str, bind: Binding) -> impl IntoView {
    let change = move |event| drop(bind.set.run(event_target_checked(&event).to_string()));
    view! {
        <label class="check">
            <input type="checkbox" prop:checked=move || bind.get.get() == "true" on:change=change />
            {label}
        </label>
    }
    .into_any()
}
