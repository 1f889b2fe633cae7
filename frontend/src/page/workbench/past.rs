//! The runs and the links that this browser has.

use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::text::counted;

use super::WorkbenchState;
use crate::widgets::{Notice, link_list};
use crate::work::{MAX_RUNS, Outcome, Record, links};

#[component]
pub fn PastRuns() -> impl IntoView {
    let workbench = expect_context::<WorkbenchState>();
    let runs = Memo::new(move |_| {
        let runs = Record::all().into_iter().filter(|(_, work)| work.is_run());
        Vec::from_iter(runs.map(|(record, work)| (record, work.outcome.clone())))
    });
    // Without keys, a run that arrives would take over the buttons of the one that a person is about to press.
    let key = |(record, outcome): &(Record, Option<Outcome>)| (record.0, outcome.is_some());
    let links = Memo::new(move |_| links::all());
    view! {
        <div class="side past">
            <section class="panel" data-testid="past-runs" hidden=move || runs.read().is_empty()>
                <h2>"Past runs"</h2>
                <p class="hint">{format!("This browser keeps the last {MAX_RUNS}, and all that you named or shared.")}</p>
                <ul class="kept"><For each=move || runs.get() key children=move |(record, outcome)| row(workbench, record, outcome) /></ul>
            </section>
            <section class="panel" data-testid="own-links" hidden=move || links.read().is_empty()>
                <h2>"Your links"</h2>
                {link_list(links)}
            </section>
        </div>
    }
    .into_any()
}

/// Without an outcome, it is a job whose result has not been fetched.
fn row(workbench: WorkbenchState, record: Record, outcome: Option<Outcome>) -> AnyView {
    let open = move |_| {
        workbench.show(record);
        window().scroll_to_with_x_and_y(0.0, 0.0);
    };
    let compare = move |_| {
        spawn_local(async move {
            match record.run().await {
                Ok(run) => workbench.rival.set(Some(run)),
                Err(reason) => workbench.notice.set(Some(Notice::Fault(reason))),
            }
            window().scroll_to_with_x_and_y(0.0, 0.0);
        });
    };
    let remove = move |_| {
        record.remove();
        workbench.tidy();
    };
    let is_job = outcome.is_none();
    let (title, verdict, figures) = match outcome {
        Some(Outcome { title, verdict, errors, method, .. }) => {
            (title, verdict.unwrap_or_default(), format!("{} · {method}", counted(errors, "error")))
        }
        None => (
            "A job on the server".into(),
            record.peek().file_name().unwrap_or_default().into(),
            String::new(),
        ),
    };
    view! {
        <li>
            <b>{title}</b>
            <time>{in_words(record.time())}</time>
            <span>{verdict}</span>
            <span>{figures}</span>
            <button type="button" class="quiet" on:click=open>"Open"</button>
            <button type="button" class="quiet" disabled=move || is_job || workbench.run.with(Option::is_none) on:click=compare>"Compare"</button>
            <button type="button" class="quiet" disabled=move || workbench.search.of() == Some(record) on:click=remove>"Remove"</button>
        </li>
    }
    .into_any()
}

/// As the reader's own language writes a day and a time.
fn in_words(milliseconds: f64) -> String {
    let style = js_sys::JSON::parse(r#"{"dateStyle": "medium", "timeStyle": "short"}"#).unwrap_or_default();
    js_sys::Date::new(&milliseconds.into()).to_locale_string("default", &style).into()
}
