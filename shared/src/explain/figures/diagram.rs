//! A tree or a CP network, with its modes along the bottom.

use super::theme::{INK, MUTED, PALETTE, PAPER, svg};
use crate::data::Mode;
use crate::data::network::Network;
use crate::data::text::{self, escaped, shortened};

const LEVEL: f64 = 66.0;
const RADIUS: f64 = 14.0;
const MARGIN: f64 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// A square.
    Matrix,
    /// A circle.
    Triple,
    /// A hexagon.
    Core,
}

impl NodeKind {
    pub fn of(network: &Network, node: usize) -> Self {
        let order = |node: usize| network.nodes[node].indices.len();
        let hub = modes_of(network, node).is_empty() && order(node) + 1 == network.nodes.len();
        match order(node) {
            _ if hub => Self::Core,
            ..=2 => Self::Matrix,
            3 => Self::Triple,
            _ => Self::Core,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Matrix => "Matrix",
            Self::Triple => "Order-3 node",
            Self::Core => "Core",
        }
    }
}

/// Each node is a `<g data-node>`, and each bond a `<g data-bond data-ends>`, for the page to act on.
pub fn diagram(network: &Network, modes: &[Mode]) -> String {
    draw(network, modes, None)
}

/// For teaching: its nodes are no buttons, and take the letters in turn. Each part has `node`, `bond` or `leg`
/// in its `data-is`, and a node has its letter there too.
pub fn lettered_diagram(network: &Network, modes: &[Mode], letters: &[&str]) -> String {
    draw(network, modes, Some(letters))
}

