//! Making a link to a result.

use std::sync::Arc;

use frontend::{Question, Source, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::api::NewShare;
use shared::run::Annotations;
use shared::text::{rounded, shortened};

use crate::browser::engine::{Engine, Stop};
use crate::browser::{keys, server};
use crate::model::Run;
use crate::route;
use crate::widgets::{Binding, Check, CopyButton, Dialog, Field, Notice, Notices};

pub(super) fn share(run: &Arc<Run>) -> AnyView {
    let (open, made) = (RwSignal::new(false), RwSignal::new(None::<NewShare>));
    let rebuildable =
        matches!(run.data.as_ref().map(|data| &data.source), Some(Source::Sample(_) | Source::Planted(_)));
    let run = StoredValue::new(run.clone());
    let body = move || {
        match made.get() {
        Some(share) => shared_link(share).into_any(),
        None if server::is_present() => view! { <Upload run=run.get_value() made /> }.into_any(),
        None => view! {
            <p>
                "A short link needs the Boolweave server, and this page has none. Download the result and send the file: anyone can drop it on this page."
            </p>
        }.into_any(),
    }
    };
    view! {
        <button type="button" on:click=move |_| open.set(true)>
            "Share"
        </button>
        <Dialog title="Share this result" open>
            {body}
            {rebuildable
                .then(|| {
                    view! {
                        <p class="hint">
                            "This page’s own address holds the data and the settings, and uploads nothing. "
                            <CopyButton label="Copy the address" text=|| route::address() />
                        </p>
                    }
                })}
        </Dialog>
    }
    .into_any()
}

#[component]
fn Upload(run: Arc<Run>, made: RwSignal<Option<NewShare>>) -> impl IntoView {
    let (engine, note) = (Engine::inspector(), RwSignal::new(run.report.note.clone().unwrap_or_default()));
    let (title, with_data, busy, notice) =
        (RwSignal::new(run.title()), RwSignal::new(false), RwSignal::new(false), RwSignal::new(None));
    let (size, has_data) = (rounded(run.blob.size() / 1e3), run.data.is_some());
    let upload = move |_| {
        let json = engine.ask(
            Task::About(Question::ForSharing {
                title: shortened(&title.get(), 300),
                note: note.get(),
                with_data: with_data.get(),
            }),
            run.data.as_ref(),
            Some(&run),
        );
        busy.set(true);
        spawn_local(async move {
            match async { server::share(&json.await.map_err(Stop::reason)?.1).await }.await {
                Ok(share) => {
                    keys::remember(&share);
                    made.try_set(Some(share));
                }
                Err(reason) => drop(notice.try_set(Some(Notice::Fault(reason)))),
            }
            busy.try_set(false);
        });
    };
    view! {
        <p>
            "This uploads about "{size}
            " kB: the title, your note and pattern names, the network’s bits, the names and labels of the modes, the counts of cells and errors, the settings, and the record of the run."
        </p>
        <p>
            "Anyone with the link can open it, and can multiply the network out, which gives your data up to its errors."
        </p>
        <Field label="Title" bind=Binding::plain(title) />
        <label class="field">
            <span>"Note for the reader"</span>
            <textarea rows="3" maxlength=Annotations::MAX_NOTE_CHARS prop:value=note on:input=move |event| note.set(event_target_value(&event))></textarea>
        </label>
        {has_data
            .then(|| {
                view! {
                    <Check
                        label="Also upload the original cells, so that viewers see them in the figure, and can recount and run it again"
                        bind=Binding::plain(with_data)
                    />
                }
            })}
        <Notices notice />
        <button type="button" class="primary" disabled=busy on:click=upload>
            "Create link"
        </button>
    }
}

fn shared_link(NewShare { url, delete_key, .. }: NewShare) -> impl IntoView {
    let copied = url.clone();
    view! {
        <p class="link">
            <a href=url.clone() data-testid="share-link">
                {url.clone()}
            </a>
            <CopyButton label="Copy link" text=move || copied.clone() />
        </p>
        <p>"Delete key: "<code data-testid="delete-key">{delete_key}</code></p>
        <p class="hint">
            "The link lasts until you delete it on its own page. This browser remembers the key; keep a copy to do so from another."
        </p>
    }
}
