//! The four pages, at addresses relative to wherever the site is hosted.

use leptos::ev;
use leptos::prelude::*;
use shared::link::{PUNCTUATION, Query};
use wasm_bindgen::JsValue;

#[derive(Clone, PartialEq)]
pub enum Route {
    Workbench,
    Experiments,
    Learn,
    Shared(String),
}

impl Route {
    pub fn provide() -> RwSignal<Self> {
        let route = RwSignal::new(Self::current());
        // A page is built anew for the entry that the history is at. The lesson follows its own entries,
        // so that it keeps the student's edits and the focus.
        window_event_listener(ev::popstate, move |_| match (route.get_untracked(), Self::current()) {
            (Self::Learn, Self::Learn) => {}
            (_, current) => route.set(current),
        });
        provide_context(route);
        route
    }

    pub fn current() -> Self {
        let (address, base) = (address(), document().base_uri().ok().flatten().unwrap_or_default());
        let path =
            address.strip_prefix(&base).unwrap_or_default().split(['?', '#']).next().unwrap_or_default();
        match path.trim_end_matches("index.html").trim_end_matches(PUNCTUATION).trim_end_matches('/') {
            "experiments" => Self::Experiments,
            "learn" => Self::Learn,
            path => path.strip_prefix("r/").map_or(Self::Workbench, |id| Self::Shared(id.to_owned())),
        }
    }

    fn path(&self) -> String {
        match self {
            Self::Workbench => "./".into(),
            Self::Experiments => "experiments".into(),
            Self::Learn => "learn".into(),
            Self::Shared(id) => format!("r/{id}"),
        }
    }

    pub fn visit(self, route: RwSignal<Self>) {
        if route.get_untracked() != self {
            drop(
                window()
                    .history()
                    .and_then(|history| history.push_state_with_url(&JsValue::NULL, "", Some(&self.path()))),
            );
            route.set(self);
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    }
}

pub fn address() -> String {
    window().location().href().unwrap_or_default()
}

/// This page's address, with another query.
pub fn address_with(query: &Query) -> String {
    format!("{}?{query}", address().split(['?', '#']).next().unwrap_or_default())
}

/// The address's query, without the keys that cannot be used, and a word on those.
pub fn query(is_usable: &dyn Fn(&Query) -> bool) -> (Query, Option<String>) {
    Query::parse(window().location().search().unwrap_or_default().trim_end_matches(PUNCTUATION))
        .salvage(is_usable)
}

/// Keeps the address's query equal to `state`, without adding to the history.
pub fn mirror(state: impl Fn() -> Query + 'static) {
    Effect::new(move || write(&state(), None, false));
}

/// Gives the history's entry, or a new one, a query and a [`state`].
pub fn write(query: &Query, state: Option<String>, is_new: bool) {
    let (path, query) = (window().location().pathname().unwrap_or_default(), query.to_string());
    let (address, state) = (if query.is_empty() { path } else { format!("{path}?{query}") }, state.into());
    drop(window().history().and_then(|history| match is_new {
        true => history.push_state_with_url(&state, "", Some(&address)),
        false => history.replace_state_with_url(&state, "", Some(&address)),
    }));
}

/// What a page left in the history's entry. It outlasts a reload, and is no part of a link.
pub fn state() -> Option<String> {
    window().history().ok()?.state().ok()?.as_string()
}

/// Keeps the tab's title up with what a page shows.
pub fn title(subject: impl Fn() -> String + 'static) {
    Effect::new(move || match subject() {
        subject if subject.is_empty() => document().set_title("Boolweave"),
        subject => document().set_title(&format!("{subject} · Boolweave")),
    });
}

#[component]
pub fn Link(
    to: Route,
    #[prop(optional)] class: &'static str,
    /// Done before the page turns.
    #[prop(optional)]
    first: Option<Callback<()>>,
    children: Children,
) -> impl IntoView {
    let (route, target) = (expect_context::<RwSignal<Route>>(), StoredValue::new(to));
    let follow = move |event: ev::MouseEvent| {
        if !(event.ctrl_key() || event.meta_key() || event.shift_key()) {
            event.prevent_default();
            first.iter().for_each(|first| first.run(()));
            target.get_value().visit(route);
        }
    };
    let current = move || (class.is_empty() && route.get() == target.get_value()).then_some("page");
    view! {
        <a href=target.get_value().path() class=class aria-current=current on:click=follow>
            {children()}
        </a>
    }
    .into_any()
}
