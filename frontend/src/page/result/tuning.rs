//! Running again from a result, with one thing changed.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use leptos::html;
use leptos::prelude::*;
use shared::run::{Aim, Model, Objective, Rank, Ranks, Report, Request, Strategy, Weight};
use shared::story::Remedy;
use shared::text::rounded;

use super::shown::Shown;

/// The slider's weights. 0 stands for no false ones at all.
const LADDER: [f64; 14] = [0.0, 0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 20.0, 30.0, 50.0, 100.0, 300.0, 1000.0];
/// By how much a remedy changes the weight.
const STEP: f64 = 4.0;
/// The blocks that are asked for where none pays for itself.
const FEW_BLOCKS: usize = 5;
/// Long enough for the next press of an arrow key.
const PAUSE: Duration = Duration::from_millis(700);

/// Whether the slider had the focus when it began a run. The next result's slider then takes it.
static HAD_FOCUS: AtomicBool = AtomicBool::new(false);

pub(super) fn remedy(shown: Shown, remedy: Remedy) -> Option<AnyView> {
    let (run, rerun) = (shown.run.get_value(), shown.rerun?);
    let (label, request) = match remedy {
        Remedy::HigherWeight => {
            ("Explain more ones", at_weight(&run.report, (weight(&run.report) * STEP).clamp(1.0, 1e9)))
        }
        Remedy::LowerWeight => ("Find tighter patterns", at_weight(&run.report, weight(&run.report) / STEP)),
        Remedy::FixedRank => {
            let mut request = at_rank(&run.report, FEW_BLOCKS);
            (request.model, request.objective.weight) = (Model::Cp, Weight::Auto);
            ("Show the strongest blocks anyway", request)
        }
        _ => ("Choose the settings automatically", automatic(&run.report, Aim::Auto)),
    };
    Some(
        view! { <button type="button" on:click=move |_| rerun.run(request.clone())>{label}</button> }
            .into_any(),
    )
}

/// The button that asks the other question of the same data.
pub(super) fn other_aim(shown: Shown) -> Option<AnyView> {
    let (run, rerun) = (shown.run.get_value(), shown.rerun?);
    let aim = if run.report.groups.is_some() { Aim::Rebuild } else { Aim::Groups };
    let ask = move |_| rerun.run(automatic(&run.report, aim));
    Some(view! { <button type="button" on:click=ask>{aim.name()}" instead"</button> }.into_any())
}

/// The slider between fewer false ones and more ones explained.
pub(super) fn trade_off(shown: Shown) -> Option<AnyView> {
    let (run, rerun) = (shown.run.get_value(), shown.rerun?);
    if run.report.groups.is_some() || run.report.fit.is_some_and(|fit| fit.covered() == 0) {
        return None;
    }
    let (own, mut ladder) = (weight(&run.report), LADDER.to_vec());
    let start = ladder.partition_point(|&weight| weight < own);
    if ladder.get(start) != Some(&own) {
        ladder.insert(start, own);
    }
    let (last, chosen) = (ladder.len() - 1, RwSignal::new(own));
    let slide = move |event| {
        chosen.set(event_target_value(&event).parse().map_or(own, |at: usize| ladder[at.min(last)]))
    };
    let slider = NodeRef::<html::Input>::new();
    // It is hidden until the patterns are worked out.
    Effect::new(move || {
        if let Some(slider) =
            slider.get().filter(|_| shown.overview().is_some() && HAD_FOCUS.swap(false, Ordering::Relaxed))
        {
            let is_busy = document()
                .active_element()
                .is_some_and(|active| active.matches("input, select, textarea") == Ok(true));
            request_animation_frame(move || drop((!is_busy).then(|| slider.focus())));
        }
    });
    let settle = move |_| {
        let (weight, run) = (chosen.get_untracked(), run.clone());
        let apply = move || {
            if chosen.try_get_untracked() == Some(weight) && weight != own {
                HAD_FOCUS.store(
                    slider.get_untracked().is_some_and(|own| own.matches(":focus") == Ok(true)),
                    Ordering::Relaxed,
                );
                rerun.run(at_weight(&run.report, weight));
            }
        };
        set_timeout(apply, PAUSE);
    };
    let meaning = move || match chosen.get() {
        0.0 => "No false ones at all".to_owned(),
        weight => format!("A missed one counts as {} false", rounded(weight)),
    };
    let view = view! {
        <div class="trade-off">
            <span>"Fewer false ones"</span>
            <span>"More ones explained"</span>
            <input
                type="range"
                node_ref=slider
                aria-label="Fewer false ones, or more ones explained"
                aria-valuetext=meaning
                max=last
                prop:value=start
                on:input=slide
                on:change=settle
            />
            <small>{meaning}</small>
        </div>
    };
    Some(view.into_any())
}

fn weight(report: &Report) -> f64 {
    if report.asked().is_some_and(|request| request.is_strict()) { 0.0 } else { report.weight() }
}

/// The same kind of network, at the weight that it was found at.
pub(super) fn at_rank(report: &Report, rank: usize) -> Request {
    let mut request = report.asked().unwrap_or_else(Request::automatic);
    if request.model == Model::Auto {
        request.model = report.model().unwrap_or(Model::Cp);
    }
    request.set_rank(Rank::Settings(Ranks::Fixed(vec![rank])));
    (request.aim, request.objective.weight) = (Aim::Rebuild, Weight::Fixed(report.weight()));
    request
}

/// The rank stays, or the search would undo the change by choosing another.
fn at_weight(report: &Report, weight: f64) -> Request {
    let mut request = at_rank(report, report.document.network.rank());
    if let Some(Rank::Settings(given @ Ranks::Fixed(_))) = report.asked().map(|asked| asked.rank()) {
        request.settings.rank = given;
    }
    request.objective.no_false_ones = weight == 0.0;
    request.objective.weight = Weight::Fixed(if weight == 0.0 { 1.0 } else { weight });
    request
}

fn automatic(report: &Report, aim: Aim) -> Request {
    let mut request = report.asked().unwrap_or_default();
    open_up(&mut request, aim);
    request
}

/// Sets the aim, and leaves open all that it has to choose.
pub fn open_up(request: &mut Request, aim: Aim) {
    let holdout = request.objective.holdout;
    (request.aim, request.model, request.objective) = (aim, Model::Auto, Objective::AUTOMATIC);
    request.objective.holdout = holdout;
    request.set_rank(Rank::Settings(Ranks::Auto));
    if aim != Aim::Rebuild {
        (request.settings.strategy, request.settings.stop_at) = (Strategy::Refine, None);
    }
}
