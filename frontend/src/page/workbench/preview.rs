//! What was read, before anything is solved.

use frontend::{Preview, Source, Summary};
use leptos::prelude::*;
use shared::formats::Mode;
use shared::samples::Sample;
use shared::text::{self, counted, grouped, percent, shortened};

use super::Bench;
use super::reading::ReadingOptions;
use crate::model::Data;
use crate::widgets::{Facts, Slices, sentence};

const SHOWN_LABELS: usize = 6;

#[component]
pub fn PreviewPanel() -> impl IntoView {
    let bench = expect_context::<Bench>();
    let has_data = Memo::new(move |_| bench.data.with(Option::is_some));
    let is_file = Memo::new(move |_| {
        bench.data.with(|data| matches!(data, Some(Data { source: Source::File { .. }, .. })))
    });
    // Once there is a result, it shows the data beside the reconstruction.
    let brief = Memo::new(move |_| bench.run.with(Option::is_some) || bench.running.get());
    let body = move || match (bench.preview.get(), bench.data.get_untracked()) {
        (Some(preview), Some(data)) => described(&preview, data, brief),
        _ => view! {
            <p class="hint" role="status">
                "Reading…"
            </p>
        }
        .into_any(),
    };
    move || {
        has_data.get().then(|| {
            view! {
                <section class="card" data-testid="preview">
                    {body}
                    {move || is_file.get().then(ReadingOptions)}
                </section>
            }
        })
    }
}

fn described(preview: &Preview, data: Data, brief: Memo<bool>) -> AnyView {
    let Summary { name, shape, input } = match preview.read.clone() {
        Ok(summary) => summary,
        Err(refusal) => {
            return view! {
                <h2>"This could not be read"</h2>
                <p class="notice fault" role="alert">
                    {sentence(&refusal)}
                </p>
            }
            .into_any();
        }
    };
    let cells: u64 = shape.iter().map(|&size| size as u64).product();
    let sample = if let Source::Sample(id) = &data.source { Sample::find(id) } else { None };
    let about = sample.map_or_else(
        || preview.findings.format.clone(),
        |sample| format!("{} {}", sample.about, sample.credit.unwrap_or_default()),
    );
    let facts = [
        ("Shape", text::shape(&shape)),
        ("Cells", grouped(cells)),
        ("Density", percent(input.ones as f64 / input.known.max(1) as f64)),
        ("Missing", grouped(cells - input.known)),
    ];
    let movable = matches!(data.source, Source::File { .. });
    let modes = input
        .modes
        .iter()
        .zip(&shape)
        .enumerate()
        .map(|(position, (mode, &size))| mode_row(mode, size, position, movable.then_some(shape.len())))
        .collect_view();
    let list = (movable || input.modes.iter().any(|mode| mode.labels.is_some()))
        .then(|| view! { <ol class="modes">{modes}</ol> });
    let slices = move || {
        (!brief.get()).then(|| view! { <Slices shape=shape.clone() modes=input.modes.clone() data=Some(data.clone()) run=None /> })
    };
    view! {
        <h2>{name}</h2>
        <p class="hint">{about}</p>
        <Facts facts />
        <ul class="notes">
            {preview
                .findings
                .notices
                .iter()
                .map(|notice| view! { <li>{sentence(notice)}</li> })
                .collect_view()}
        </ul>
        {list}
        {slices}
    }
    .into_any()
}

/// With the tensor's `order`, the mode gets buttons that move it.
fn mode_row(mode: &Mode, size: usize, position: usize, order: Option<usize>) -> impl IntoView + use<> {
    let bench = expect_context::<Bench>();
    let labels: Vec<String> =
        mode.labels.iter().flatten().take(SHOWN_LABELS).map(|label| shortened(label, 24)).collect();
    let labels = if labels.is_empty() {
        String::new()
    } else {
        format!(": {}{}", labels.join(", "), if size > SHOWN_LABELS { ", …" } else { "" })
    };
    let button = |arrow: &'static str, direction: &str, other: Option<usize>| {
        let (order, other) = (order?, other.filter(|&other| Some(other) < order));
        let swap = move |_| {
            super::reading::change(bench, |options| {
                if options.modes.len() != order {
                    options.modes = (1..=order).map(|mode| mode.to_string()).collect();
                }
                options.modes.swap(position, other.unwrap_or(position));
            });
        };
        Some(view! {
            <button
                type="button"
                class="quiet"
                aria-label=format!("Move {} {direction}", mode.name)
                disabled=other.is_none()
                on:click=swap
            >
                {arrow}
            </button>
        })
    };
    let (earlier, later) =
        (button("↑", "earlier", position.checked_sub(1)), button("↓", "later", Some(position + 1)));
    view! {
        <li>
            {earlier}{later}<b>{mode.name.clone()}</b><span>{counted(size as u64, "value")}{labels}</span>
        </li>
    }
}
