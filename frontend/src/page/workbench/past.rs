use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::text::counted;

use super::WorkbenchState;
use crate::browser::history::{self, MAX_RUNS, PastRun};
use crate::widgets::Notice;

#[component]
pub fn PastRuns() -> impl IntoView {
    let workbench = expect_context::<WorkbenchState>();
    spawn_local(workbench.list_past());
    let row = move |past: PastRun| {
        let (entry, past) = (past.entry.clone(), StoredValue::new(past));
        let open = move |as_rival: bool| {
            let past = past.get_value();
            spawn_local(async move {
                match past.open().await {
                    Ok(run) if as_rival => workbench.rival.set(Some(run)),
                    Ok(run) => workbench.show(run),
                    Err(reason) => workbench.notice.set(Some(Notice::Fault(reason))),
                }
                window().scroll_to_with_x_and_y(0.0, 0.0);
            });
        };
        let remove = move |_| {
            spawn_local(async move {
                drop(history::remove(entry.id).await);
                workbench.list_past().await;
            });
        };
        view! {
            <li>
                <b>{entry.title}</b>
                {entry.verdict.map(|verdict| view! { <span>{verdict}</span> })}
                <span>{counted(entry.errors, "error")}" · "{entry.method}</span>
                <button type="button" class="quiet" on:click=move |_| open(false)>
                    "Open"
                </button>
                <button
                    type="button"
                    class="quiet"
                    disabled=move || workbench.run.with(Option::is_none)
                    on:click=move |_| open(true)
                >
                    "Compare"
                </button>
                <button type="button" class="quiet" on:click=remove>
                    "Remove"
                </button>
            </li>
        }
    };
    view! {
        <section class="panel past" data-testid="past-runs" hidden=move || workbench.past.with(Vec::is_empty)>
            <h2>"Past runs"</h2>
            <p class="hint">"The last "{MAX_RUNS}" stay in this browser."</p>
            <ul>{move || workbench.past.get().into_iter().map(row).collect_view()}</ul>
        </section>
    }
}
