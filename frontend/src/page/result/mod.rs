//! A result, explained.

mod candidates;
mod comparison;
mod course;
mod downloads;
mod headline;
mod network;
mod patterns;
mod qpu;
mod share;
mod shared_result;

use std::sync::Arc;

pub use comparison::Comparison;
use frontend::Source;
use leptos::prelude::*;
use shared::run::{Document, Ending};
pub use shared_result::SharedResult;

use crate::command::command_line;
use crate::model::Run;
use crate::widgets::{CommandLine, Notice, Notices, Slices};

#[component]
pub fn ResultView(run: Arc<Run>) -> impl IntoView {
    let document = &run.report.document;
    let bond =
        RwSignal::new(document.network.bonds().first().map(|bond| bond.to_string()).unwrap_or_default());
    let is_empty = document.network.nodes.iter().any(|node| node.bits.count_ones() == 0);
    view! {
        <section class="card" data-testid="result">
            <div class="heading">
                <div>
                    <h2>{run.title()}</h2>
                    <p class="hint">{run.method()}</p>
                </div>
                <div class="actions">
                    <downloads::Downloads run=run.clone() />
                    <share::Share run=run.clone() />
                </div>
            </div>
            <Notices notice=ending(document) />
            <headline::Headline run=run.clone() />
            <network::NetworkExplorer run=run.clone() bond />
        </section>
        {(!is_empty).then(|| view! { <patterns::Patterns run=run.clone() bond /> })}
        {candidates::candidates(&run.report)}
        {course::course(&run.report)}
        {document.qpu.is_some().then(|| view! { <qpu::QpuCard run=run.clone() /> })}
        <section class="card" data-testid="cells">
            <h2>"Cell by cell"</h2>
            <Slices
                shape=document.network.shape()
                modes=document.modes()
                data=run.data.clone()
                run=Some(run.clone())
            />
            {command(&run).map(|text| view! { <CommandLine text=text.into() /> })}
        </section>
    }
    .into_any()
}

/// For a result that was made from a table, or from a file with options.
fn command(run: &Run) -> Option<String> {
    let file = match run.data.as_ref().map(|data| &data.source) {
        Some(Source::File { name, .. }) => name,
        _ => "FILE",
    };
    Some(command_line(file, Some(run.report.reading.as_ref()?), &run.report.asked()?))
}

fn ending(document: &Document) -> Option<Notice> {
    let kept = "This is the best network so far";
    match &document.ending {
        Ending::Done | Ending::TimeLimit => None,
        Ending::Cancelled => {
            Some(Notice::Note(format!("Cancelled. {kept}; a full run may find a better one")))
        }
        Ending::Budget => {
            Some(Notice::Note(format!("The QPU budget ran out. {kept}; raise the budget to go further")))
        }
        Ending::Failed(_) => Some(Notice::Note(format!("The solver failed. {kept}"))),
    }
}
