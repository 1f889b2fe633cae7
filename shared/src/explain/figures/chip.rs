//! A chip with one call's problems on it. Each qubit is the segment that it is on the real chip.

use super::theme::{INK, PALETTE, RULE, svg};
use crate::columns::qpu::{ChipPicture, Segment};

const SIDE: f64 = 768.0;
/// The colours that tell neighbouring problems apart; vermilion is kept for breaks.
const PROBLEM_COLOURS: [&str; 4] = [PALETTE[0], PALETTE[2], PALETTE[5], PALETTE[3]];
/// A chain is shown as breaking if it did so in at least this share of the reads.
const OFTEN: f64 = 0.05;

pub fn chip(picture: &ChipPicture) -> String {
    let lattice = picture.lattice;
    let scale = SIDE / lattice.tracks() as f64;
    let line = |qubit: usize| {
        let Segment { orientation, track, start, end } = lattice.segment(qubit)?;
        let (across, from, length) = (
            (track as f64 + 0.5) * scale,
            (start as f64 + 0.15) * scale,
            ((end - start) as f64 - 0.3) * scale,
        );
        Some(if orientation == 0 {
            format!("M{across:.1} {from:.1}v{length:.1}")
        } else {
            format!("M{from:.1} {across:.1}h{length:.1}")
        })
    };
    let path = |qubits: &mut dyn Iterator<Item = usize>, colour: &str, width: f64, extra: &str| {
        format!(
            r#"<path d="{}" fill="none" stroke="{colour}" stroke-width="{:.1}"{extra}/>"#,
            qubits.filter_map(line).collect::<String>(),
            width * scale
        )
    };
    let mut body = path(&mut (0..lattice.indices()), RULE, 0.2, "");
    body += &path(&mut picture.dead_qubits.iter().copied(), INK, 0.3, r#" stroke-dasharray="2 3""#);
    let mut joints = String::new();
    for (index, chains) in picture.problems.iter().enumerate() {
        let colour = PROBLEM_COLOURS[index % PROBLEM_COLOURS.len()];
        let breaks = |chain: usize| {
            picture
                .breaks
                .get(index)
                .and_then(|breaks| breaks.get(chain))
                .is_some_and(|&breaks| breaks as f64 >= OFTEN * picture.reads as f64)
        };
        for (broken, colour, width) in [(false, colour, 0.35), (true, PALETTE[4], 0.65)] {
            let mut qubits = chains
                .iter()
                .enumerate()
                .filter(|&(chain, _)| breaks(chain) == broken)
                .flat_map(|(_, chain)| chain)
                .copied()
                .peekable();
            if qubits.peek().is_some() {
                body += &path(&mut qubits, colour, width, "");
            }
        }
        // A dot where two qubits of one chain cross.
        for chain in chains.iter().filter(|chain| chain.len() <= 64) {
            let segments = |orientation| {
                chain
                    .iter()
                    .filter_map(|&qubit| lattice.segment(qubit))
                    .filter(move |segment| segment.orientation == orientation)
            };
            for (down, across) in segments(0).flat_map(|down| segments(1).map(move |across| (down, across))) {
                if (down.start..down.end).contains(&across.track)
                    && (across.start..across.end).contains(&down.track)
                {
                    joints += &format!(
                        "M{:.1} {:.1}h0",
                        (down.track as f64 + 0.5) * scale,
                        (across.track as f64 + 0.5) * scale
                    );
                }
            }
        }
    }
    body += &format!(
        r#"<path d="{joints}" stroke="{INK}" stroke-linecap="round" stroke-width="{:.1}"/>"#,
        0.6 * scale
    );
    svg(
        SIDE,
        SIDE,
        "img",
        &format!("A {} chip with {} problems on it", lattice.chip, picture.problems.len()),
        &body,
    )
}
