//! Putting the rows of another file into the patterns.

use frontend::{Reply, Task};
use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::story::{Newcomer, Placement};
use web_sys::File;

use super::shown::Shown;
use crate::browser::engine::reason;
use crate::browser::files;
use crate::widgets::{Notice, Notices, table};

pub(super) fn newcomers(shown: Shown) -> AnyView {
    let (placed, notice) = (RwSignal::new(None::<(Placement, Vec<u8>)>), RwSignal::new(None));
    let place = move |file: File| {
        let answer = shown.engine.about_file(
            Task::Place(file.name()),
            None,
            Some(file.into()),
            &shown.run.get_value(),
        );
        spawn_local(async move {
            let (placement, fault) = match answer.await {
                Ok((Reply::Placement(placement), csv)) => (Some((placement, csv)), None),
                answer => (None, Some(Notice::Fault(reason(answer)))),
            };
            placed.try_set(placement);
            notice.try_set(fault);
        });
    };
    // The workbench would take the file for new data.
    let catch = move |event: ev::DragEvent| {
        event.stop_propagation();
        files::dropped(&event, place);
    };
    let hover = |event: ev::DragEvent| {
        event.stop_propagation();
        event.prevent_default();
    };
    let outcome = move || {
        let (Placement { mode, rows, notes, .. }, csv) = placed.get()?;
        let row = |Newcomer { label, patterns, .. }: Newcomer| {
            let joined = Vec::from_iter(
                patterns.iter().map(|(pattern, ones, known)| format!("{pattern} ({ones} of {known})")),
            );
            vec![label, if joined.is_empty() { "none".into() } else { joined.join(", ") }]
        };
        let name = shown.run.get_value().file_name("members");
        Some(view! {
            <p role="status">{notes.join(" ")}</p>
            {table("The new rows", vec![mode, "Patterns, with the row’s ones in each".into()], rows.into_iter().map(row).collect())}
            <div><button type="button" on:click=move |_| files::download_bytes(&csv, &name, "csv")>"Download the members (CSV)"</button></div>
        })
    };
    view! {
        <section
            data-testid="newcomers"
            hidden=move || shown.overview().is_none_or(|overview| overview.cards.is_empty())
            on:dragover=hover
            on:drop=catch
        >
            <h3>"Where do new rows belong?"</h3>
            <p class="hint">"Drop a file with more rows here. Its columns are matched by label, and the patterns stay as they are."</p>
            <div><button type="button" on:click=move |_| files::choose(place)>"Choose new rows…"</button></div>
            <Notices notice />
            {outcome}
        </section>
    }
    .into_any()
}
