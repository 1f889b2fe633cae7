//! A tensor seen two modes at a time: the data, a result's reconstruction, and their difference.

use std::rc::Rc;
use std::sync::Arc;

use frontend::{Reply, Task};
use leptos::prelude::*;
use shared::formats::Mode;
use shared::insight::{Shade, SliceChoice};
use shared::limits;
use shared::network::Network;
use strum::VariantArray;

use super::{Binding, Check, Choice, Heatmap, Notice, Notices, Picture, Tint};
use crate::browser::engine::{Answer, Engine};
use crate::model::{Data, Run};

/// The choice that puts the first half of the modes on the rows and the rest on the columns.
const UNFOLDED: &str = "unfolded";

type Drawn = Option<(Arc<[Vec<String>; 2]>, Arc<Vec<u8>>, bool)>;

#[component]
pub fn Slices(
    shape: Vec<usize>,
    modes: Vec<Mode>,
    data: Option<Data>,
    run: Option<Arc<Run>>,
) -> impl IntoView {
    let (order, has_data, has_run) = (shape.len(), data.is_some(), run.is_some());
    let unfolded = move |choice: &mut SliceChoice| {
        (choice.rows, choice.columns) = ((0..order / 2).collect(), (order / 2..order).collect())
    };
    let fixed = run
        .as_ref()
        .and_then(|run| corner_of_first_block(&run.report.document.network))
        .unwrap_or_else(|| vec![0; order]);
    let mut first = SliceChoice { rows: vec![0], columns: vec![1], fixed, sorted: false };
    let can_unfold = order > 2 && limits::cells(&shape) <= limits::MAX_CELLS;
    // A slice of small modes shows next to nothing.
    if can_unfold && order > 3 && limits::cells(&shape[..2]) <= 100 {
        unfolded(&mut first);
    }
    let (choice, drawn, notice) = (RwSignal::new(first), RwSignal::<Drawn>::new(None), RwSignal::new(None));
    let axes = StoredValue::new((shape, modes));
    fetch(choice, drawn, notice, axes, data, run);

    let side = move |side: usize| {
        let get = move || {
            choice.with(|choice| {
                if choice.rows.len() + choice.columns.len() > 2 {
                    UNFOLDED.into()
                } else {
                    [&choice.rows, &choice.columns][side][0].to_string()
                }
            })
        };
        Binding::new(get, move |text| {
            choice.update(|choice| match text.parse::<usize>() {
                Err(_) => unfolded(choice),
                Ok(mode) => {
                    let mut pair = [choice.rows[0], choice.columns[0]];
                    if pair[1 - side] == mode {
                        pair.swap(0, 1);
                    }
                    pair[side] = mode;
                    [choice.rows, choice.columns] = pair.map(|mode| vec![mode]);
                }
            });
            Ok(())
        })
    };
    let names = move |all: &str| {
        let own = axes.with_value(|(_, modes)| {
            modes
                .iter()
                .enumerate()
                .map(|(mode, Mode { name, .. })| (mode.to_string(), name.clone()))
                .collect::<Vec<_>>()
        });
        own.into_iter().chain(can_unfold.then(|| (UNFOLDED.to_owned(), all.to_owned()))).collect::<Vec<_>>()
    };
    let sorted = Binding::new(
        move || choice.with(|choice| choice.sorted.to_string()),
        move |text| {
            choice.update(|choice| choice.sorted = text == "true");
            Ok(())
        },
    );
    let others = Memo::new(move |_| {
        choice.with(|choice| {
            (0..order)
                .filter(|mode| !choice.rows.contains(mode) && !choice.columns.contains(mode))
                .collect::<Vec<_>>()
        })
    });
    let slider = move |mode: usize| {
        let (size, name) = axes.with_value(|(shape, modes)| (shape[mode], modes[mode].name.clone()));
        let (index, slide) = (
            move || choice.with(|choice| choice.fixed[mode]),
            move |event| {
                choice.update(|choice| choice.fixed[mode] = event_target_value(&event).parse().unwrap_or(0))
            },
        );
        let label = move || axes.with_value(|(_, modes)| modes[mode].label(index()));
        view! {
            <label class="field slider">
                <span>{name}": "<b>{label}</b></span>
                <input type="range" max=size - 1 prop:value=index aria-valuetext=label on:input=slide />
            </label>
        }
    };
    let picture = move |tint: fn(Shade) -> Tint| {
        let paint = move |(labels, shades, _): (_, Arc<Vec<u8>>, bool)| {
            let tints: Vec<Tint> = Shade::VARIANTS.iter().map(|&shade| tint(shade)).collect();
            Arc::new(Picture {
                labels,
                cells: shades.iter().map(|&shade| tints[usize::from(shade)]).collect(),
            })
        };
        Memo::new_with_compare(move |_| drawn.get().map(paint), |_, _| true)
    };
    let key = [
        ("one", "1", true),
        ("missing", "missing", has_data),
        ("missed-one", "missed one", has_data && has_run),
        ("false-one", "false one", has_data && has_run),
    ];
    view! {
        <div class="toolbar">
            <Choice label="Rows" bind=side(0) options=names("first half of the modes") />
            <Choice label="Columns" bind=side(1) options=names("second half of the modes") />
            {move || others.get().into_iter().map(slider).collect_view()}
            {has_run.then(|| view! { <Check label="Sort by factor" bind=sorted /> })}
        </div>
        <Notices notice />
        <div class="heatmaps">
            {has_data.then(|| view! { <Heatmap title="Input" picture=picture(input) /> })}
            {has_run.then(|| view! { <Heatmap title="Reconstruction" picture=picture(reconstruction) /> })}
            {(has_data && has_run)
                .then(|| view! { <Heatmap title="Difference" picture=picture(difference) /> })}
        </div>
        <p class="key">
            {key
                .into_iter()
                .filter(|entry| entry.2)
                .map(|(class, name, _)| {
                    view! {
                        <span>
                            <i class=format!("swatch {class}")></i>
                            {name}
                        </span>
                    }
                })
                .collect_view()}
            {move || {
                drawn
                    .with(|drawn| drawn.as_ref().is_some_and(|drawn| drawn.2))
                    .then_some("Only some lines are shown: the fullest of sparse data, and otherwise evenly spaced ones.")
            }}
        </p>
    }
    .into_any()
}

