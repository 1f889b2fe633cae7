//! How a run went: its errors over time and by rank, and who solved its column problems.

use leptos::prelude::*;
use shared::figures::Chart;
use shared::run::Report;
use shared::text::grouped;

use crate::widgets::ChartFigure;

const WHY_ERRORS_RISE: &str = "Errors can rise along the way: each split adds its own, each rank has its own count, and a weight above 1 accepts several false ones for each one that it explains.";

pub fn course(report: &Report) -> AnyView {
    let document = &report.document;
    let ranks = Chart::description_by_rank(document)
        .map(|chart| view! { <ChartFigure chart test_id="rank-chart" /> });
    // At another weight, errors are not what the ranks competed on.
    let errors = Chart::errors_by_rank(document).filter(|_| report.fit.is_none_or(|fit| fit.weight == 1.0));
    let rises = document.trace.windows(2).any(|pair| pair[1].errors > pair[0].errors);
    let solved = document
        .solved
        .iter()
        .map(|(method, &problems)| {
            view! {
                <dt>{grouped(problems)}</dt>
                <dd>{method.phrase()}</dd>
            }
        })
        .collect_view();
    view! {
        <section class="card">
            <div class="charts">
                <ChartFigure chart=Chart::errors_over_time(&document.trace) test_id="error-chart" />
                {ranks}
                {errors.map(|chart| view! { <ChartFigure chart /> })}
                <div class="solved" hidden=document.solved.is_empty()>
                    <h3>"Column problems"</h3>
                    <p class="hint">
                        "The search comes down to many small problems, each choosing one line of a node."
                    </p>
                    <dl>{solved}</dl>
                </div>
            </div>
            <p class="hint">{rises.then_some(WHY_ERRORS_RISE)}</p>
        </section>
    }
    .into_any()
}
