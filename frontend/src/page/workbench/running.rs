use frontend::Glimpse;
use leptos::prelude::*;
use shared::figures::Chart;
use shared::story::Card;
use shared::text::{counted, duration};

use super::WorkbenchState;
use crate::result::{numeral, sides, standing};
use crate::widgets::{ChartFigure, JobPanel};

/// A run's live progress.
#[component]
pub fn Running() -> impl IntoView {
    let workbench = expect_context::<WorkbenchState>();
    let (running, search) = (workbench.running, workbench.search);
    let status = move || match search.progress.get() {
        Some(progress) if !progress.counts_errors() => format!("{}…", progress.stage),
        Some(progress) => format!(
            "{}: {} after {}",
            progress.stage,
            counted(progress.point.errors, "error"),
            duration(progress.point.seconds)
        ),
        None => "Starting…".into(),
    };
    let glimpse = move || {
        search.glimpse.get().map(|Glimpse { verdict, structure, diagram, cards }| {
            let card = |(pattern, card): (usize, &Card)| {
                view! { <article data-testid="pattern"><h3>{numeral(pattern, card.number)}" "{card.heading()}</h3>{standing(card)}{sides(pattern, &mut card.other_sides())}</article> }
            };
            view! {
                <div data-testid="best-so-far">
                    <h3>"Best so far: "{structure}</h3>
                    <p>{verdict}</p>
                    <div class="drawing" inert inner_html=diagram></div>
                    <div class="cards">{cards.iter().enumerate().map(card).collect_view()}</div>
                </div>
            }
        })
    };
    let card = move || {
        let chart = Memo::new(move |_| search.trace.with(|trace| Chart::errors_over_time(trace)));
        view! {
            <section class="card" data-testid="progress">
                <div class="heading">
                    <h2>{status}</h2>
                    <button type="button" on:click=move |_| search.cancel()>
                        "Cancel"
                    </button>
                </div>
                <progress
                    aria-label="Progress"
                    max="1"
                    value=move || search.progress.get().map(|progress| progress.fraction)
                ></progress>
                <JobPanel job=search.job />
                {glimpse}
                <div class="charts" hidden=move || search.progress.read().as_ref().is_none_or(|progress| !progress.counts_errors())>
                    <ChartFigure chart />
                </div>
            </section>
        }
    };
    move || running.get().then(card)
}

/// Says that a search goes on for another step.
#[component]
pub fn Elsewhere() -> impl IntoView {
    let workbench @ WorkbenchState { search, running, .. } = expect_context();
    view! {
        <div class="notice remark" data-testid="elsewhere" hidden=move || running.get() || !search.is_on.get()>
            <span>"Your search goes on. Its result will be under “Past runs”."</span>
            <button type="button" on:click=move |_| search.of().into_iter().for_each(|record| workbench.show(record))>"Show it"</button>
            <button type="button" on:click=move |_| search.cancel()>"Stop and keep its best"</button>
        </div>
    }
    .into_any()
}
