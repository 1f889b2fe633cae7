//! Scenes of whole networks.

use shared::figures::diagram;
use shared::formats::Mode;
use shared::lesson::Lesson;
use shared::network::Network;
use shared::text::{counted, grouped};

use super::drawing::{formula, picture};

/// The sum that is followed along the adder. It carries, stops carrying, and carries again.
const SUMMANDS: [usize; 2] = [0b0101, 0b0101];

fn named(names: impl Iterator<Item = String>) -> Vec<Mode> {
    names.map(|name| Mode { name, labels: None }).collect()
}

pub fn splits(lesson: &Lesson, frame: usize) -> String {
    let (network, errors) = &lesson.splits[frame];
    let equation = [
        "X<sub>ijk</sub>",
        "X<sub>ijk</sub> ≈ ⋁<sub>a</sub> A<sub>ia</sub> ∧ Y<sub>ajk</sub>",
        "X<sub>ijk</sub> ≈ ⋁<sub>a,b</sub> A<sub>ia</sub> ∧ G<sub>ajb</sub> ∧ C<sub>bk</sub>",
    ][frame.min(2)];
    let note = if frame == 2 {
        "<br>So small a tensor saves nothing, but a train of ten such modes takes 312 bits for a million cells."
    } else {
        ""
    };
    picture(&diagram(network, &named(["i", "j", "k"].map(String::from).into_iter())))
        + &formula(format!(
            "{equation}: {}, {}{note}",
            counted(network.bits(), "bit"),
            counted(*errors, "error")
        ))
}

/// The component of each bond that the sum passes through, read from the nodes' bits.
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

pub fn adder(lesson: &Lesson, frame: usize) -> String {
    let (train, [a, b]) = (&lesson.adder, SUMMANDS);
    let places = train.nodes.len();
    let digits: Vec<usize> = (0..places)
        .map(|place| (a >> place & 1) << 2 | (b >> place & 1) << 1 | (a + b) >> place & 1)
        .collect();
    // The engine numbers a bond's two components as it likes; 0 + 0 = 0 shows which is which.
    let (taken, idle) = (path(train, &digits), path(train, &vec![0; places]));
    let row = |place: usize| {
        let bond = taken
            .get(place)
            .map_or("–".into(), |&component| u8::from(component != idle[place]).to_string());
        let low = (2 << place) - 1;
        let (class, digit, carry) =
            (if place == frame { "lit" } else { "" }, digits[place], ((a & low) + (b & low)) >> (place + 1));
        format!(
            r#"<tr class="{class}"><td>{}</td><td>{} + {} → {}</td><td>{bond}</td><td>{carry}</td></tr>"#,
            place + 1,
            digit >> 2,
            digit >> 1 & 1,
            digit & 1
        )
    };
    let rows: String = (0..=frame).map(row).collect();
    picture(&diagram(train, &named((1..=places).map(|place| format!("digit {place}")))))
        + &formula(format!(
            "{a:04b} + {b:04b} = {:04b}, from the lowest digit up; the train has {} for 4,096 cells",
            a + b,
            counted(train.bits(), "bit")
        ))
        + &format!(
            r#"<table class="plain"><tr><th>Digit</th><th>a + b → s</th><th>The bond says</th><th>The true carry</th></tr>{rows}</table>"#
        )
}

pub fn verdict(_lesson: &Lesson, frame: usize) -> String {
    let rank = frame as u32 + 2;
    let variables = 2u64.pow(rank.div_ceil(2)) + 2u64.pow(rank / 2) - 2;
    formula(format!(
        "rank r = {rank}<br>enumeration: r·2<sup>r-1</sup> = {} additions<br>QUBO: 2<sup>⌈r/2⌉</sup> + 2<sup>⌊r/2⌋</sup> - 2 = {} variables, where the best chips hold a clique of about 180",
        grouped(u64::from(rank) << (rank - 1)),
        grouped(variables)
    ))
}
