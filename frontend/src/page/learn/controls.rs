//! The outline, the player, the way onwards, and the keys. No button is ever disabled, since that would
//! drop the focus that it may have.

use std::time::Duration;

use leptos::ev;
use leptos::prelude::*;
use lesson::Entry;

use super::course::Course;
use super::pointing;
use crate::browser::files;
use crate::route::{self, Route};
use crate::widgets::{Binding, Check, CopyButton};
use crate::workbench::WorkbenchState;

const FRAME_TIME: Duration = Duration::from_millis(900);

pub fn outline(course: Course) -> AnyView {
    let place = course.place;
    let item = move |(position, Entry { topic, name, chapter }): (usize, Entry)| {
        let is_solved = move || course.solved.with(|solved| solved.contains(&topic));
        view! {
            <li>
                {chapter.map(|title| view! { <h2>{title}</h2> })}
                <button
                    type="button"
                    class="quiet"
                    class:solved=is_solved
                    aria-current=move || (course.position.get() == position).then_some("step")
                    on:click=move |_| course.go(position, 1)
                >
                    {name}
                </button>
            </li>
        }
    };
    view! {
        <nav class="panel" aria-label="Topics of the lesson">
            <ol>{move || course.entries().into_iter().enumerate().map(item).collect_view()}</ol>
            <button type="button" on:click=move |_| course.edit("undo")>
                "Undo all edits"
            </button>
            <details>
                <summary>"For teachers"</summary>
                <Check label="Large type" bind=Binding::key(place, "large") />
                <Check label="Hide the controls (arrow keys move, Esc brings them back)" bind=Binding::key(place, "bare") />
                <CopyButton label="Copy link" text=|| route::address() />
                <button type="button" on:click=move |_| course.solved.set(Vec::new())>"Clear the ticks"</button>
            </details>
        </nav>
    }
    .into_any()
}

pub fn player(course: Course) -> AnyView {
    let playing = RwSignal::new(false);
    let tick = move || {
        untrack(
            || if playing.get() && !course.is_last_frame() { course.forward() } else { playing.set(false) },
        )
    };
    let timer = set_interval_with_handle(tick, FRAME_TIME).ok();
    on_cleanup(move || timer.into_iter().for_each(|timer| timer.clear()));
    Effect::new(move || {
        course.position.track();
        playing.set(false);
    });
    let play = move |_| {
        if !playing.get() && course.is_last_frame() {
            course.go(course.position.get(), 1);
        }
        playing.update(|playing| *playing = !*playing);
    };
    // It goes round, so that nobody steps past a question.
    let step =
        move |_| if course.is_last_frame() { course.go(course.position.get(), 1) } else { course.forward() };
    let count =
        move || course.frames().map(|frames| format!("{} / {frames}", course.place.get().frame.min(frames)));
    view! {
        <div class="player">
            <button type="button" on:click=move |_| course.back()>"Back"</button>
            <button type="button" on:click=play>{move || if playing.get() { "Pause" } else { "Play" }}</button>
            <button type="button" on:click=step>"Step"</button>
            <span class="hint">{count}</span>
        </div>
    }
    .into_any()
}

/// After the last topic comes the workbench.
pub fn onwards(course: Course) -> AnyView {
    let (workbench, route) = (expect_context::<WorkbenchState>(), expect_context::<RwSignal<Route>>());
    let next = move |_| {
        if !course.is_last_topic() {
            return course.go(course.position.get() + 1, 1);
        }
        workbench.open_diary(&course.part(|page| page.diary.clone()));
        workbench.solve();
        Route::Workbench.visit(route);
    };
    let choose = move |_| {
        files::choose(move |file| {
            workbench.open_file(file);
            Route::Workbench.visit(route);
        })
    };
    view! {
        <div class="onwards">
            <button
                type="button"
                aria-disabled=move || (course.position.get() == 0).then_some("true")
                on:click=move |_| course.go(course.position.get().wrapping_sub(1), 1)
            >
                "Previous topic"
            </button>
            <button type="button" hidden=move || !course.is_last_topic() on:click=choose>"Choose my own file"</button>
            <button type="button" class="primary" on:click=next>
                {move || if course.is_last_topic() { "Open my diary in the workbench" } else { "Next topic" }}
            </button>
        </div>
    }
    .into_any()
}

pub fn listen_to_keys(course: Course) {
    let keys = window_event_listener(ev::keydown, move |event| {
        let is_typing =
            document().active_element().is_some_and(|active| active.matches("[type=text]") == Ok(true));
        match event.key().as_str() {
            _ if event.alt_key() || event.meta_key() || is_typing => {}
            key if pointing::move_in_grid(key) => event.prevent_default(),
            "ArrowRight" => course.forward(),
            "ArrowLeft" => course.back(),
            "Escape" => course.place.update(|place| place.bare = false),
            _ => {}
        }
    });
    on_cleanup(move || keys.remove());
}
