//! Choosing the settings, and where to run.

mod confirm;
mod editing;
mod limits;
mod more;

use confirm::Confirm;
use leptos::prelude::*;
use more::More;
use shared::limits::cells;
use shared::qpu::Chip;
use shared::run::{Aim, ModeOrder, Model, Rank, Ranks, Request, Share, SolverKind};

use super::WorkbenchState;
use crate::browser::server;
use crate::widgets::{
    Binding, Check, Choice, Dialog, DwaveFields, Field, Fold, Notice, is_form_valid, options, sentence,
};

/// From this many cells on, a browser's memory, and the few workers that it leaves room for, become the bottleneck.
const LARGE: u64 = 1 << 25;
/// Likewise, for a network that works on the ones alone.
const MANY_ONES: u64 = 1 << 22;

#[component]
pub fn SettingsPanel() -> impl IntoView {
    let workbench = expect_context::<WorkbenchState>();
    let key = move |key| workbench.setting(key);
    let aim = Binding::new(
        move || workbench.request.with(|request| request.aim.to_string()),
        move |text| {
            text.parse().map(|aim| workbench.set_aim(aim)).map_err(|_| "There is no such question.".into())
        },
    );
    let rank = Binding::new(
        move || workbench.request.with(|request| request.rank().to_string()),
        move |text| {
            text.parse()
                .map(|rank: Rank| workbench.adjust(&|request| request.set_rank(rank.clone())))
                .map_err(|fault: String| sentence(&fault))
        },
    );
    let offer = move |rank: Rank| {
        let text = rank.to_string();
        let choose = move |_| {
            workbench.adjust(&|request| {
                if rank == Rank::Exact && !request.model.takes_lists() {
                    request.model = Model::Auto;
                }
                request.set_rank(rank.clone());
            })
        };
        view! { <button type="button" class="word" on:click=choose>{text}</button> }
    };
    let holdout = Binding::new(
        move || workbench.request.with(|request| request.objective.holdout.is_some().to_string()),
        move |text| {
            workbench.adjust(&|request| request.objective.holdout = (text == "true").then_some(Share::TENTH));
            Ok(())
        },
    );
    let solver = Memo::new(move |_| workbench.request.with(|request| request.settings.solver));
    let takes_limits = Memo::new(move |_| {
        workbench.work().start.is_some()
            || workbench.request.with(|request| request.model.takes_lists() || !request.limits.is_none())
    });
    let shape = Memo::new(move |_| workbench.summary().map(|summary| summary.shape));
    let size =
        Memo::new(move |_| workbench.summary().map(|summary| (cells(&summary.shape), summary.input.ones)));
    let large = move || {
        let packs = workbench.request.with(|request| !request.model.takes_lists());
        size.get().is_some_and(|(cells, ones)| cells >= LARGE && (packs || ones >= MANY_ONES))
    };
    let (confirming, has_server) = (RwSignal::new(false), server::is_present());
    let start = move |on_server: bool| match shape
        .get()
        .map(|shape| workbench.request.with(|request| request.validate(&shape)))
    {
        Some(Ok(())) if on_server => confirming.set(true),
        Some(Ok(())) => workbench.solve(),
        verdict => workbench.notice.set(verdict.and_then(Result::err).map(Notice::Fault)),
    };
    let submit = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        start(solver.get() == SolverKind::Dwave && has_server);
    };
    let blocked = move || shape.with(Option::is_none) || workbench.running.get();
    let set_chip = Callback::new(move |chip| workbench.adjust(&|request| request.settings.chip = chip));
    let fold = Fold::new("open.settings");
    // D-Wave asks for a token.
    Effect::new(move || {
        if solver.get() == SolverKind::Dwave {
            fold.open();
        }
    });
    let summary = view! { "Settings"<span class="hint">{move || in_brief(&workbench.request.read(), workbench.work().start.is_some())}</span> };
    let fields = view! {
            <div class="fields">
                <div class="wide">
                    <Choice label="Question" bind=aim options=options(Aim::name) />
                </div>
                <div class="wide">
                    <Choice label="Network" bind=key("network") options=options(Model::name) />
                </div>
                <Field label="Rank" placeholder="3, or a list" bind=rank />
                <Field label="Weight" placeholder="1, or auto" bind=key("weight") />
                <p class="hint wide">
                    "The rank "{offer(Rank::Settings(Ranks::Auto))}" gives the shortest description, and "
                    {offer(Rank::Exact)}" the fewest blocks without errors."
                </p>
                <p class="hint wide">"A missed one costs the weight, and a false one costs 1. Sparse data needs a high weight."</p>
                <div class="wide">
                    <Check label="No false ones" bind=key("no_false_ones") />
                    <Check label="Test on a hidden tenth" bind=holdout />
                </div>
                {move || takes_limits.get().then(|| limits::limits(workbench))}
                <div class="wide">
                    <Choice label="Solver" bind=key("solver") options=options(SolverKind::name) />
                </div>
                <Field label="Seed" bind=key("seed") />
                <Choice label="Mode order" bind=key("mode_order") options=options(ModeOrder::name) />
                {move || match solver.get() {
                    SolverKind::QpuSim => {
                        view! {
                            <div class="wide">
                                <Choice label="Chip" bind=key("chip") options=options(Chip::name) />
                            </div>
                        }
                            .into_any()
                    }
                    SolverKind::Dwave => {
                        view! { <DwaveFields credentials=workbench.credentials refusal=workbench.notice chip=set_chip /> }.into_any()
                    }
                    _ => ().into_any(),
                }}
                {move || {
                    solver
                        .get()
                        .uses_qpu()
                        .then(|| {
                            view! {
                                <div class="wide">
                                    <Field
                                        label="QPU budget (seconds)"
                                        placeholder="10 on D-Wave"
                                        bind=key("qpu.budget")
                                    />
                                </div>
                            }
                        })
                }}
            </div>
            <More />
            {has_server
                .then(|| {
                    view! {
                        <button
                            type="button"
                            class:quiet=move || !large()
                            disabled=blocked
                            on:click=move |event| if is_form_valid(&event) { start(true) }
                        >
                            "Run on the server…"
                        </button>
                    }
                })}
    };
    view! {
        <form class="panel" on:submit=submit on:invalid:capture=move |_| fold.open()>
            <button class="primary" disabled=blocked>
                "Decompose"
            </button>
            {move || {
                large()
                    .then_some(
                        view! {
                            <p class="hint">
                                "A tensor this large is better sent to a Boolweave server or the command line, which have more memory and use every core."
                            </p>
                        },
                    )
            }}
            {fold.view(summary.into_any(), fields.into_any())}
        </form>
        <Dialog title="Send this to the server?" open=confirming>
            <Confirm open=confirming />
        </Dialog>
    }
}

/// What a folded form would hide.
fn in_brief(request: &Request, has_start: bool) -> String {
    let automatic = Request::aimed(Aim::Auto);
    let parts = [
        (request.aim == Aim::Groups).then(|| "groups".into()),
        (request.model != Model::Auto).then(|| request.model.name().into()),
        (request.rank() != automatic.rank()).then(|| format!("rank {}", request.rank())),
        (request.settings.solver != automatic.settings.solver).then(|| request.settings.solver.name().into()),
        (!request.limits.is_none()).then(|| "limits".into()),
        has_start.then(|| "from a start".into()),
    ];
    match Vec::<String>::from_iter(parts.into_iter().flatten()).join(", ") {
        _ if *request == automatic && !has_start => " automatic".into(),
        chosen if chosen.is_empty() => " changed".into(),
        chosen => format!(" {chosen}"),
    }
}
