//! The paper's experiments, at a click.

mod exhibits;
mod form;
mod lab;
mod studies;

pub use lab::Lab;
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::citation::REPOSITORY;
use shared::experiment::SweepRequest;
use shared::link::Query;
use shared::run::SolverKind;
use studies::describe;

use crate::browser::files;
use crate::route;
use crate::widgets::{CopyButton, JobPanel, Notice, Notices, citation};

#[component]
pub fn Experiments() -> impl IntoView {
    let lab = expect_context::<Lab>();
    if lab.shown.with_untracked(Option::is_none) && !lab.running.get_untracked() {
        restore(lab);
    }
    route::title(|| "Experiments".into());
    route::mirror(move || link(lab, &lab.draft.get()));
    let study = move || match lab.shown.get() {
        Some(shown) => describe(shown.sweep.study, shown.sweep.data_shape.is_some()),
        None => describe(lab.draft.read().sweep.study, lab.own_data.get()),
    };
    let has_sweep = Memo::new(move |_| lab.shown.with(Option::is_some));
    view! {
        <main class="workbench">
            <div class="side">
                <form::SweepForm />
            </div>
            <div class="stage">
                <div>
                    <h1>"The paper’s experiments"</h1>
                    <p>"Run again the studies of "{citation()}", and see whether their findings hold."</p>
                    <p class="hint">{study}</p>
                </div>
                <Notices notice=lab.notice />
                {move || {
                    if has_sweep.get() {
                        Charts().into_any()
                    } else {
                        view! {
                            <p class="notice">
                                "Choose a study and press Run. The charts fill in as the trials finish."
                            </p>
                        }
                            .into_any()
                    }
                }}
            </div>
        </main>
    }
}

/// The query for these settings. It brings up the charts too, if they are this job's or these settings'.
fn link(lab: Lab, request: &SweepRequest) -> Query {
    let query = Query::default().with_state("", &settings(request), &SweepRequest::default());
    match lab.job.id.get() {
        Some(id) => query.with("job", id),
        None if lab.shown.get().as_ref() == Some(request) => query.with("run", 1),
        None => query,
    }
}

/// Without the data's shape, which neither the form nor a link holds.
fn settings(request: &SweepRequest) -> SweepRequest {
    let mut request = request.clone();
    request.sweep.data_shape = None;
    request
}

/// A link to generated tensors runs again, with the same errors; a link to a job shows its outcomes.
fn restore(lab: Lab) {
    let read = |query: &Query| query.state("", &SweepRequest::default());
    let (query, fault) = route::query(&|query| read(query).is_ok());
    let (draft, is_whole) = (read(&query).unwrap_or_default(), fault.is_none());
    lab.draft.set(draft.clone());
    lab.notice.set(fault.map(Notice::Fault));
    if let Some(id) = query.get("job") {
        lab.job.id.set(Some(id.to_owned()));
        spawn_local(lab.follow(id.to_owned()));
    } else if is_whole && query.get("run").is_some() && draft.sweep.solver != SolverKind::Dwave {
        lab.run_here(draft, None);
    }
}

#[component]
fn Charts() -> impl IntoView {
    let lab = expect_context::<Lab>();
    let (done, trials) = (
        move || lab.outcomes.with(Vec::len),
        Memo::new(move |_| lab.shown.get().map_or(0, |shown| shown.sweep.trials().len())),
    );
    let csv = move |_| {
        lab.shown
            .get()
            .into_iter()
            .for_each(|shown| files::download_bytes(&shown.sweep.csv(&lab.outcomes.get()), "trials", "csv"))
    };
    let linkable = move || {
        lab.job.id.with(Option::is_some)
            || lab.shown.get().is_some_and(|shown| shown.sweep.data_shape.is_none())
    };
    let of_charts = move || route::address_with(&link(lab, &lab.shown.get().unwrap_or_default()));
    let of_form = move || {
        route::address_with(&Query::default().with_state("", &lab.draft.get(), &SweepRequest::default()))
    };
    let is_in_step = move || lab.shown.get().is_none_or(|shown| settings(&shown) == lab.draft.get());
    view! {
        <section class="card">
            <div class="heading">
                <h2 data-testid="trials">{done}" of "{trials}" trials"</h2>
                <div class="actions">
                    <button type="button" hidden=move || !lab.running.get() on:click=move |_| lab.cancel()>
                        "Cancel"
                    </button>
                    <button type="button" on:click=csv>
                        "Download all trials"
                    </button>
                    {move || {
                        linkable()
                            .then(|| view! { <CopyButton label="Copy link" text=of_charts /> })
                    }}
                </div>
            </div>
            <progress
                aria-label="Trials done"
                hidden=move || !lab.running.get()
                max=trials
                value=done
            ></progress>
            <JobPanel job=lab.job />
            <div class="notice heading" hidden=is_in_step>
                "The form has changed since these charts were made. Press Run to draw its settings."
                <CopyButton label="Copy the form’s settings" text=of_form />
            </div>
            {exhibits::exhibits(lab)}
            <p class="hint">
                "Markers are means, and bands reach one standard error to either side. Point at a marker for its value, and click a legend to hide a series. "
                "A finding is “not seen” where this run shows no more than chance could. The authors’ measurements are from "
                <a href=REPOSITORY>"their repository"</a>". "
                {move || (!linkable()).then_some("To share a sweep on your own data, run it on the server.")}
            </p>
        </section>
    }
}
