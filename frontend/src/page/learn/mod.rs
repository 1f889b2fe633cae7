//! The lesson's page. The worker draws each topic, with the `lesson` crate.

mod book;
mod controls;
mod course;
mod notebook;
mod place;
mod pointing;
mod question;

use course::Course;
use leptos::prelude::*;
use leptos::{ev, html};
use lesson::Page;

use crate::route;
use crate::widgets::{Notices, attribute};

#[component]
pub fn Learn() -> impl IntoView {
    let course = Course::open();
    let (place, title) = (course.place, Memo::new(move |_| course.part(|page| page.title.clone())));
    controls::listen_to_keys(course);
    route::title(move || format!("{} · Learn", title.get()).trim_start_matches(" · ").into());
    Effect::new(move |shown: Option<bool>| {
        let is_shown = !title.get().is_empty();
        if shown == Some(true) {
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
        is_shown
    });
    let (prose, scene) = (filled(course, |page| &page.prose), filled(course, |page| &page.scene));
    let edit = move |event: ev::MouseEvent| {
        attribute(&event, "data-edit").iter().for_each(|action| course.edit(action))
    };
    let is_waiting = move || course.drawn.with(Option::is_none);
    view! {
        <main class="lesson" class:bare=move || place.get().bare class:large=move || place.get().large>
            {controls::outline(course)}
            <button type="button" class="quiet unbare" on:click=move |_| place.update(|place| place.bare = false)>"Show the controls"</button>
            <article class="card" on:mouseover=|event| pointing::light(&event) on:focusin=|event| pointing::light(&event)>
                <header aria-live="polite">
                    <p class="hint" hidden=is_waiting>
                        {move || format!("Topic {} of {}", course.position.get() + 1, course.entries().len())}
                    </p>
                    <h1>{move || if is_waiting() { "Opening the lesson…".into() } else { title.get() }}</h1>
                    <Notices notice=course.notice />
                </header>
                <div class="prose words" tabindex="-1" node_ref=prose></div>
                <div class="picture" hidden=is_waiting>
                    {controls::player(course)}
                    <div class="scene" data-testid="scene" tabindex="-1" node_ref=scene on:click=edit></div>
                </div>
                {question::question(course)}
                {controls::onwards(course)}
            </article>
        </main>
    }
}

/// For an element that shows a part of the worker's HTML.
fn filled(course: Course, part: fn(&Page) -> &String) -> NodeRef<html::Div> {
    let (element, html) =
        (NodeRef::<html::Div>::new(), Memo::new(move |_| course.part(|page| part(page).clone())));
    Effect::new(move || element.get().iter().for_each(|element| pointing::redraw(element, &html.get())));
    element
}