fn draw(network: &Network, modes: &[Mode], letters: Option<&[&str]>) -> String {
    let is = |part: &str| letters.map(|_| format!(r#" data-is="{part}""#)).unwrap_or_default();
    let (is_bond, is_leg) = (is("bond"), is("leg"));
    let order = network.modes.len();
    let spacing = (900.0 / order as f64).clamp(46.0, 130.0).floor();
    let places = places(network);
    // A bond on many nodes is a rail, a level above them.
    let top =
        places.iter().map(|place| place.1).max().unwrap_or(0) + usize::from(network.is_cp() && order > 2);
    let x_of = |position: f64| MARGIN + spacing * (position + 0.5);
    let at = |node: usize| (x_of(places[node].0), MARGIN + LEVEL * (top - places[node].1) as f64);
    let is_hub =
        |node: usize| NodeKind::of(network, node) == NodeKind::Core && modes_of(network, node).is_empty();
    // Crowded names take turns on two lines.
    let rows = if spacing < 84.0 { 2 } else { 1 };
    let mut body = String::new();

    for bond in network.bonds() {
        let (nodes, size, label) = (network.nodes_on(bond), network.size(bond).unwrap_or(0), escaped(bond));
        let (path, x, y) = match nodes[..] {
            [a, b] => {
                let end =
                    |node: usize, other: usize| (at(if is_hub(node) { other } else { node }).0, at(node).1);
                let ((x1, y1), (x2, y2)) = (end(a, b), end(b, a));
                (format!("M{x1} {y1}L{x2} {y2}"), (x1 + x2) / 2.0, (y1 + y2) / 2.0)
            }
            _ => {
                let middle = x_of((order - 1) as f64 / 2.0);
                let arms =
                    nodes.iter().map(|&node| format!("M{} {}V{MARGIN}H{middle}", at(node).0, at(node).1));
                (arms.collect(), middle, MARGIN)
            }
        };
        let ends = nodes.iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
        let radius = 5 + 4 * size.to_string().len();
        body += &format!(
            r#"<g data-bond="{label}" data-ends="{ends}"{is_bond}><title>Bond {label}, of size {size}</title><path d="{path}" fill="none" stroke="{INK}" stroke-width="2"/><ellipse cx="{x}" cy="{y}" rx="{radius}" ry="9" fill="{PAPER}"/><text x="{x}" y="{y}" dy="4.5" font-size="13" font-weight="bold" text-anchor="middle" fill="{INK}">{size}</text></g>"#
        );
    }
    for (column, mode) in network.mode_order().into_iter().enumerate() {
        let label = &network.modes[mode];
        let Some(&node) = network.nodes_on(label).first() else { continue };
        let ((x1, y1), x2, size) = (at(node), x_of(column as f64), network.size(label).unwrap_or(0));
        let y2 = MARGIN + LEVEL * top as f64 + 38.0 + 34.0 * (column % rows) as f64;
        let name = modes.get(mode).map_or_else(|| Mode::unnamed(mode).name, |mode| mode.name.clone());
        let (short, name) =
            (escaped(&shortened(&name, (spacing * rows as f64 / 8.0) as usize)), escaped(&name));
        body += &format!(
            r#"<g text-anchor="middle" font-size="13"{is_leg}><title>{name}, of size {size}</title><path d="M{x1} {y1}L{x2} {y2}" stroke="{MUTED}" stroke-width="1.5"/><text x="{x2}" y="{y2}" dy="14" fill="{INK}" stroke="{PAPER}" stroke-width="4" paint-order="stroke">{short}</text><text x="{x2}" y="{y2}" dy="29" fill="{MUTED}">{size}</text></g>"#
        );
    }
    for (index, node) in network.nodes.iter().enumerate() {
        let ((x, y), kind) = (at(index), NodeKind::of(network, index));
        let shape = match kind {
            NodeKind::Matrix => {
                format!(r#"<rect x="{}" y="{}" width="26" height="26" rx="3""#, x - 13.0, y - 13.0)
            }
            NodeKind::Triple => format!(r#"<circle cx="{x}" cy="{y}" r="{RADIUS}""#),
            NodeKind::Core => {
                let half = if is_hub(index) { spacing * (order - 1) as f64 / 2.0 + 10.0 } else { 8.0 };
                format!(
                    r#"<path d="M{} {}h{}l10 {RADIUS}l-10 {RADIUS}h-{2}l-10 -{RADIUS}z""#,
                    x - half,
                    y - RADIUS,
                    2.0 * half
                )
            }
        };
        let (label, fill) =
            (format!("{} {index}: {}", kind.name(), text::shape(node.bits.shape())), PALETTE[kind as usize]);
        let letter = escaped(letters.and_then(|letters| letters.get(index)).unwrap_or(&""));
        let (role, text) = match letters {
            None => (format!(r#"data-node="{index}" tabindex="0" role="button""#), String::new()),
            Some(_) => (
                format!(r#"data-is="node {letter}" role="img""#),
                format!(
                    r#"<text x="{x}" y="{y}" dy="5" font-size="15" font-weight="bold" text-anchor="middle" fill="{}">{letter}</text>"#,
                    if kind == NodeKind::Matrix { "white" } else { "black" }
                ),
            ),
        };
        body += &format!(
            r#"<g {role} aria-label="{label}"><title>{label}</title>{shape} fill="{fill}" stroke="{INK}" stroke-width="1.5"/>{text}</g>"#
        );
    }
    let height = MARGIN + LEVEL * top as f64 + 44.0 + 34.0 * rows as f64;
    svg(2.0 * MARGIN + spacing * order as f64, height, "group", "Diagram of the network", &body)
}

fn modes_of(network: &Network, node: usize) -> Vec<usize> {
    network.nodes[node].indices.iter().filter_map(|label| network.mode(label)).collect()
}

/// Each node's position among the modes, and its level. A node with a mode stands above that mode,
/// and any other above its children.
fn places(network: &Network) -> Vec<(f64, usize)> {
    fn place(network: &Network, node: usize, parent: Option<usize>, places: &mut [(f64, usize)]) {
        let neighbours = network.nodes[node].indices.iter().flat_map(|label| network.nodes_on(label));
        let children: Vec<usize> =
            neighbours.filter(|&other| other != node && Some(other) != parent).collect();
        children.iter().for_each(|&child| place(network, child, Some(node), places));
        let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len().max(1) as f64;
        places[node] = match modes_of(network, node) {
            modes if modes.is_empty() => {
                let level = children.iter().map(|&child| places[child].1 + 1).max().unwrap_or(0);
                (mean(children.iter().map(|&child| places[child].0).collect()), level)
            }
            modes => {
                let columns =
                    network.mode_order().into_iter().zip(0..).filter(|(mode, _)| modes.contains(mode));
                (mean(columns.map(|(_, column)| f64::from(column)).collect()), 0)
            }
        };
    }
    if network.is_cp() {
        return (0..network.nodes.len()).map(|node| (node as f64, 0)).collect();
    }
    let inner = (0..network.nodes.len()).filter(|&node| modes_of(network, node).is_empty());
    let root = inner.min_by_key(|&node| network.nodes[node].indices.len()).unwrap_or(0);
    let mut places = vec![(0.0, 0); network.nodes.len()];
    place(network, root, None, &mut places);
    places
}
