//! Buttons whose view is compiled once, whatever they do.

use leptos::prelude::*;

pub fn action(label: &'static str, act: impl Fn() + 'static) -> AnyView {
    button(label, "", Box::new(act))
}

pub fn quiet(label: &'static str, act: impl Fn() + 'static) -> AnyView {
    button(label, "quiet", Box::new(act))
}

fn button(label: &'static str, class: &'static str, act: Box<dyn Fn()>) -> AnyView {
    view! { <button type="button" class=class on:click=move |_| act()>{label}</button> }.into_any()
}
