use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::figures::Chart;
use wasm_bindgen::JsCast;
use web_sys::{Element, Event};

use crate::browser::files;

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
    let (svg, title) = (
        Memo::new(move |_| chart.with(Chart::svg)),
        Memo::new(move |_| chart.with(|chart| chart.title.clone())),
    );
    let csv = move |_| files::download_bytes(&chart.with(Chart::csv), &title.get(), "csv");
    let shown = move || if pick.is_some() { chart.with(Chart::clickable_svg) } else { svg.get() };
    let click = move |event: ev::MouseEvent| {
        if let Some((pick, x)) = pick.zip(attribute(&event, "data-x").and_then(|x| x.parse().ok())) {
            pick.run(x);
        }
    };
    view! {
        <figure class="chart">
            <figcaption class="heading">
                <h3>{title}</h3>
                <Exports svg title>
                    <button
                        type="button"
                        class="quiet"
                        aria-label=move || format!("{} as CSV", title.get())
                        on:click=csv
                    >
                        "CSV"
                    </button>
                </Exports>
            </figcaption>
            <div class="drawing" data-testid=test_id inner_html=shown on:click=click></div>
            {hint.map(|hint| view! { <p class="hint">{hint}</p> })}
        </figure>
    }
    .into_any()
}

/// That of the nearest element around an event's target to have it.
pub fn attribute(event: &Event, name: &str) -> Option<String> {
    event.target()?.dyn_into::<Element>().ok()?.closest(&format!("[{name}]")).ok()??.get_attribute(name)
}

/// Buttons that save a drawing.
#[component]
pub fn Exports(
    #[prop(into)] svg: Signal<String>,
    #[prop(into)] title: Signal<String>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let png = move |_| {
        let (svg, title) = (svg.get(), title.get());
        spawn_local(async move { drop(files::download_png(&svg, title).await) });
    };
    let vector = move |_| files::download_bytes(svg.get().as_bytes(), &title.get(), "svg");
    view! {
        <span class="exports">
            <button
                type="button"
                class="quiet"
                aria-label=move || format!("{} as SVG", title.get())
                on:click=vector
            >
                "SVG"
            </button>
            <button
                type="button"
                class="quiet"
                aria-label=move || format!("{} as PNG", title.get())
                on:click=png
            >
                "PNG"
            </button>
            {children.map(|children| children())}
        </span>
    }
    .into_any()
}
