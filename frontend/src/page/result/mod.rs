//! A result, explained.

mod comparison;
mod course;
mod downloads;
mod network;
mod patterns;
mod qpu;
mod share;
mod shared_result;

use std::sync::Arc;

pub use comparison::Comparison;
use frontend::{Reply, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::run::{Document, Ending};
use shared::text::{counted, duration, grouped, percent, rounded};
pub use shared_result::SharedResult;

use crate::model::Run;
use crate::widgets::{Notice, Notices, Slices};
use crate::workbench::Bench;

#[component]
pub fn ResultView(run: Arc<Run>) -> impl IntoView {
    let document = &run.document;
    let (errors, verdict) = recount(&run);
    let (known, bond) = (
        document.known().max(1),
        RwSignal::new(document.network.bonds().first().map(|bond| bond.to_string()).unwrap_or_default()),
    );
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
            <Notices notice=verdict />
            <dl class="facts large">
                <div>
                    <dt>"Errors"</dt>
                    <dd data-testid="error-count">{move || grouped(errors.get())}</dd>
                </div>
                <div>
                    <dt>"Error rate"</dt>
                    <dd>{move || percent(errors.get() as f64 / known as f64)}</dd>
                </div>
                <div>
                    <dt>"Compression"</dt>
                    <dd>
                        {rounded(document.compression())}"×"
                        <small>{counted(document.network.bits(), "bit")}</small>
                    </dd>
                </div>
                <div>
                    <dt>"Time"</dt>
                    <dd>{duration(document.seconds)}</dd>
                </div>
            </dl>
            <network::NetworkExplorer run=run.clone() bond />
        </section>
        <patterns::Patterns run=run.clone() bond />
        {course::course(document)}
        {document.qpu.is_some().then(|| view! { <qpu::QpuCard run=run.clone() /> })}
        <section class="card" data-testid="cells">
            <h2>"Cell by cell"</h2>
            <Slices
                shape=document.network.shape()
                modes=document.modes()
                data=run.data.clone()
                run=Some(run.clone())
            />
        </section>
    }
    .into_any()
}

fn ending(document: &Document) -> Option<Notice> {
    let kept = "This is the best network so far";
    match &document.ending {
        Ending::Done | Ending::TimeLimit => None,
        Ending::Cancelled => {
            Some(Notice::Note(format!("Cancelled. {kept}; a full run may find fewer errors")))
        }
        Ending::Budget => {
            Some(Notice::Note(format!("The QPU budget ran out. {kept}; raise the budget to go further")))
        }
        Ending::Failed(_) => Some(Notice::Note(format!("The solver failed. {kept}"))),
    }
}

/// The errors to show, and how far they can be trusted.
fn recount(run: &Run) -> (RwSignal<u64>, RwSignal<Option<Notice>>) {
    let reported = run.document.errors;
    let unchecked = run.foreign.then(|| {
        Notice::Note(
            "The errors are as reported: the data is not included, so they cannot be recounted".into(),
        )
    });
    let (errors, verdict) = (RwSignal::new(reported), RwSignal::new(unchecked));
    if run.foreign && run.data.is_some() {
        verdict.set(Some(Notice::Note("Recounting the errors…".into())));
        let answer = expect_context::<Bench>().inspector.ask(Task::Recount, run.data.as_ref(), Some(run));
        spawn_local(async move {
            verdict.try_set(Some(match answer.await {
                Ok((Reply::Errors(counted), _)) if counted == reported => Notice::Note("The errors were recounted in this browser, against the included data".into()),
                Ok((Reply::Errors(counted), _)) => {
                    errors.try_set(counted);
                    Notice::Fault(format!("This result reports {reported} errors, but a recount against its own data gives {counted}"))
                }
                _ => Notice::Fault("The errors are as reported: recounting them failed".into()),
            }));
        });
    }
    (errors, verdict)
}
