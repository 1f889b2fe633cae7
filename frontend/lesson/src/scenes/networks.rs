//! Whole networks, as diagrams and as the grids in their nodes.

use shared::bits::BitTensor;
use shared::lesson::{COLUMNS, RANK, SIZE};
use shared::network::{Network, Node};
use shared::text::escaped;

use super::stage::{DAY, PERSON, PLACE, Scene, Stage};
use crate::drawing::{Axis, Cell, Grid, bit, network, row};

/// The sum that is followed along the adder. It carries, stops carrying, and carries again.
const SUMMANDS: [usize; 2] = [0b0101, 0b0101];

pub fn diagrams(stage: &Stage) -> Scene {
    let (exercise, factors) = (stage.exercise(), &stage.lesson().alternation[0]);
    let node = |indices: [&str; 2], bits: BitTensor| Node { indices: indices.map(String::from).into(), bits };
    let matrices = |nodes: Vec<Node>, names: &[&str]| {
        let both = Network { modes: vec!["i".into(), "c".into()], nodes };
        network(&both, [stage.story.mode(PERSON), stage.label("outing-mode")], names)
    };
    let visit = |person, column| stage.visit(person, column);
    let (case, picture) = match stage.frame {
        0 => {
            let matrix = node(["i", "c"], exercise.cells().ones().clone().reshaped(&[SIZE, COLUMNS]));
            ("matrix", matrices(vec![matrix], &["M"]) + &stage.unfolded(stage.outings(), &visit))
        }
        1 => ("tensor", diagram(stage, &stage.lesson().splits[0].0, &["X"]) + &stage.slices(&visit)),
        _ => {
            let (a, b) = (|i: usize, g| bit(factors.rows[i], g), |g, c: usize| bit(factors.columns[c], g));
            let nodes = vec![
                node(["i", "g"], BitTensor::from_fn(&[SIZE, RANK], |at| a(at / RANK, at % RANK))),
                node(["g", "c"], BitTensor::from_fn(&[RANK, COLUMNS], |at| b(at / COLUMNS, at % COLUMNS))),
            ];
            let first = stage.left_factor(&|i, g| stage.membership(i, g)).html();
            let second = stage.right_factor(&|g, c| Cell::new(b(g, c))).html();
            ("product", matrices(nodes, &["A", "B"]) + &row(&[first, second]))
        }
    };
    Scene::new(picture).case(case).answered((RANK * (SIZE + COLUMNS)) as f64)
}

pub fn train(stage: &Stage) -> Scene {
    const ASKED: [usize; 3] = [1, 1, 1];
    let (splits, frame) = (&stage.lesson().splits, stage.frame.min(2));
    let (now, errors) = &splits[frame];
    let names = [&["X"][..], &["A", "Y"], &["A", "G", "C"]][frame];
    let (whole, bonds) = (&splits[splits.len() - 1].0, splits[splits.len() - 1].0.bonds());
    let at = ASKED.iter().fold(0, |at, index| at * SIZE + index);
    let is_path = |&(a, b): &(usize, usize)| whole.sliced(bonds[0], a).sliced(bonds[1], b).contract().get(at);
    let paths = (0..RANK).flat_map(|a| (0..RANK).map(move |b| (a, b))).filter(is_path).count();
    Scene::new(opened(stage, now, names, Some(ASKED)))
        .case(["whole", "first cut", "second cut"][frame])
        .with("bits", now.bits())
        .with("errors", stage.count(*errors, "error"))
        .with("says", u8::from(paths > 0))
        .with("truth", u8::from(stage.exercise().cell(ASKED[PERSON], ASKED[DAY] * SIZE + ASKED[PLACE])))
        .answered(paths as f64)
}

pub fn tucker(stage: &Stage) -> Scene {
    let (trees, is_tucker) = (stage.working.trees(), stage.frame == 0);
    let now = &trees[stage.frame];
    let names: &[&str] = if is_tucker { &["A", "D", "C", "G"] } else { &["A", "D", "C", "G", "R"] };
    Scene::new(opened(stage, &now.network, names, None))
        .case(if is_tucker { "Tucker" } else { "hierarchy" })
        .with("bits", now.network.bits())
        .with("errors", stage.count(now.errors, "error"))
        .with("tucker-errors", stage.count(trees[0].errors, "error"))
        .answered(trees[0].network.bits() as f64)
}

