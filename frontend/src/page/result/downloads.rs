//! Taking a result away, as a file of any kind.

use frontend::{Question, Saved, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::formats::export::{Export, TableFormat};
use strum::VariantArray;

use super::shown::Shown;
use crate::browser::engine::Engine;
use crate::browser::files;
use crate::model::Run;
use crate::widgets::{Dialog, Notice, Notices};

#[derive(Clone, Copy)]
pub enum Kind {
    Png,
    Svg,
    Table(TableFormat),
    Profiles,
    Report,
    Patterns,
    Result,
    Export(Export),
    Qubos,
}

const KINDS: [Kind; 8] = [
    Kind::Png,
    Kind::Svg,
    Kind::Table(TableFormat::Xlsx),
    Kind::Table(TableFormat::Csv),
    Kind::Profiles,
    Kind::Report,
    Kind::Patterns,
    Kind::Result,
];

pub(super) fn downloads(shown: Shown) -> AnyView {
    let (open, notice) = (RwSignal::new(false), RwSignal::new(None));
    let row = move |kind: Kind| {
        let (label, about) = describe(kind);
        let needs_data = matches!(kind, Kind::Table(_) | Kind::Qubos)
            || matches!(kind, Kind::Export(export) if export.needs_input());
        let lack = match kind {
            Kind::Profiles if shown.overview().is_none_or(|overview| overview.describing.is_empty()) => {
                Some("This needs a column that describes the rows.")
            }
            _ => (needs_data && shown.run.get_value().data.is_none())
                .then_some("This needs the original data."),
        };
        view! {
            <li>
                <button type="button" disabled=lack.is_some() on:click=move |_| save_as(shown, kind, notice)>{label}</button>
                <span>{lack.unwrap_or(about)}</span>
            </li>
        }
    };
    let all =
        || KINDS.into_iter().chain(Export::VARIANTS.iter().copied().map(Kind::Export)).chain([Kind::Qubos]);
    view! {
        <button type="button" class="primary" on:click=move |_| open.set(true)>"Download"</button>
        <Dialog title="Download" open>
            <Notices notice />
            <ul class="choices">{all().map(row).collect_view()}</ul>
        </Dialog>
    }
    .into_any()
}

pub(super) fn save_as(shown: Shown, kind: Kind, notice: RwSignal<Option<Notice>>) {
    save(shown.engine, &shown.run.get_value(), kind, notice);
}

pub fn save(engine: Engine, run: &Run, kind: Kind, notice: RwSignal<Option<Notice>>) {
    let work = run.record.peek();
    let slide = || Saved::Slide(work.title.clone().unwrap_or_default());
    let (saved, what, extension) = match kind {
        // It needs no worker unless there are names to put in, and so works even after one was lost.
        Kind::Result if work.annotations == run.report.annotations() => {
            notice.set(None);
            return files::download(&run.blob, &run.file_name("result"), "json");
        }
        Kind::Result => (Saved::Result, "result".into(), "json"),
        Kind::Png => (slide(), "summary".into(), "png"),
        Kind::Svg => (slide(), "summary".into(), "svg"),
        Kind::Table(format) => (
            Saved::Table(format),
            "with patterns".into(),
            if format == TableFormat::Csv { "csv" } else { "xlsx" },
        ),
        Kind::Profiles => (Saved::Profiles, "profiles".into(), "csv"),
        Kind::Report => (Saved::Report, "report".into(), "html"),
        Kind::Patterns => (Saved::Patterns, "patterns".into(), "csv"),
        Kind::Qubos => (Saved::Qubos, "qubos".into(), "json"),
        Kind::Export(export) => (Saved::Export(export), export.to_string(), export.extension()),
    };
    let (name, answer) =
        (run.file_name(&what), engine.ask(Task::About(Question::Save(saved)), run.data.as_ref(), Some(run)));
    spawn_local(async move {
        let fault = match (answer.await, kind) {
            (Ok((_, svg)), Kind::Png) => {
                let saved = files::download_png(&String::from_utf8_lossy(&svg), name).await;
                saved.err().map(|_| "This browser could not draw the PNG. Download the SVG".into())
            }
            (saved, _) => saved
                .map(|(_, bytes)| files::download_bytes(&bytes, &name, extension))
                .err()
                .map(|stop| stop.reason()),
        };
        notice.try_set(fault.map(Notice::Fault));
    });
}

fn describe(kind: Kind) -> (&'static str, &'static str) {
    match kind {
        Kind::Png => ("Slide (PNG)", "The summary, with its title and key."),
        Kind::Svg => ("Slide (SVG)", "The same, to edit or to scale."),
        Kind::Table(TableFormat::Csv) => ("Your table (CSV)", "The same, for any program."),
        Kind::Table(_) => ("Your table (Excel)", "All of it, with a column for each pattern."),
        Kind::Profiles => ("Profiles (CSV)", "Each pattern against each describing column."),
        Kind::Report => ("Report (HTML)", "All of this in one file, to read or send."),
        Kind::Patterns => ("Patterns (CSV)", "A row for each member of each pattern."),
        Kind::Result => ("Result (JSON)", "It can be dropped on this page again."),
        Kind::Qubos => ("QUBOs (JSON)", "The last node’s column problems, as dimod models."),
        Kind::Export(Export::Nodes) => ("Nodes (.npz)", "For NumPy, with their einsum string."),
        Kind::Export(Export::Reconstruction) => ("Reconstruction (.npy)", "The network multiplied out."),
        Kind::Export(Export::Factors) => ("Factors (CSVs)", "A labelled sheet for each node, in a zip."),
        Kind::Export(Export::Disagreements) => {
            ("Disagreements (CSV)", "Where the network differs from the data.")
        }
        Kind::Export(Export::Predictions) => {
            ("Predictions (CSV)", "The network’s value for each missing cell.")
        }
    }
}
