//! A sweep's charts, each with the paper's findings.

use std::time::Duration;

use leptos::prelude::*;
use shared::experiment::{Exhibit, Finding, Support};
use shared::figures::{Chart, Plot};

use super::lab::Lab;
use crate::widgets::PlotFigure;

/// Outcomes can arrive by the hundred each second; the charts need not follow each.
const REDRAW: Duration = Duration::from_millis(400);

pub fn exhibits(lab: Lab) -> AnyView {
    let (exhibits, due) = (RwSignal::new(Vec::<Exhibit>::new()), StoredValue::new(false));
    let redraw = move || {
        due.try_set_value(false);
        let shown =
            untrack(|| lab.shown.get().map(|shown| lab.outcomes.with(|own| shown.sweep.exhibits(own))));
        let mut shown = shown.unwrap_or_default();
        // The two of one scale stand side by side.
        shown.sort_by_key(|exhibit| exhibit.table.logarithmic);
        exhibits.try_set(shown);
    };
    Effect::new(move || {
        lab.outcomes.track();
        if !std::mem::replace(&mut *due.write_value(), true) {
            set_timeout(redraw, REDRAW);
        }
    });
    // One legend's choice holds for all, or twins would lose their common scale.
    let (count, hidden) = (Memo::new(move |_| exhibits.with(Vec::len)), RwSignal::default());
    let figure = move |index: usize| {
        let exhibit = Memo::new(move |_| exhibits.with(|exhibits| exhibits.get(index).cloned()));
        let plot = Signal::derive(move || {
            exhibit.get().map_or_else(|| Plot::from(Chart::new("", "", "", Vec::new())), |own| own.plot)
        });
        let csv = Callback::new(move |()| exhibit.get().map(|own| own.csv()).unwrap_or_default());
        view! {
            <div class="exhibit">
                <PlotFigure plot hidden csv test_id=Some("sweep-chart") />
                <p class="hint">{move || exhibit.get().map(|own| own.note)}</p>
                <h4>"The paper’s findings, and this run"</h4>
                <ul data-testid="findings">{move || exhibit.get().map(|own| own.findings.into_iter().map(finding).collect_view())}</ul>
            </div>
        }
    };
    view! { <div class="exhibits">{move || (0..count.get()).map(figure).collect_view()}</div> }.into_any()
}

fn finding(Finding { claim, support, evidence, .. }: Finding) -> impl IntoView {
    let class = match support {
        Support::BorneOut => "support for",
        Support::Contradicted => "support against",
        _ => "support",
    };
    view! { <li>{claim}" "<b class=class>{support.name()}</b><p class="hint">{evidence}</p></li> }
}
