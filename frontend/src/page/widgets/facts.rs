use leptos::prelude::*;

/// A row of named figures.
#[component]
pub fn Facts(#[prop(into)] facts: Vec<(&'static str, String)>) -> impl IntoView {
    let fact = |(name, value)| {
        view! {
            <div>
                <dt>{name}</dt>
                <dd>{value}</dd>
            </div>
        }
    };
    view! { <dl class="facts">{facts.into_iter().map(fact).collect_view()}</dl> }
}
