//! How a run went: its errors over time and by rank, and who solved its column problems.

use frontend::Source;
use leptos::prelude::*;
use shared::figures::Chart;
use shared::text::grouped;

use super::{Shown, tuning};
use crate::command::command_line;
use crate::model::Run;
use crate::widgets::{ChartFigure, CommandLine};

/// A result from elsewhere may have a recipe of any length.
const MAX_COMMAND_BYTES: usize = 30_000;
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
        rises.then_some(WHY_ERRORS_RISE),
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

pub(super) fn solver(run: &Run) -> AnyView {
    let (solved, command) = (&run.report.document.solved, command(run));
    let rows = solved
        .iter()
        .map(|(method, &problems)| view! { <dt>{grouped(problems)}</dt><dd>{method.phrase()}</dd> });
    view! {
        <section class="card solved" hidden=solved.is_empty() && command.is_none()>
            <h2>"The solver"</h2>
            <p class="hint" hidden=solved.is_empty()>
                "The search comes down to many small column problems, each choosing one line of a node."
            </p>
            <dl>{rows.collect_view()}</dl>
            {command.clone().map(|text| view! { <CommandLine text=text.into() /> })}
        </section>
    }
    .into_any()
}

/// For a result that was made from a table, or from a file with options.
fn command(run: &Run) -> Option<String> {
    let file = match run.data.as_ref().map(|data| &data.source) {
        Some(Source::File { name, .. }) => name,
        Some(Source::Sample(_)) => return None,
        _ => "FILE",
    };
    Some(command_line(file, Some(run.report.reading.as_ref()?), &run.report.asked()?))
        .filter(|command| command.len() <= MAX_COMMAND_BYTES)
}
