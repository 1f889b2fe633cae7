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
    let running = Memo::new(move |_| workbench.running.get());
    let status = move || match workbench.progress.get() {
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
        workbench.glimpse.get().map(|Glimpse { verdict, structure, diagram, cards }| {
            let card = |(pattern, card): (usize, &Card)| {
                view! { <article data-testid="pattern"><h3>{numeral(pattern)}" "{card.title.clone()}</h3>{standing(card)}{sides(pattern, &card.sides)}</article> }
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
        let chart = Memo::new(move |_| workbench.trace.with(|trace| Chart::errors_over_time(trace)));
        view! {
            <section class="card" data-testid="progress">
                <div class="heading">
                    <h2>{status}</h2>
                    <button type="button" on:click=move |_| workbench.cancel()>
                        "Cancel"
                    </button>
                </div>
                <progress
                    aria-label="Progress"
                    max="1"
                    value=move || workbench.progress.get().map(|progress| progress.fraction)
                ></progress>
                <JobPanel job=workbench.job />
                {glimpse}
                <div class="charts" hidden=move || workbench.progress.read().as_ref().is_none_or(|progress| !progress.counts_errors())>
                    <ChartFigure chart />
                </div>
            </section>
        }
    };
    move || running.get().then(card)
}
