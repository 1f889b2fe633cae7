//! Who solved a run's column problems, and the command that repeats it.

use frontend::Source;
use leptos::prelude::*;
use shared::text::grouped;

use crate::command::command_line;
use crate::model::Run;
use crate::widgets::CommandLine;

/// A result from elsewhere may have a recipe of any length.
const MAX_COMMAND_BYTES: usize = 30_000;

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
    // No command makes an edit, has a program's own solver, or knows what a result from elsewhere began from.
    let (work, revision) = (run.record.peek(), &run.report.revision);
    (!run.report.own_solver).then_some(())?;
    (revision.is_none() || work.start.is_some() && work.undo.is_empty()).then_some(())?;
    Some(command_line(file, Some(run.report.reading.as_ref()?), &run.report.asked()?, &work))
        .filter(|command| command.len() <= MAX_COMMAND_BYTES)
}
