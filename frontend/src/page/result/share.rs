//! Making links to a result.

use std::rc::Rc;
use std::sync::Arc;

use frontend::{Question, Source, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::run::Annotations;
use shared::text::{rounded, shortened};
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use crate::browser::engine::{Answer, Engine, Stop};
use crate::browser::server;
use crate::model::Run;
use crate::route;
use crate::widgets::{Binding, Check, CopyButton, Dialog, Notice, Notices, link_list};
use crate::work::links;

pub(super) fn share(run: &Arc<Run>) -> AnyView {
    let (open, record) = (RwSignal::new(false), run.record);
    let rebuildable =
        matches!(run.data.as_ref().map(|data| &data.source), Some(Source::Sample(_) | Source::Planted(_)));
    let (run, made) = (StoredValue::new(run.clone()), Memo::new(move |_| record.get().links.clone()));
    let body = move || {
        if !server::is_present() {
            return view! {
                <p>"A short link needs the Boolweave server, and this page has none. Download the result and send the file: anyone can drop it on this page."</p>
            }
            .into_any();
        }
        view! {
            {link_list(made)}
            <details class="another" open=move || made.read().first().is_none_or(|link| link.is_outdated)>
                <summary hidden=move || made.read().is_empty()>"Make another link"</summary>
                {upload(run.get_value())}
            </details>
        }
        .into_any()
    };
    view! {
        <button type="button" on:click=move |_| open.set(true)>"Share"</button>
        <Dialog title="Share this result" open>
            {body()}
            <p class="hint" hidden=!rebuildable>
                "This page’s own address holds the data and the settings, and uploads nothing. "
                <CopyButton label="Copy the address" text=|| route::address() />
            </p>
        </Dialog>
    }
    .into_any()
}

fn upload(run: Arc<Run>) -> AnyView {
    let (engine, record, (title, title_input)) = (Engine::inspector(), run.record, title_field(&run));
    let note = Memo::new(move |_| record.get().annotations.note.clone());
    let (with_data, busy, notice) = (RwSignal::new(false), RwSignal::new(false), RwSignal::new(None));
    let document = move |with_data: bool| {
        let (title, note) = (shortened(title.get_untracked().trim(), 300), note.get_untracked());
        Task::About(Question::ForSharing { title, note, with_data })
    };
    // Only the document itself tells its size, since the data and the patterns' figures are put into it.
    let (size, has_data) = (RwSignal::new(String::new()), run.data.is_some());
    let measure = move |_, answer: Answer| {
        size.try_set(
            answer
                .map(|(_, json)| format!(" about {} kB", rounded(json.len() as f64 / 1e3)))
                .unwrap_or_default(),
        );
    };
    engine.keep_up(
        Box::new(move || Some(document(with_data.get()))),
        run.data.clone(),
        Some(run.clone()),
        Rc::new(measure),
    );
    let upload = move |_| {
        let (json, title) =
            (engine.ask(document(with_data.get()), run.data.as_ref(), Some(&run)), title.get());
        busy.set(true);
        spawn_local(async move {
            let share = async { server::share(&json.await.map_err(Stop::reason)?.1).await }.await;
            notice.try_set(share.map(|share| links::add(record, share, title)).err().map(Notice::Fault));
            busy.try_set(false);
            request_animation_frame(focus_newest_link);
        });
    };
    view! {
        <p>
            "This uploads"{size}
            ": the title, your note and pattern names, the network’s bits, the names and labels of the modes, the counts of cells and errors, each pattern’s totals by the describing columns (none for a handful of rows), the settings, and the record of the run."
        </p>
        <p>
            "Anyone with the link can open it until you delete it, and can multiply the network out, which gives your data up to its errors."
        </p>
        <label class="field">
            <span>"Title"</span>
            {title_input}
        </label>
        <label class="field">
            <span>"Note for the reader"</span>
            <textarea rows="3" maxlength=Annotations::MAX_NOTE_CHARS prop:value=note on:input=move |event| record.write_on(|work| work.annotations.note = event_target_value(&event))></textarea>
        </label>
        <div hidden=!has_data>
            <Check
                label="Also upload the original cells and each row’s describing values, so that viewers see them, and can recount and run it again"
                bind=Binding::plain(with_data)
            />
        </div>
        <Notices notice />
        <button type="button" class="primary" disabled=busy on:click=upload>"Create link"</button>
    }
    .into_any()
}

/// The form that had the focus is folded away once the link is there.
fn focus_newest_link() {
    if let Ok(Some(copy)) = document().query_selector("dialog[open] .kept button") {
        drop(copy.unchecked_into::<HtmlElement>().focus());
    }
}

/// The title of a slide or a link, and the input that changes it.
pub(super) fn title_field(run: &Run) -> (Memo<String>, AnyView) {
    let (record, own) = (run.record, run.title());
    let title = Memo::new(move |_| record.get().title.clone().unwrap_or_else(|| own.clone()));
    let write = move |event| record.write_on(|work| work.title = Some(event_target_value(&event)));
    (title, view! { <input type="text" prop:value=title on:input=write /> }.into_any())
}