/// A cell of a CP network's strongest block. On sparse data, nearly every slice that misses the blocks is blank.
fn corner_of_first_block(network: &Network) -> Option<Vec<usize>> {
    let first_member = |mode: &String| {
        let node = &network.nodes[*network.nodes_on(mode).first()?];
        let axis = node.axis(mode)?;
        (0..node.bits.shape()[axis]).find(|index| node.bits.get(index * node.bits.stride(axis)))
    };
    network.is_cp().then(|| network.modes.iter().map(first_member).collect())?
}

/// Keeps `drawn` up with `choice`.
fn fetch(
    choice: RwSignal<SliceChoice>,
    drawn: RwSignal<Drawn>,
    notice: RwSignal<Option<Notice>>,
    axes: StoredValue<(Vec<usize>, Vec<Mode>)>,
    data: Option<Data>,
    run: Option<Arc<Run>>,
) {
    let receive = move |task: Task, answer: Answer| match (task, answer) {
        (Task::Slice(wanted), Ok((Reply::Slice(slice), shades))) => {
            let sides = [(&wanted.rows, &slice.rows), (&wanted.columns, &slice.columns)];
            let labels = axes.try_with_value(|(shape, modes)| {
                sides.map(|(side, lines)| lines.iter().map(|&line| label(shape, modes, side, line)).collect())
            });
            drawn.try_set(labels.map(|labels| (Arc::new(labels), Arc::new(shades), slice.thinned)));
            notice.try_set(None);
        }
        (_, answer) => drop(notice.try_set(answer.err().map(|stop| Notice::Fault(stop.reason())))),
    };
    Engine::inspector().keep_up(
        Box::new(move || Some(Task::Slice(choice.get()))),
        data,
        run,
        Rc::new(receive),
    );
}

fn label(shape: &[usize], modes: &[Mode], side: &[usize], mut line: usize) -> String {
    let mut parts = Vec::new();
    for &mode in side.iter().rev() {
        parts.insert(0, modes[mode].label(line % shape[mode]));
        line /= shape[mode];
    }
    parts.join(", ")
}

fn input(shade: Shade) -> Tint {
    match shade {
        Shade::Zero | Shade::FalseOne => Tint::Zero,
        Shade::One | Shade::MissedOne => Tint::One,
        Shade::MissingZero | Shade::MissingOne => Tint::Missing,
    }
}

fn reconstruction(shade: Shade) -> Tint {
    if matches!(shade, Shade::One | Shade::FalseOne | Shade::MissingOne) { Tint::One } else { Tint::Zero }
}

fn difference(shade: Shade) -> Tint {
    match shade {
        Shade::One => Tint::Faint,
        Shade::MissedOne => Tint::MissedOne,
        Shade::FalseOne => Tint::FalseOne,
        other => input(other),
    }
}
