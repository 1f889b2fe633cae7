use std::rc::Rc;

use frontend::{Reply, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::api::DEFAULT_BUDGET;
use shared::run::SolverKind;
use shared::text::rounded;

use crate::browser::engine::{Engine, Stop, reason};
use crate::widgets::sentence;
use crate::workbench::WorkbenchState;

/// Says what leaves the device and, for D-Wave, what it may cost.
#[component]
pub fn Confirm(open: RwSignal<bool>) -> impl IntoView {
    let workbench = expect_context::<WorkbenchState>();
    let (mut request, data) = (workbench.request.get_untracked(), workbench.data.get_untracked());
    let size = data
        .as_ref()
        .and_then(|data| data.blob.as_ref())
        .map(|file| format!(" ({} kB)", rounded(file.size() / 1e3)))
        .unwrap_or_default();
    let (cost, refused) = (RwSignal::new(None), RwSignal::new(false));
    if request.settings.solver == SolverKind::Dwave {
        let budget = rounded(*request.settings.qpu.budget.get_or_insert(DEFAULT_BUDGET));
        cost.set(Some("Estimating the cost…".to_owned()));
        // It may take seconds, so it has a worker of its own.
        let engine = Engine::new();
        on_cleanup(move || engine.close());
        let record = workbench.record.get_untracked();
        spawn_local(async move {
            let start = record.start().await.unwrap_or_default();
            if cost.is_disposed() {
                return;
            }
            let answer =
                engine.search(Task::Estimate(request), data.as_ref(), start, Rc::new(|_, _| {})).await;
            refused.try_set(matches!(answer, Err(Stop::Failed(_))));
            cost.try_set(Some(match answer {
                Ok((Reply::Estimate(estimate), _)) => format!("On a flawless chip of this family, it takes {estimate}. It will never spend more than its budget of {budget} QPU seconds."),
                answer => sentence(&reason(answer)),
            }));
        });
    }
    let send = move |_| {
        open.set(false);
        workbench.submit();
    };
    view! {
        <p>
            "This uploads your data"{size}
            " and these settings, with any start. The data is deleted when the job ends. Until the job expires, anyone with its link can see the result."
        </p>
        {move || {
            cost
                .get()
                .map(|cost| {
                    view! {
                        <p class="notice" role="status">
                            {cost}
                        </p>
                    }
                })
        }}
        <button type="button" class="primary" disabled=refused on:click=send>
            "Upload and run"
        </button>
    }
}
