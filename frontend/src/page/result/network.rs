//! The diagram, and the bits of the node chosen in it.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::{ev, html};
use shared::figures::{NodeKind, diagram};
use shared::formats::Mode;
use shared::run::Document;
use shared::text::{self, counted};
use web_sys::Event;

use crate::model::Run;
use crate::widgets::{Exports, Heatmap, Picture, Tint, attribute};

/// A node's heatmap is cut off at this many lines a side.
const MAX_LINES: usize = 1024;

#[component]
pub fn NetworkExplorer(run: Arc<Run>) -> impl IntoView {
    let svg = diagram(&run.report.document.network, &run.report.document.abridged_modes());
    let (drawing, chosen, lit) =
        (NodeRef::<html::Div>::new(), RwSignal::new(None), RwSignal::new(String::new()));
    Effect::new(move || {
        let (Some(drawing), chosen, lit) = (drawing.get(), chosen.get(), lit.get()) else { return };
        for node in 0.. {
            let Ok(Some(element)) = drawing.query_selector(&format!("[data-node='{node}']")) else { break };
            let is_lit = lit.split(' ').any(|end| end.parse() == Ok(node));
            drop(
                element
                    .set_attribute("aria-pressed", &(chosen == Some(node)).to_string())
                    .and(element.toggle_attribute_with_force("data-lit", is_lit)),
            );
        }
    });
    let choose = move |event: &Event| {
        if let Some(node) = attribute(event, "data-node").and_then(|node| node.parse::<usize>().ok()) {
            event.prevent_default();
            chosen.update(|chosen| *chosen = Some(node).filter(|&node| *chosen != Some(node)));
        }
    };
    let press = move |event: ev::KeyboardEvent| {
        matches!(event.key().as_str(), "Enter" | " ").then(|| choose(&event)).unwrap_or_default()
    };
    let point = move |event: ev::MouseEvent| lit.set(attribute(&event, "data-ends").unwrap_or_default());
    view! {
        <div class="heading">
            <h3>"Diagram"</h3>
            <Exports svg=svg.clone() title="Network diagram".to_owned() />
        </div>
        <div class="explorer">
            <div
                class="drawing diagram"
                data-testid="network-diagram"
                node_ref=drawing
                inner_html=svg
                on:click=move |event| choose(&event)
                on:keydown=press
                on:mouseover=point
                on:mouseleave=move |_| lit.set(String::new())
            ></div>
            <div data-testid="node">{move || chosen.get().map(|node| node_heatmap(&run.report.document, node))}</div>
        </div>
        <p class="hint sideways">"The diagram is wider than the screen. Scroll it sideways →"</p>
        <p class="key">
            <span>
                <i class="swatch matrix"></i>
                "matrix"
            </span>
            <span>
                <i class="swatch triple"></i>
                "order-3 node"
            </span>
            <span>
                <i class="swatch core"></i>
                "core"
            </span>
            "Numbers are sizes. Click a node for its bits."
        </p>
    }
    .into_any()
}

/// The node's mode runs down the rows, or else the first half of its bonds do.
fn node_heatmap(document: &Document, position: usize) -> impl IntoView + use<> {
    let (network, node) = (&document.network, &document.network.nodes[position]);
    let (bits, order) = (&node.bits, node.indices.len());
    let (mut down, mut across): (Vec<usize>, Vec<usize>) =
        (0..order).partition(|&axis| network.mode(&node.indices[axis]).is_some());
    if down.is_empty() {
        down = across.drain(..order / 2).collect();
    }
    let axes: Vec<Mode> = node.indices.iter().map(|label| document.axis(label).abridged()).collect();
    // Each line's offset among the node's cells, and its label.
    let [rows, columns] = [down, across].map(|side| {
        side.iter().fold(vec![(0, String::new())], |lines, &axis| {
            let name = if network.mode(&node.indices[axis]).is_some() {
                String::new()
            } else {
                format!("{}:", axes[axis].name)
            };
            let longer =
                lines.iter().flat_map(|line| (0..bits.shape()[axis]).map(move |index| (line, index)));
            let line = |((offset, label), index): (&(usize, String), usize)| {
                (offset + index * bits.stride(axis), format!("{label} {name}{}", axes[axis].label(index)))
            };
            longer.take(MAX_LINES).map(line).collect()
        })
    });
    let cells: Vec<Tint> = rows
        .iter()
        .flat_map(|(row, _)| {
            columns.iter().map(move |(column, _)| if bits.get(row + column) { Tint::One } else { Tint::Zero })
        })
        .collect();
    let part = if cells.len() < bits.len() { "; only its first lines are shown" } else { "" };
    let title = format!(
        "{} {position}: {}, with {}{part}",
        NodeKind::of(network, position).name(),
        text::shape(bits.shape()),
        counted(bits.count_ones(), "one")
    );
    let labels = Arc::new(
        [rows, columns].map(|lines| lines.into_iter().map(|(_, label)| label.trim().to_owned()).collect()),
    );
    view! { <Heatmap title picture=Some(Arc::new(Picture { labels, cells })) /> }
}
