use leptos::prelude::*;
use shared::network::Variant;
use shared::run::{SolverKind, Strategy};

use crate::widgets::{Check, Choice, Field, options};
use crate::workbench::WorkbenchState;

/// The settings that few runs need, as far as the strategy and the solver use them.
#[component]
pub fn More() -> impl IntoView {
    let workbench = expect_context::<WorkbenchState>();
    let (request, key) = (workbench.request, move |key| workbench.setting(key));
    let paper = Memo::new(move |_| request.with(|request| request.settings.strategy == Strategy::Paper));
    let solver = Memo::new(move |_| request.with(|request| request.settings.solver));
    let variant_name =
        |variant: Variant| if variant == Variant::Recursive { "Recursive" } else { "Iterative" };
    view! {
        <details>
            <summary>"More settings"</summary>
            <div class="fields">
                <div class="wide">
                    <Choice label="Strategy" bind=key("strategy") options=options(Strategy::name) />
                </div>
                {move || match paper.get() {
                    true => {
                        view! {
                            <div class="wide">
                                <Choice label="Variant" bind=key("variant") options=options(variant_name) />
                            </div>
                            <Field label="Random starts" bind=key("paper.random_starts") />
                            <Field label="Iterations each" bind=key("paper.start_iterations") />
                            <Field label="Patience" bind=key("paper.patience") />
                            <Field label="Most iterations" bind=key("paper.max_iterations") />
                        }
                            .into_any()
                    }
                    false => {
                        view! {
                            <Field label="Effort" bind=key("effort") />
                            <Field label="Stop at errors" placeholder="0" bind=key("stop_at") />
                        }
                            .into_any()
                    }
                }}
                <Field label="Time limit (s)" placeholder="none" bind=key("time_limit") />
                {move || {
                    (!matches!(solver.get(), SolverKind::Auto | SolverKind::Exact))
                        .then(|| {
                            view! { <Field label="Reads" placeholder="by rank" bind=key("reads") /> }
                        })
                }}
                {move || {
                    (solver.get() == SolverKind::Sa)
                        .then(|| view! { <Field label="Sweeps" bind=key("sweeps") /> })
                }}
                {move || {
                    solver
                        .get()
                        .uses_qpu()
                        .then(|| {
                            view! {
                                <Field label="Anneal (µs)" bind=key("qpu.anneal_microseconds") />
                                <Field label="Chain strength" bind=key("qpu.chain_strength") />
                                <div class="wide">
                                    <Check
                                        label="Majority vote on broken chains"
                                        bind=key("qpu.majority_vote")
                                    />
                                </div>
                                <div class="wide">
                                    <Check
                                        label="Shuffle slots for each call"
                                        bind=key("qpu.shuffle_slots")
                                    />
                                </div>
                            }
                        })
                }}
            </div>
        </details>
    }
}