pub fn adder(stage: &Stage) -> Scene {
    let (train, [a, b]) = (&stage.lesson().adder, SUMMANDS);
    let places = train.nodes.len();
    let digits =
        Vec::from_iter((0..places).map(|at| (a >> at & 1) << 2 | (b >> at & 1) << 1 | (a + b) >> at & 1));
    // The engine numbers a bond's two components as it likes; 0 + 0 = 0 shows which is which.
    let (taken, idle) = (path(train, &digits), path(train, &vec![0; places]));
    let carry_into = |at: usize| (a % (1 << at) + b % (1 << at)) >> at;
    let line = |at: usize| {
        let bond = taken.get(at).map_or("–".into(), |&own| u8::from(own != idle[at]).to_string());
        let (digit, class) = (digits[at], if at == stage.frame { "lit" } else { "" });
        format!(
            r#"<tr class="{class}"><td>{}</td><td>{} + {} + {} → {}</td><td data-is="carry">{}</td><td data-is="bond">{bond}</td></tr>"#,
            at + 1,
            digit >> 2,
            digit >> 1 & 1,
            carry_into(at),
            digit & 1,
            carry_into(at + 1)
        )
    };
    let headings = ["digit", "digits-added", "true-carry", "bond-says"]
        .map(|key| format!("<th>{}</th>", escaped(&stage.label(key))));
    let lines: String = (0..=stage.frame).map(line).collect();
    Scene::new(network(train, stage.story.numbered("digit", places), &[]))
        .above(format!(r#"<table class="plain"><tr>{}</tr>{lines}</table>"#, headings.concat()))
        .with("a", format!("{a:04b}"))
        .with("b", format!("{b:04b}"))
        .with("sum", format!("{:04b}", a + b))
        .with("bits", train.bits())
        .answered(taken.iter().zip(&idle).filter(|(taken, idle)| taken != idle).count() as f64)
}

/// The component of each bond that a sum passes through, read from the nodes' bits.
fn path(train: &Network, digits: &[usize]) -> Vec<usize> {
    let mut components: Vec<usize> = Vec::new();
    for (node, &digit) in train.nodes.iter().zip(digits).take(digits.len() - 1) {
        let (entered, size) =
            (components.last().copied().unwrap_or(0), node.bits.shape()[node.bits.order() - 1]);
        components.push(
            (0..size).find(|&leaving| node.bits.get((entered * 8 + digit) * size + leaving)).unwrap_or(0),
        );
    }
    components
}

fn diagram(stage: &Stage, drawn: &Network, names: &[&str]) -> String {
    network(drawn, [PERSON, DAY, PLACE].map(|mode| stage.story.mode(mode)), names)
}

/// The diagram, and what is in its nodes. Names go to the nodes by their first modes, and then to the
/// inner ones, the largest first. That order also puts the diagram's modes in theirs.
fn opened(stage: &Stage, network: &Network, names: &[&str], asked: Option<[usize; 3]>) -> String {
    let mut sorted = network.clone();
    sorted.nodes.sort_by_key(|Node { indices, .. }| {
        let first_mode = indices.iter().filter_map(|label| network.mode(label)).min();
        (first_mode.unwrap_or(usize::MAX), std::cmp::Reverse(indices.len()))
    });
    diagram(stage, &sorted, names) + &grids(stage, &sorted, names, asked)
}

/// Each node as a grid, whose key is its name. The cells that bear on the tensor's cell `asked` have that key.
fn grids(stage: &Stage, network: &Network, names: &[&str], asked: Option<[usize; 3]>) -> String {
    let bonds = network.bonds();
    let bond = |label: &str| bonds.iter().position(|own| *own == label);
    let labels = |label: &String| match (network.mode(label), bond(label)) {
        (Some(mode), _) => stage.story.names(mode),
        (_, bond) => {
            let letter = char::from(b'a' + bond.unwrap_or(0) as u8);
            (1..=network.size(label).unwrap_or(0)).map(|value| format!("{letter} = {value}")).collect()
        }
    };
    let grid = |(node, &name): (&Node, &&str)| {
        let mut indices = node.indices.clone();
        indices.sort_by_key(|label| (network.mode(label).is_none(), network.mode(label), bond(label)));
        // An inner node of a train has the bond that it is entered by as its rows.
        if let (3, Some(at @ 1..)) = (indices.len(), indices.iter().position(|label| bond(label).is_some())) {
            indices[..=at].rotate_right(1);
        }
        let bits = node.clone().arranged(&indices).bits;
        let width = bits.len() / bits.shape()[0];
        let cell = &|row: usize, column: usize| {
            let at = row * width + column;
            let bears = |asked: [usize; 3]| {
                indices
                    .iter()
                    .zip(bits.coordinates(at))
                    .all(|(label, own)| network.mode(label).is_none_or(|mode| asked[mode] == own))
            };
            Cell::new(bits.get(at)).is("asked", asked.is_some_and(bears))
        };
        let bands = if indices.len() == 3 { labels(&indices[1]) } else { Vec::new() };
        let columns = Axis { bands, ..labels(&indices[indices.len() - 1]).into() };
        Grid { key: name, caption: name.into(), rows: labels(&indices[0]), columns, cell }.html()
    };
    row(&Vec::from_iter(network.nodes.iter().zip(names).map(grid)))
}
