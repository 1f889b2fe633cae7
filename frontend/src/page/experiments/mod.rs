//! The paper's experiments, at a click.

mod form;
mod lab;

use std::time::Duration;

pub use lab::Lab;
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::experiment::{Study, SweepRequest};
use shared::figures::Chart;
use shared::link::Query;
use shared::run::SolverKind;

use crate::browser::files;
use crate::route;
use crate::widgets::{ChartFigure, CopyButton, JobPanel, Notice, Notices};

/// Outcomes can arrive by the hundred each second; the charts need not follow each.
const REDRAW: Duration = Duration::from_millis(400);

#[component]
pub fn Experiments() -> impl IntoView {
    let lab = expect_context::<Lab>();
    if lab.shown.with_untracked(Option::is_none) && !lab.running.get_untracked() {
        restore(lab, &route::query());
    }
    route::title(|| "Experiments".into());
    route::mirror(move || {
        let (draft, query) =
            (lab.draft.get(), Query::default().with_state("", &lab.draft.get(), &SweepRequest::default()));
        match lab.job.id.get() {
            Some(id) => query.with("job", id),
            None if lab.shown.get() == Some(draft.sweep) => query.with("run", 1),
            None => query,
        }
    });
    let study = move || describe(lab.shown.get().unwrap_or_else(|| lab.draft.get().sweep).study);
    let has_sweep = Memo::new(move |_| lab.shown.with(Option::is_some));
    view! {
        <main class="workbench">
            <div class="side">
                <form::SweepForm />
            </div>
            <div class="stage">
                <div>
                    <h1>"The paper’s experiments"</h1>
                    <p>{move || study().1}</p>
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

/// A link to generated tensors runs again, with the same errors; a link to a job shows its outcomes.
fn restore(lab: Lab, query: &Query) {
    match query.state("", &SweepRequest::default()) {
        Ok(sweep) => lab.draft.set(sweep),
        Err(reason) => return lab.notice.set(Some(Notice::Fault(reason))),
    }
    let draft = lab.draft.get_untracked();
    if let Some(id) = query.get("job") {
        lab.job.id.set(Some(id.to_owned()));
        spawn_local(lab.follow(id.to_owned()));
    } else if query.get("run").is_some() && draft.sweep.solver != SolverKind::Dwave {
        lab.run_here(draft, None);
    }
}

/// A study's name, and what it does.
fn describe(study: Study) -> (&'static str, &'static str) {
    match study {
        Study::Rank => (
            "Rank, 2 to 8",
            "The five algorithms as the rank grows, on tensors of order 4 and size 4. High ranks take thousands of reads for each QUBO, so on the simulated QPU this is slow.",
        ),
        Study::Size => ("Size, 4 to 12", "The five algorithms as the modes grow, on tensors of order 4."),
        Study::Order => ("Order, 4 to 10", "The five algorithms as the order grows, up to a million cells."),
        Study::Solvers => (
            "Solvers",
            "Annealing and steepest descent, one QUBO at a time and packed, against the QPU, exact enumeration and tabu search, on tensors of order 4 and size 12.",
        ),
        Study::Strategies => (
            "Strategies",
            "The paper’s splitting from the top, against refining the whole network, on tensors of order 4 and size 12.",
        ),
    }
}

#[component]
fn Charts() -> impl IntoView {
    let lab = expect_context::<Lab>();
    let (charts, due) = (RwSignal::new(Vec::<Chart>::new()), StoredValue::new(false));
    Effect::new(move || {
        lab.outcomes.track();
        if !due.get_value() {
            due.set_value(true);
            let redraw = move || {
                due.try_set_value(false);
                charts.try_set(
                    lab.shown
                        .get_untracked()
                        .map(|sweep| lab.outcomes.with_untracked(|outcomes| sweep.charts(outcomes)))
                        .unwrap_or_default(),
                );
            };
            set_timeout(redraw, REDRAW);
        }
    });
    let count = Memo::new(move |_| charts.with(Vec::len));
    let figure = move |index: usize| {
        let chart = Memo::new(move |_| {
            charts
                .with(|charts| charts.get(index).cloned())
                .unwrap_or_else(|| Chart::new("", "", "", Vec::new()))
        });
        view! { <ChartFigure chart test_id="sweep-chart" /> }
    };
    let (done, trials) = (
        move || lab.outcomes.with(Vec::len),
        Memo::new(move |_| lab.shown.get().map_or(0, |sweep| sweep.trials().len())),
    );
    let csv = move |_| {
        lab.shown
            .get()
            .into_iter()
            .for_each(|sweep| files::download_bytes(&sweep.csv(&lab.outcomes.get()), "trials", "csv"))
    };
    let linkable = move || {
        lab.job.id.with(Option::is_some)
            || lab.shown.with(|sweep| sweep.as_ref().is_some_and(|sweep| sweep.data_shape.is_none()))
    };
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
                            .then(|| view! { <CopyButton label="Copy link" text=|| route::address() /> })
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
            <div class="charts">{move || (0..count.get()).map(figure).collect_view()}</div>
            <p class="hint">
                "Markers are means, and whiskers run from the minimum to the maximum. "
                {move || (!linkable()).then_some("To share a sweep on your own data, run it on the server.")}
            </p>
        </section>
    }
}
