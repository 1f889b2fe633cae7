//! The lesson: one tiny tensor, carried through every step by the real engine.

mod annealing;
mod drawing;
mod matrices;
mod networks;
mod steps;

use std::sync::Arc;
use std::time::Duration;

use frontend::{Reply, Task};
use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::{Deserialize, Serialize};
use shared::lesson::{Exercise, Lesson};
use shared::link::Query;
use steps::STEPS;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

use crate::browser::engine::Engine;
use crate::route;
use crate::widgets::{Binding, Check, CopyButton, Notice, Notices};

const FRAME_TIME: Duration = Duration::from_millis(700);

/// Everything that a link to the lesson holds.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Place {
    /// Counted from 1, as the page shows it; and so are the frames within it.
    step: usize,
    frame: usize,
    #[serde(flatten)]
    exercise: Exercise,
    /// For a teacher: no controls, and large type.
    bare: bool,
    large: bool,
}

impl Default for Place {
    fn default() -> Self {
        Self { step: 1, frame: 1, exercise: Exercise::default(), bare: false, large: false }
    }
}

#[component]
pub fn Learn() -> impl IntoView {
    keep_for_offline_use();
    let restored = route::query().state("", &Place::default());
    let notice = RwSignal::new(restored.clone().err().map(Notice::Fault));
    let (place, playing) = (RwSignal::new(restored.unwrap_or_default()), RwSignal::new(false));
    route::title(|| "Learn".into());
    route::mirror(move || Query::default().with_state("", &place.get(), &Place::default()));
    let lesson = worked_out(Memo::new(move |_| place.get().exercise), notice);

    let step = Memo::new(move |_| place.get().step.clamp(1, STEPS.len()) - 1);
    let frames_of = move |step: usize| lesson.get().map_or(1, |lesson| (STEPS[step].frames)(&lesson).max(1));
    let frame = Memo::new(move |_| place.get().frame.clamp(1, frames_of(step.get())) - 1);
    let go = move |step: usize, frame: usize| {
        place.update(|place| (place.step, place.frame) = (step + 1, frame + 1))
    };
    let at_last_frame = move || frame.get() + 1 >= frames_of(step.get());
    let forward = move || match (step.get(), at_last_frame()) {
        (step, false) => go(step, frame.get() + 1),
        (step, true) if step + 1 < STEPS.len() => go(step + 1, 0),
        _ => {}
    };
    let back = move || match (step.get(), frame.get()) {
        (0, 0) => {}
        (step, 0) => go(step - 1, frames_of(step - 1) - 1),
        (step, frame) => go(step, frame - 1),
    };
    let tick =
        move || untrack(|| if playing.get() && !at_last_frame() { forward() } else { playing.set(false) });
    let timer = set_interval_with_handle(tick, FRAME_TIME).ok();
    let play = move |_| {
        if !playing.get() && at_last_frame() {
            go(step.get(), 0);
        }
        playing.update(|playing| *playing = !*playing);
    };
    let keys = window_event_listener(ev::keydown, move |event| match event.key().as_str() {
        _ if event.alt_key() || event.meta_key() => {}
        "ArrowRight" => forward(),
        "ArrowLeft" => back(),
        "Escape" => place.update(|place| place.bare = false),
        _ => {}
    });
    on_cleanup(move || {
        timer.into_iter().for_each(|timer| timer.clear());
        keys.remove();
    });

    let outline = STEPS.iter().enumerate().map(|(index, own)| {
        view! {
            <li>
                <button
                    type="button"
                    class="quiet"
                    aria-current=move || (step.get() == index).then_some("step")
                    on:click=move |_| go(index, 0)
                >
                    {own.title}
                </button>
            </li>
        }
    });
    let edited = StoredValue::new(None::<String>);
    let scene = Memo::new(move |_| {
        lesson.get().map_or("<p role=status>Starting the engine…</p>".into(), |lesson| {
            (STEPS[step.get()].scene)(&lesson, frame.get())
        })
    });
    // Drawing a scene anew drops the focus of a student who edits by keyboard.
    Effect::new(move || {
        scene.track();
        request_animation_frame(move || {
            let selector =
                edited.try_update_value(Option::take).flatten().map(|edit| format!("[data-edit='{edit}']"));
            drop(
                selector
                    .and_then(|selector| document().query_selector(&selector).ok()?)
                    .map(|cell| cell.unchecked_into::<HtmlElement>().focus()),
            );
        });
    });
    let edit = move |event: ev::MouseEvent| {
        let action = event_target::<Element>(&event).get_attribute("data-edit");
        action.iter().for_each(|action| place.update(|place| drawing::apply(action, &mut place.exercise)));
        edited.set_value(action);
    };
    view! {
        <main class="lesson" class:bare=move || place.get().bare class:large=move || place.get().large>
            <nav class="panel" aria-label="Steps of the lesson">
                <ol>{outline.collect_view()}</ol>
                <details>
                    <summary>"For teachers"</summary>
                    <Check label="Large type" bind=Binding::key(place, "large") />
                    <Check
                        label="Hide the controls (arrow keys move, Esc brings them back)"
                        bind=Binding::key(place, "bare")
                    />
                    <CopyButton label="Copy link" text=|| route::address() />
                    <button
                        type="button"
                        on:click=move |_| place.update(|place| place.exercise = Exercise::default())
                    >
                        "Undo all edits"
                    </button>
                </details>
            </nav>
            <article class="card">
                <p class="hint">"Step "{move || step.get() + 1}" of "{STEPS.len()}</p>
                <h1>{move || STEPS[step.get()].title}</h1>
                <div class="prose" inner_html=move || STEPS[step.get()].text></div>
                <div class="player">
                    <button type="button" on:click=move |_| back()>
                        "Back"
                    </button>
                    <button type="button" disabled=move || frames_of(step.get()) == 1 on:click=play>
                        {move || if playing.get() { "Pause" } else { "Play" }}
                    </button>
                    <button type="button" on:click=move |_| forward()>
                        "Step"
                    </button>
                    <span class="hint">{move || frame.get() + 1}" / "{move || frames_of(step.get())}</span>
                    <button
                        type="button"
                        class="primary"
                        disabled=move || step.get() + 1 == STEPS.len()
                        on:click=move |_| go(step.get() + 1, 0)
                    >
                        "Next topic"
                    </button>
                </div>
                <Notices notice />
                <div class="scene" data-testid="scene" inner_html=scene on:click=edit></div>
            </article>
        </main>
    }
}

fn worked_out(exercise: Memo<Exercise>, notice: RwSignal<Option<Notice>>) -> RwSignal<Option<Arc<Lesson>>> {
    let (engine, lesson) = (Engine::inspector(), RwSignal::new(None));
    Effect::new(move || {
        let answer = engine.ask(Task::Lesson(exercise.get()), None, None);
        spawn_local(async move {
            match answer.await {
                Ok((Reply::Lesson(worked), _)) => drop(lesson.try_set(Some(Arc::from(worked)))),
                answer => drop(notice.try_set(answer.err().map(|stop| Notice::Fault(stop.reason())))),
            }
        });
    });
    lesson
}

/// Browsers offer service workers only over HTTPS and on localhost.
fn keep_for_offline_use() {
    let workers = window().navigator().service_worker();
    if !workers.is_undefined() {
        drop(workers.register("offline.js"));
    }
}
