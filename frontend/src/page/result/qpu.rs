use std::sync::Arc;

use leptos::prelude::*;
use shared::figures::Chart;
use shared::solve::Method;
use shared::text::{counted, duration, grouped, percent, shortened};

use super::chip::chip_figure;
use crate::model::Run;
use crate::widgets::{ChartFigure, Facts};

/// What a run did on its QPU.
#[component]
pub fn QpuCard(run: Arc<Run>) -> impl IntoView {
    let qpu = run.report.document.qpu.clone().unwrap_or_default();
    let sum = |of: fn(&shared::qpu::Call) -> f64| qpu.log.iter().map(of).sum::<f64>();
    let (charts, solved) = (Chart::of_qpu_use(&run.report), &run.report.document.solved);
    // A problem whose reads took several calls is in the log of each.
    let problems = [Method::QpuSim, Method::Dwave].iter().find_map(|method| solved.get(method));
    let unanswered =
        run.report.qpu_use.as_ref().map(|usage| usage.unanswered).filter(|&calls| calls > 0).map(|calls| {
            format!(
                " {} brought no answer, and may be charged as counted here.",
                counted(calls as u64, "call")
            )
        });
    let facts = [
        (if qpu.simulated { "QPU time (simulated)" } else { "QPU time" }, duration(qpu.access_seconds)),
        ("Calls", grouped(qpu.calls as u64)),
        ("Problems", grouped(problems.copied().unwrap_or(0))),
        (
            "Broken chains",
            percent(
                sum(|call| call.broken_chains as f64)
                    / sum(|call| call.chains as f64 * call.reads as f64).max(1.0),
            ),
        ),
    ];
    let picture = qpu.picture.clone().map(chip_figure);
    let about = if qpu.simulated {
        "No quantum computer was used. The times come from D-Wave’s timing model."
    } else {
        "The times are D-Wave’s QPU access times."
    };
    view! {
        <section class="card" data-testid="qpu">
            <h2>"On the QPU: "{shortened(&qpu.solver, 100)}</h2>
            <p class="hint">{about}" "{run.report.qpu_capacity()}{unanswered}</p>
            <Facts facts />
            <div class="charts">
                {charts.into_iter().map(|(chart, hint)| view! { <ChartFigure chart hint /> }).collect_view()}
                {picture}
            </div>
        </section>
    }
    .into_any()
}
