use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;

use super::ResultView;
use super::share::remembered_key;
use crate::browser::server;
use crate::model::Run;
use crate::route::{Link, Route};
use crate::widgets::{Binding, Field, Notice, Notices};
use crate::workbench::Bench;

/// The page of a link, `/r/{id}`.
#[component]
pub fn SharedResult(id: String) -> impl IntoView {
    let (bench, route) = (expect_context::<Bench>(), expect_context::<RwSignal<Route>>());
    let (run, notice) = (
        RwSignal::new(None::<Arc<Run>>),
        RwSignal::new(Some(Notice::Note("Opening the shared result…".into()))),
    );
    let (key, id) = (RwSignal::new(remembered_key(&id).unwrap_or_default()), StoredValue::new(id));
    let opening = id.get_value();
    spawn_local(async move {
        let opened = server::shared(&opening).await.and_then(|json| Run::from_elsewhere(&json));
        notice.try_set(opened.as_ref().err().map(|reason| {
            Notice::Fault(format!("{reason}. Ask for the link again, or make a result of your own"))
        }));
        run.try_set(opened.ok());
    });
    let again = move |_| {
        let Some(run) = run.get() else { return };
        bench.adopt(&run);
        if run.data.is_none() {
            bench.notice.set(Some(Notice::Note(
                "The settings are in place. The link holds no data, so choose a file to use them on".into(),
            )));
        }
        Route::Workbench.visit(route);
    };
    let delete = move |_| {
        let (id, key) = (id.get_value(), key.get());
        spawn_local(async move {
            let deleted = server::delete_share(&id, &key).await;
            if deleted.is_ok() {
                run.try_set(None);
            }
            notice.try_set(Some(deleted.map_or_else(Notice::Fault, |()| {
                Notice::Note("The result is deleted, and its link no longer works".into())
            })));
        });
    };
    let body = move || match run.get() {
        None => view! {
            <p>
                <Link to=Route::Workbench>"Go to the workbench"</Link>
            </p>
        }
        .into_any(),
        Some(run) => view! {
            <ResultView run />
            <details>
                <summary>"Delete this link"</summary>
                <div class="toolbar">
                    <Field label="Delete key" bind=Binding::plain(key) />
                    <button type="button" on:click=delete>
                        "Delete for good"
                    </button>
                </div>
            </details>
        }
        .into_any(),
    };
    view! {
        <main class="single stage">
            <div class="heading">
                <h1>"A shared result"</h1>
                <button type="button" class="primary" hidden=move || run.with(Option::is_none) on:click=again>
                    "Run again with these settings"
                </button>
            </div>
            <Notices notice />
            {body}
        </main>
    }
}
