use leptos::ev;
use leptos::prelude::*;
use shared::figures::{Chart, Pen, Plot};
use shared::text::number;
use wasm_bindgen::JsCast;
use web_sys::{Element, Event};

use super::Exports;

#[component]
pub fn ChartFigure(
    #[prop(into)] chart: Signal<Chart>,
    #[prop(optional)] test_id: Option<&'static str>,
    /// How to read it.
    #[prop(optional)]
    hint: Option<String>,
    /// Hears the x of a point that is clicked.
    #[prop(optional_no_strip)]
    pick: Option<Callback<f64>>,
) -> impl IntoView {
    let (plot, csv) =
        (Signal::derive(move || chart.get().into()), Callback::new(move |()| chart.with(Chart::csv)));
    view! { <PlotFigure plot hidden=RwSignal::default() csv test_id hint pick /> }
}

/// Its legend hides and shows the series.
#[component]
pub fn PlotFigure(
    plot: Signal<Plot>,
    hidden: RwSignal<Vec<String>>,
    csv: Callback<(), Vec<u8>>,
    test_id: Option<&'static str>,
    #[prop(optional_no_strip)] hint: Option<String>,
    #[prop(optional_no_strip)] pick: Option<Callback<f64>>,
) -> impl IntoView {
    let shown = Memo::new(move |_| {
        let mut plot = plot.get();
        plot.hidden = hidden.get();
        plot
    });
    let (title, legend) =
        (Memo::new(move |_| shown.read().chart.title.clone()), Memo::new(move |_| shown.with(Plot::legend)));
    let entry = move |(name, pen): (String, Pen)| {
        let own = StoredValue::new(name.clone());
        let is_shown = move || !hidden.read().contains(&own.get_value());
        let toggle = move |_| match is_shown() {
            true => hidden.write().push(own.get_value()),
            false => hidden.write().retain(|name| *name != own.get_value()),
        };
        view! {
            <button type="button" class="quiet" aria-pressed=move || is_shown().to_string() on:click=toggle>
                <span inner_html=pen.swatch()></span>
                {name}
            </button>
        }
    };
    let click = move |event: ev::MouseEvent| {
        if let Some((pick, x)) = pick.zip(attribute(&event, "data-x").and_then(|x| number(&x))) {
            pick.run(x);
        }
    };
    view! {
        <figure class="chart">
            <figcaption class="heading">
                <h3>{title}</h3>
                <Exports svg=Signal::derive(move || shown.with(Plot::svg)) title csv />
            </figcaption>
            <div class="legend drawing">{move || legend.get().into_iter().map(entry).collect_view()}</div>
            <div class="drawing" data-testid=test_id inner_html=move || shown.read().live_svg(pick.is_some()) on:click=click></div>
            {hint.map(|hint| view! { <p class="hint">{hint}</p> })}
        </figure>
    }
    .into_any()
}

/// That of the nearest element around an event's target to have it.
pub fn attribute(event: &Event, name: &str) -> Option<String> {
    nearest_with(event, name)?.get_attribute(name)
}

/// The event's target, or the nearest element around it, that has an attribute.
pub(super) fn nearest_with(event: &Event, name: &str) -> Option<Element> {
    event.target()?.dyn_into::<Element>().ok()?.closest(&format!("[{name}]")).ok()?
}
