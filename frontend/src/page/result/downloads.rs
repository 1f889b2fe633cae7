use std::sync::Arc;

use frontend::{Question, Saved, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::formats::export::Export;
use strum::VariantArray;

use crate::browser::engine::Engine;
use crate::browser::files;
use crate::model::Run;
use crate::widgets::{Dialog, Notice, Notices};

/// `failure` is for Download, which is pressed while the dialog and its notice are closed.
pub(super) fn downloads(run: &Arc<Run>, failure: RwSignal<Option<Notice>>) -> AnyView {
    let (run, open, notice) = (StoredValue::new(run.clone()), RwSignal::new(false), RwSignal::new(None));
    let engine = Engine::inspector();
    let row = move |saved: Saved| {
        let (label, about) = describe(saved);
        let lacking =
            matches!(saved, Saved::Export(export) if export.needs_input()) && run.get_value().data.is_none();
        view! {
            <li>
                <button type="button" disabled=lacking on:click=move |_| save(engine, &run.get_value(), saved, notice)>{label}</button>
                <span>{if lacking { "This needs the original data." } else { about }}</span>
            </li>
        }
    };
    let all = || {
        [Saved::Report, Saved::Patterns]
            .into_iter()
            .chain(Export::VARIANTS.iter().copied().map(Saved::Export))
    };
    // It needs no worker unless there are names to put in, and so works even after one was lost.
    let download = move |_| match run.get_value() {
        run if run.record.peek().annotations == run.report.annotations() => {
            failure.set(None);
            files::download(&run.blob, &run.file_name("result"), "json");
        }
        run => save(engine, &run, Saved::Result, failure),
    };
    view! {
        <button type="button" on:click=move |_| open.set(true)>"Export…"</button>
        <button type="button" on:click=download>"Download"</button>
        <Dialog title="Export" open>
            <ul class="choices">{all().map(row).collect_view()}</ul>
            <Notices notice />
        </Dialog>
    }
    .into_any()
}

pub fn save(engine: Engine, run: &Run, saved: Saved, notice: RwSignal<Option<Notice>>) {
    let (what, extension) = match saved {
        Saved::Result => ("result".into(), "json"),
        Saved::Report => ("report".into(), "html"),
        Saved::Patterns => ("patterns".into(), "csv"),
        Saved::Export(export) => (export.to_string(), export.extension()),
    };
    let (name, answer) =
        (run.file_name(&what), engine.ask(Task::About(Question::Save(saved)), run.data.as_ref(), Some(run)));
    spawn_local(async move {
        let saved = answer.await.map(|(_, bytes)| files::download_bytes(&bytes, &name, extension));
        notice.try_set(saved.err().map(|stop| Notice::Fault(stop.reason())));
    });
}

fn describe(saved: Saved) -> (&'static str, &'static str) {
    match saved {
        Saved::Result => ("Result (JSON)", "It can be dropped on this page again."),
        Saved::Report => {
            ("Report (HTML)", "The verdict, the figure and the patterns, in one file to read, print or send.")
        }
        Saved::Patterns => ("Patterns (CSV)", "A row for each member of each pattern."),
        Saved::Export(Export::Nodes) => ("Nodes (.npz)", "For NumPy, with their einsum string."),
        Saved::Export(Export::Reconstruction) => ("Reconstruction (.npy)", "The network multiplied out."),
        Saved::Export(Export::Factors) => ("Factors (CSVs)", "A labelled sheet for each node, in a zip."),
        Saved::Export(Export::Disagreements) => {
            ("Disagreements (CSV)", "The cells where the network differs from the data.")
        }
        Saved::Export(Export::Predictions) => {
            ("Predictions (CSV)", "The network’s value for each missing cell.")
        }
    }
}
