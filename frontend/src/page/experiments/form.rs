use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::experiment::{Noise, Study};
use shared::qpu::Chip;
use shared::run::{ModeOrder, SolverKind, Strategy};

use super::lab::Lab;
use super::studies::name;
use crate::browser::server;
use crate::widgets::{Binding, Check, Choice, Dialog, DwaveFields, Field, Notice, is_form_valid, options};
use crate::workbench::{FilePicker, WorkbenchState};

#[component]
pub fn SweepForm() -> impl IntoView {
    let (lab, workbench) = (expect_context::<Lab>(), expect_context::<WorkbenchState>());
    let (own_data, confirming, has_server) = (lab.own_data, RwSignal::new(false), server::is_present());
    let key = move |key| Binding::key(lab.draft, key);
    let solver = Memo::new(move |_| lab.draft.with(|draft| draft.sweep.solver));
    let study = Memo::new(move |_| lab.draft.with(|draft| draft.sweep.study));
    let simulates = move || solver.get() == SolverKind::QpuSim || study.get() == Study::Solvers;
    let prepared = move || {
        let summary = workbench.summary().filter(|_| own_data.get());
        let mut request = lab.draft.get();
        request.sweep.data_shape = summary.as_ref().map(|summary| summary.shape.clone());
        (request, summary.and(workbench.data.get()))
    };
    let blocked = move || lab.running.get() || own_data.get() && workbench.summary().is_none();
    let submit = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        match (solver.get(), prepared()) {
            (SolverKind::Dwave, _) if has_server => confirming.set(true),
            (SolverKind::Dwave, _) => lab.notice.set(Some(Notice::Fault(
                "D-Wave needs the Boolweave server. Choose the simulated QPU".into(),
            ))),
            (_, (sweep, data)) => lab.run_here(sweep, data),
        }
    };
    let send = move |_| {
        let (sweep, data) = prepared();
        confirming.set(false);
        spawn_local(lab.run_on_server(sweep, data, workbench.credentials.get()));
    };
    let data_status = move || match workbench.preview.get().map(|preview| preview.read.clone()) {
        Some(Ok(summary)) => format!("{}, {}", summary.name, shared::text::shape(&summary.shape)),
        Some(Err(_)) => {
            "This file could not be read. Open the workbench to see why, and to correct it.".into()
        }
        None => "Choose a file here, or open data on the workbench.".into(),
    };
    let noise_name = |noise| match noise {
        Noise::Both => "With and without",
        Noise::With => "With",
        Noise::Without => "Without",
    };
    view! {
        <form class="panel" on:submit=submit>
            <h2>"Sweep"</h2>
            <div class="fields">
                <div class="wide">
                    <Choice label="Study" bind=key("study") options=options(name) />
                </div>
                <div class="wide">
                    <Choice label="Solver" bind=key("solver") options=options(SolverKind::name) />
                </div>
                {move || match solver.get() {
                    SolverKind::Dwave => {
                        view! {
                            <DwaveFields credentials=workbench.credentials refusal=lab.notice />
                            <div class="wide">
                                <Field label="QPU budget (seconds)" placeholder="10" bind=key("budget") />
                            </div>
                        }
                            .into_any()
                    }
                    _ => {
                        view! {
                            <div class="wide" hidden=move || !simulates()>
                                <Choice label="Simulated chip" bind=key("chip") options=options(Chip::name) />
                            </div>
                        }
                            .into_any()
                    }
                }}
                <div class="wide" hidden=move || study.get() == Study::Strategies>
                    <Choice label="Strategy" bind=key("strategy") options=options(Strategy::name) />
                </div>
                <Field label="Repeats" bind=key("repeats") />
                <Field label="Seed" bind=key("seed") />
                // Merely hidden, it would stop the form if it were invalid.
                {move || (study.get() != Study::Rank).then(|| view! { <div class="wide"><Field label="Rank" bind=key("rank") /></div> })}
                <Field label="Weight" bind=key("weight") />
                <Choice label="Mode order" bind=key("mode_order") options=options(ModeOrder::name) />
                <div class="wide">
                    <Check label="No false ones" bind=key("no_false_ones") />
                </div>
                <div class="wide" hidden=own_data>
                    <Choice label="Noise" bind=key("noise") options=options(noise_name) />
                </div>
            </div>
            <Check label="Use my own data" bind=Binding::plain(own_data) />
            {move || {
                own_data
                    .get()
                    .then(|| {
                        view! {
                            <FilePicker />
                            <p class="hint">{data_status}</p>
                        }
                    })
            }}
            <button class="primary" disabled=blocked>
                "Run"
            </button>
            {has_server
                .then(|| {
                    view! {
                        <button
                            type="button"
                            class="quiet"
                            disabled=blocked
                            on:click=move |event| confirming.set(is_form_valid(&event))
                        >
                            "Run on the server…"
                        </button>
                    }
                })}
        </form>
        <Dialog title="Send this sweep to the server?" open=confirming>
            <p>
                {move || {
                    if own_data.get() {
                        "This uploads your data and these settings. The data is deleted when the job ends."
                    } else {
                        "This uploads only these settings."
                    }
                }}
            </p>
            {move || {
                (solver.get() == SolverKind::Dwave)
                    .then_some(
                        view! {
                            <p>
                                "The sweep stops when its QPU budget is spent. To see what all of it would cost, run it on the simulated QPU first."
                            </p>
                        },
                    )
            }}
            <button type="button" class="primary" on:click=send>
                "Upload and run"
            </button>
        </Dialog>
    }
}
