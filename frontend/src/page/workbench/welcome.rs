//! The first screen: a finished result, and the samples.

use frontend::{Reply, Showcase, Task};
use leptos::html;
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::figures::View;
use shared::samples::Sample;

use super::WorkbenchState;
use crate::browser::server;
use crate::result::{numeral, sides};
use crate::route::{Link, Route};

const FIGURE_HEIGHT: f64 = 330.0;

#[component]
pub fn Welcome() -> impl IntoView {
    let workbench = expect_context::<WorkbenchState>();
    let card = |sample: &'static Sample| {
        view! {
            <button type="button" class="sample" on:click=move |_| workbench.run_sample(sample)>
                <b>{sample.title}</b>
                <span>{sample.about}</span>
            </button>
        }
    };
    view! {
        <section class="welcome">
            <h1>"Find what goes together in yes-and-no data"</h1>
            <p>
                "Drop a survey, a log or a list of baskets anywhere, and press Decompose. It runs in this browser, so your data stays with you. "
                <Link to=Route::Learn>"How it works"</Link>
            </p>
            {Sample::all().next().map(|sample| showcase(workbench, sample))}
            <h2>"Or run a sample"</h2>
            <div class="samples">{Sample::all().map(card).collect_view()}</div>
            <p class="hint" hidden=server::is_present()>
                "This page has no Boolweave server behind it. Short links to results, server jobs and D-Wave need one; all else works."
            </p>
        </section>
    }
    .into_any()
}

fn showcase(workbench: WorkbenchState, sample: &'static Sample) -> AnyView {
    let (frame, shown, failed) =
        (NodeRef::<html::Div>::new(), RwSignal::new(None::<Showcase>), RwSignal::new(false));
    Effect::new(move || {
        let Some(frame) = frame.get() else { return };
        let mut view = View::default();
        view.size = [frame.client_width().into(), FIGURE_HEIGHT];
        let answer = workbench.inspector.ask(Task::Showcase(view), None, None);
        spawn_local(async move {
            match answer.await {
                Ok((Reply::Showcase(showcase), _)) => drop(shown.try_set(Some(*showcase))),
                _ => drop(failed.try_set(true)),
            }
        });
    });
    let words = move || {
        shown.get().map(|Showcase { overview, .. }| {
            let cards = overview.cards.iter().enumerate();
            let cards = cards.map(|(pattern, card)| view! { <li>{numeral(pattern, card.number)}<b>{card.title.clone()}</b>{sides(pattern, &mut card.sides.iter().take(1))}</li> });
            view! { <p class="headline">{overview.headline.clone()}</p><ul>{cards.collect_view()}</ul> }
        })
    };
    view! {
        <div class="card showcase" data-testid="showcase" hidden=failed>
            <div class="words">
                <h2>{format!("Who meets whom in {}", sample.title)}</h2>
                <p class="hint" hidden=move || shown.with(Option::is_some)>"Annealing in this browser…"</p>
                {words}
                <button type="button" class="primary" on:click=move |_| workbench.run_sample(sample)>"Explore this result"</button>
            </div>
            <div class="drawing" node_ref=frame inner_html=move || shown.get().map(|shown| shown.drawing.svg)></div>
        </div>
    }
    .into_any()
}
