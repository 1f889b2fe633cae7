use std::sync::Arc;

use frontend::Task;
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::formats::export::Export;
use strum::VariantArray;

use crate::browser::files;
use crate::model::Run;
use crate::widgets::{Dialog, Notice, Notices};
use crate::workbench::Bench;

#[component]
pub fn Downloads(run: Arc<Run>) -> impl IntoView {
    let (engine, run, open, notice) = (
        expect_context::<Bench>().inspector,
        StoredValue::new(run),
        RwSignal::new(false),
        RwSignal::new(None),
    );
    let name = move |what: &str| {
        let title = run.get_value().title();
        format!("{} {what}", title.rsplit_once('.').map_or(&*title, |(stem, _)| stem))
    };
    let row = move |&export: &Export| {
        let save = move |_| {
            let (run, name) = (run.get_value(), name(&export.to_string()));
            spawn_local(async move {
                let saved = engine.ask(Task::Export(export), run.data.as_ref(), Some(&run)).await;
                notice.try_set(
                    saved
                        .map(|(_, bytes)| files::download_bytes(&bytes, &name, export.extension()))
                        .err()
                        .map(|stop| Notice::Fault(stop.reason())),
                );
            });
        };
        let (label, about) = match export {
            Export::Nodes => ("Nodes (.npz)", "For NumPy, with their einsum string."),
            Export::Reconstruction => ("Reconstruction (.npy)", "The network multiplied out."),
            Export::Factors => ("Factors (CSVs)", "A labelled sheet for each node, in a zip."),
            Export::Disagreements => {
                ("Disagreements (CSV)", "The cells where the network differs from the data.")
            }
            Export::Predictions => ("Predictions (CSV)", "The network’s value for each missing cell."),
        };
        let lacking = export.needs_input() && run.get_value().data.is_none();
        view! {
            <li>
                <button type="button" disabled=lacking on:click=save>
                    {label}
                </button>
                <span>{if lacking { "This needs the original data." } else { about }}</span>
            </li>
        }
    };
    view! {
        <button
            type="button"
            on:click=move |_| files::download(&run.get_value().blob, &name("result"), "json")
        >
            "Download"
        </button>
        <button type="button" on:click=move |_| open.set(true)>
            "Export…"
        </button>
        <Dialog title="Export for other tools" open>
            <ul class="choices">{Export::VARIANTS.iter().map(row).collect_view()}</ul>
            <Notices notice />
        </Dialog>
    }
    .into_any()
}
