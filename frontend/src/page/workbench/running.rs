use frontend::Glimpse;
use leptos::prelude::*;
use shared::figures::Chart;
use shared::text::{counted, duration};

use super::Bench;
use crate::widgets::{ChartFigure, JobPanel};

/// A run's live progress.
#[component]
pub fn Running() -> impl IntoView {
    let bench = expect_context::<Bench>();
    let running = Memo::new(move |_| bench.running.get());
    let status = move || match bench.progress.get() {
        Some(progress) => format!(
            "{}: {} after {}",
            progress.stage,
            counted(progress.point.errors, "error"),
            duration(progress.point.seconds)
        ),
        None => "Starting…".into(),
    };
    let glimpse = move || {
        bench.glimpse.get().map(|Glimpse { verdict, structure, diagram }| {
            view! {
                <div data-testid="best-so-far">
                    <h3>"Best so far: "{structure}</h3>
                    <p>{verdict}</p>
                    <div class="drawing" inert inner_html=diagram></div>
                </div>
            }
        })
    };
    let card = move || {
        let chart = Memo::new(move |_| bench.trace.with(|trace| Chart::errors_over_time(trace)));
        view! {
            <section class="card" data-testid="progress">
                <div class="heading">
                    <h2>{status}</h2>
                    <button type="button" on:click=move |_| bench.cancel()>
                        "Cancel"
                    </button>
                </div>
                <progress
                    aria-label="Progress"
                    max="1"
                    value=move || bench.progress.get().map(|progress| progress.fraction)
                ></progress>
                <JobPanel job=bench.job />
                {glimpse}
                <div class="charts">
                    <ChartFigure chart />
                </div>
            </section>
        }
    };
    move || running.get().then(card)
}
