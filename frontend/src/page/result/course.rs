//! How a run went: its errors over time and by rank.

use leptos::prelude::*;
use shared::figures::Chart;

use super::shown::Shown;
use super::tuning;
use crate::widgets::ChartFigure;

const WHY_ERRORS_RISE: &str = "Errors can rise along the way: each split adds its own, each rank has its own count, and a weight above 1 accepts several false ones for each one that it explains.";

pub(super) fn charts(shown: Shown) -> AnyView {
    let run = shown.run.get_value();
    let (report, document) = (&run.report, &run.report.document);
    let pick = shown.rerun.map(|rerun| {
        Callback::new(move |rank: f64| {
            rerun.run(tuning::at_rank(&shown.run.get_value().report, (rank as usize).max(1)))
        })
    });
    let ranks = Chart::description_by_rank(document);
    // At another weight, errors are not what the ranks competed on.
    let errors = Chart::errors_by_rank(document).filter(|_| report.weight() == 1.0);
    let rises = document.trace.windows(2).any(|pair| pair[1].errors > pair[0].errors);
    let hints = [
        (ranks.is_some() && pick.is_some()).then_some("Click a rank in its chart to run at that rank."),
        report.holdout.map(|_| "The charts count only the cells that the search saw."),
        report
            .groups
            .as_ref()
            .map(|_| "Groups are not chosen to lower errors: a broad group is mostly zeros."),
        (rises && report.groups.is_none()).then_some(WHY_ERRORS_RISE),
    ];
    view! {
        <div class="charts">
            <ChartFigure chart=Chart::errors_over_time(&document.trace) test_id="error-chart" />
            {ranks.map(|chart| view! { <ChartFigure chart test_id="rank-chart" pick /> })}
            {errors.map(|chart| view! { <ChartFigure chart pick /> })}
        </div>
        <p class="hint">{Vec::from_iter(hints.into_iter().flatten()).join(" ")}</p>
    }
    .into_any()
}
