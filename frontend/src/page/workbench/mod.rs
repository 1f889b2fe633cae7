//! The workbench: data in, settings chosen, a result out.

mod address;
mod dropping;
mod opening;
mod past;
mod preview;
mod reading;
mod running;
mod search;
mod settings;
mod solving;
mod source;
mod starting;
mod state;
mod steps;
mod welcome;

pub use dropping::take_drops;
use leptos::html;
use leptos::prelude::*;
pub use source::FilePicker;
pub use state::WorkbenchState;

use crate::result::{Comparison, ResultView};
use crate::widgets::Notices;
use crate::{route, work};

#[component]
pub fn Workbench() -> impl IntoView {
    let workbench = expect_context::<WorkbenchState>();
    steps::connect(workbench);
    let stage = NodeRef::<html::Div>::new();
    lead_the_eye(workbench, stage);
    route::title(move || {
        let name = workbench
            .run
            .get()
            .map(|run| run.title())
            .or_else(|| workbench.summary().map(|summary| summary.name));
        let doing = workbench.running.get().then(|| "Running".to_owned());
        Vec::from_iter(doing.into_iter().chain(name)).join(": ")
    });
    let rerun = Callback::new(move |request| workbench.rerun(request));
    let go_on = UnsyncCallback::new(move |sequel| workbench.take_over(sequel));
    let empty = Memo::new(move |_| workbench.is_empty());
    view! {
        <main class="workbench" class:empty=empty>
            <div class="side">
                <source::SourcePanel show_samples=Signal::derive(move || !empty.get()) />
                <settings::SettingsPanel />
            </div>
            <div class="stage" node_ref=stage tabindex="-1" role="region" aria-label="Data and result">
                <Notices notice=workbench.notice />
                <p class="notice fault" role="alert" hidden=move || !work::is_unsaved()>
                    "This browser would not store your work, so a reload may lose it. Download a result to keep it."
                </p>
                <running::Elsewhere />
                {move || {
                    if empty.get() {
                        welcome::Welcome().into_any()
                    } else {
                        view! { <h1 class="unseen">"Workbench"</h1> }.into_any()
                    }
                }}
                <preview::PreviewPanel />
                <running::Running />
                {move || {
                    workbench
                        .run
                        .get()
                        .zip(workbench.rival.get())
                        .map(|(run, rival)| {
                            view! { <Comparison runs=[run, rival] close=move || workbench.rival.set(None) /> }
                        })
                }}
                {move || workbench.run.get().map(|run| view! { <ResultView run rerun go_on /> })}
            </div>
            <past::PastRuns />
        </main>
    }
}

/// When a run begins or ends, or the step changes, the stage takes the focus that would be lost, and
/// comes into view. Whoever is busy with the settings is left there.
fn lead_the_eye(workbench: WorkbenchState, stage: NodeRef<html::Div>) {
    let moment = Memo::new(move |_| {
        (workbench.record.get(), workbench.running.get(), workbench.run.with(Option::is_some))
    });
    Effect::new(move |before: Option<bool>| {
        let (_, running, has_run) = moment.get();
        let has_begun = running && before != Some(true);
        if let Some(stage) = stage.get_untracked().filter(|_| before.is_some() || running || has_run) {
            request_animation_frame(move || {
                let is_busy = |active: web_sys::Element| {
                    active
                        .closest(".side:not(.past), .masthead nav, .trade-off")
                        .is_ok_and(|around| around.is_some())
                };
                if has_begun || !document().active_element().is_some_and(is_busy) {
                    drop(stage.focus());
                    stage.scroll_into_view();
                }
            });
        }
        running
    });
}
