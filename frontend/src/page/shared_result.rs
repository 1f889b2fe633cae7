//! The page of a link, `/r/{id}`.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::run::Request;

use crate::browser::server;
use crate::model::Run;
use crate::result::{self, ResultView};
use crate::route::{self, Link, Route};
use crate::widgets::{Binding, Dialog, Field, Notice, Notices};
use crate::work::{Record, links};
use crate::workbench::WorkbenchState;

#[component]
pub fn SharedResult(id: String) -> impl IntoView {
    let (run, notice) = (
        RwSignal::new(None::<Arc<Run>>),
        RwSignal::new(Some(Notice::Note("Opening the shared result…".into()))),
    );
    let key = untrack(links::all).into_iter().find(|link| link.id == id).map(|link| link.delete_key);
    let (id, deleting) = (StoredValue::new(id), RwSignal::new(false));
    let (is_owner, key, opening) = (key.is_some(), RwSignal::new(key.unwrap_or_default()), id.get_value());
    spawn_local(async move {
        let opened = open(opening).await;
        notice.try_set(opened.as_ref().err().map(|reason| {
            Notice::Fault(format!("{reason}. Ask for the link again, or make a result of your own"))
        }));
        run.try_set(opened.ok());
    });
    route::title(move || run.get().map_or("A shared result".into(), |run| run.title()));
    let delete = move |_| {
        let (id, key) = (id.get_value(), key.get());
        deleting.set(false);
        spawn_local(async move {
            let deleted = links::delete(&id, &key).await;
            if deleted.is_ok() {
                run.try_set(None);
            }
            notice.try_set(Some(deleted.map_or_else(Notice::Fault, |()| {
                Notice::Note("The result is deleted, and its link no longer works".into())
            })));
            window().scroll_to_with_x_and_y(0.0, 0.0);
        });
    };
    let delete_button = move || view! { <button type="button" on:click=move |_| deleting.set(true)>"Delete this link"</button> };
    let body = move || match run.get() {
        None => view! { <p><Link to=Route::Workbench>"Go to the workbench"</Link></p> }.into_any(),
        Some(run) => {
            let (workbench, route, own) = (expect_context(), expect_context(), run.clone());
            let rerun = Callback::new(move |request| go_on(workbench, route, own.clone(), Some(request)));
            view! {
                <div class="actions">
                    {first_button(run.clone(), notice)}
                    {is_owner.then(delete_button)}
                    <Link to=Route::Workbench class="aside">"Find the patterns in your own data"</Link>
                </div>
                <ResultView run rerun />
                <p>{(!is_owner).then(delete_button)}</p>
            }
            .into_any()
        }
    };
    view! {
        <main class="single stage">
            <h1 class="unseen">"A result that was shared with you"</h1>
            <Notices notice />
            {body}
            <Dialog title="Delete this link?" open=deleting>
                <p>"The result is removed from the server, for everyone."</p>
                <Field label="Delete key" bind=Binding::plain(key) />
                <button type="button" class="primary" on:click=delete>"Delete for good"</button>
            </Dialog>
        </main>
    }
}

/// A link has one record, so the names that its reader types are there at the next visit.
async fn open(id: String) -> Result<Arc<Run>, String> {
    let json = server::shared(&id).await?;
    let known = Record::find(&|work| work.share.as_ref() == Some(&id));
    let run = Run::from_elsewhere(known.unwrap_or_else(Record::blank), &json)?;
    if known.is_none() {
        run.adopt();
        run.record.change(|work| work.share = Some(id));
    }
    Ok(Arc::new(run))
}

/// Takes the result to the workbench, and perhaps runs again there.
fn go_on(workbench: WorkbenchState, route: RwSignal<Route>, run: Arc<Run>, request: Option<Request>) {
    spawn_local(async move {
        run.keep().await;
        workbench.show(run.record);
        request.into_iter().for_each(|request| workbench.rerun(request));
        Route::Workbench.visit(route);
    });
}

fn first_button(run: Arc<Run>, notice: RwSignal<Option<Notice>>) -> AnyView {
    let (workbench, route, has_data) =
        (expect_context::<WorkbenchState>(), expect_context::<RwSignal<Route>>(), run.data.is_some());
    let act = move |_| match has_data {
        true => go_on(workbench, route, run.clone(), None),
        false => result::save(workbench.inspector, &run, result::Kind::Report, notice),
    };
    let label = if has_data { "Continue in the workbench" } else { "Save as a report" };
    view! { <button type="button" class="primary" on:click=act>{label}</button> }.into_any()
}
