//! A chip with one call's problems on it. Each qubit is the segment that it is on the real chip.

use super::theme::{BADGE, GREY, INK, PALETTE, RULE, badge, pattern_colour, svg};
use crate::columns::qpu::{ChipPicture, Lattice, Segment};
use crate::data::text::counted;

const SIDE: f64 = 768.0;
/// The colours that tell neighbouring problems apart; vermilion is kept for breaks.
const PROBLEM_COLOURS: [&str; 4] = [PALETTE[0], PALETTE[2], PALETTE[5], PALETTE[3]];
/// A chain is shown as breaking if it did so in at least this share of the reads.
const OFTEN: f64 = 0.05;

/// A longer chain gets no dots, which take time by the square of its length.
const MAX_DOTTED: usize = 64;

pub fn chip(picture: &ChipPicture) -> String {
    ChipView::default().draw(picture)
}

/// What is shown of a chip.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChipView {
    /// Where a square begins and ends, down and across, from 0 to 1.
    pub window: [[f64; 2]; 2],
    /// The one that is singled out. Each of its chains then has a colour and a number.
    pub problem: Option<usize>,
}

impl Default for ChipView {
    fn default() -> Self {
        Self { window: [[0.0, 1.0]; 2], problem: None }
    }
}

impl ChipView {
    /// Singles a problem out, and closes in on it.
    pub fn of_problem(picture: &ChipPicture, problem: usize) -> Self {
        let qubits = picture.problems.get(problem).into_iter().flatten().flatten();
        let points = Vec::from_iter(qubits.filter_map(|&qubit| ends(picture.lattice, qubit)).flatten());
        let extents = [0, 1].map(|side| {
            points.iter().fold([1.0, 0.0], |[from, to], point| [point[side].min(from), point[side].max(to)])
        });
        let size = extents.iter().fold(0.05, |size, [from, to]| (1.4 * (to - from)).max(size)).min(1.0);
        let around = |[from, to]: [f64; 2]| {
            [0.0, size].map(|end| ((from + to - size) / 2.0).clamp(0.0, 1.0 - size) + end)
        };
        Self { window: extents.map(around), problem: Some(problem) }
    }

    /// The problem that is nearest to a place in the drawing, down and across from 0 to 1.
    pub fn problem_at(&self, picture: &ChipPicture, place: [f64; 2]) -> Option<usize> {
        let mut nearest = (f64::INFINITY, None);
        for (problem, chains) in picture.problems.iter().enumerate() {
            for [from, to] in chains.iter().flatten().filter_map(|&qubit| self.drawn(picture.lattice, qubit))
            {
                let gap = |side: usize| {
                    (from[side] - SIDE * place[side]).max(SIDE * place[side] - to[side]).max(0.0)
                };
                if gap(0) + gap(1) < nearest.0 {
                    nearest = (gap(0) + gap(1), Some(problem));
                }
            }
        }
        nearest.1
    }

    /// A sentence for each chain of the problem that is singled out.
    pub fn chains(&self, picture: &ChipPicture) -> Vec<String> {
        let Some((problem, chains)) = self.problem.and_then(|at| Some((at, picture.problems.get(at)?)))
        else {
            return Vec::new();
        };
        let sentence = |(number, chain): (usize, &Vec<usize>)| match chain.len() {
            1 => "1 qubit, which cannot break".into(),
            qubits => format!(
                "{qubits} qubits, broken in {} of {}",
                breaks(picture, problem, number),
                counted(picture.reads as u64, "read")
            ),
        };
        chains.iter().enumerate().map(sentence).collect()
    }

    pub fn draw(&self, picture: &ChipPicture) -> String {
        let lattice = picture.lattice;
        let track = SIDE / lattice.tracks() as f64 / (self.window[0][1] - self.window[0][0]);
        let stroke = |lines: String, colour: &str, width: f64, extra: &str| match lines.is_empty() {
            true => lines,
            false => format!(
                r#"<path d="{lines}" fill="none" stroke="{colour}" stroke-width="{:.1}"{extra}/>"#,
                width * track
            ),
        };
        let path = |qubits: &mut dyn Iterator<Item = usize>, colour: &str, width: f64, extra: &str| {
            let line = |[[top, left], [bottom, right]]: [[f64; 2]; 2]| {
                format!("M{left:.1} {top:.1}L{right:.1} {bottom:.1}")
            };
            stroke(
                qubits.filter_map(|qubit| self.drawn(lattice, qubit)).map(line).collect(),
                colour,
                width,
                extra,
            )
        };
        let mut body = path(&mut (0..lattice.indices()), RULE, 0.2, "");
        body += &path(&mut picture.dead_qubits.iter().copied(), INK, 0.3, r#" stroke-dasharray="2 3""#);
        let (mut dots, mut singled, mut badges) = (String::new(), String::new(), String::new());
        for (problem, chains) in picture.problems.iter().enumerate() {
            let of = |is_broken: bool| {
                let is_wanted = move |&(chain, _): &(usize, _)| {
                    is_broken == (breaks(picture, problem, chain) as f64 >= OFTEN * picture.reads as f64)
                };
                chains.iter().enumerate().filter(is_wanted).flat_map(|(_, chain)| chain).copied()
            };
            match self.problem {
                None => {
                    body += &path(&mut of(false), PROBLEM_COLOURS[problem % PROBLEM_COLOURS.len()], 0.35, "");
                    body += &path(&mut of(true), PALETTE[4], 0.65, "");
                }
                Some(other) if other != problem => {
                    body += &path(&mut chains.iter().flatten().copied(), GREY, 0.2, r#" opacity="0.5""#);
                    continue;
                }
                Some(_) => {
                    for (number, chain) in chains.iter().enumerate() {
                        singled += &path(&mut chain.iter().copied(), pattern_colour(number), 0.55, "");
                        // At either end in turn, since a problem's qubits often lie side by side.
                        let end =
                            chain.first().and_then(|&qubit| Some(self.drawn(lattice, qubit)?[number % 2]));
                        badges.extend(end.map(|end| {
                            badge(
                                number,
                                &[],
                                [end[1], end[0]].map(|at| at.clamp(2.0 * BADGE, SIDE - 2.0 * BADGE) / 2.0),
                            )
                        }));
                    }
                }
            }
            for crossing in chains.iter().flat_map(|chain| crossings(lattice, chain)) {
                let [down, across] = self.placed(crossing);
                dots += &format!("M{across:.1} {down:.1}h0");
            }
        }
        body += &(singled + &stroke(dots, INK, 0.6, r#" stroke-linecap="round""#));
        // The page shows it at about half its size.
        body += &format!(r#"<g transform="scale(2)">{badges}</g>"#);
        let title = format!("A {} chip with {} problems on it", lattice.chip, picture.problems.len());
        svg(SIDE, SIDE, "img", &title, &body)
    }

    fn placed(&self, point: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|side| {
            SIDE * (point[side] - self.window[side][0]) / (self.window[side][1] - self.window[side][0])
        })
    }

    /// A qubit's ends in the drawing, unless it is out of view.
    fn drawn(&self, lattice: Lattice, qubit: usize) -> Option<[[f64; 2]; 2]> {
        let [from, to] = ends(lattice, qubit)?.map(|end| self.placed(end));
        (0..2).all(|side| from[side] <= SIDE && to[side] >= 0.0).then_some([from, to])
    }
}

fn breaks(picture: &ChipPicture, problem: usize, chain: usize) -> u64 {
    picture.breaks.get(problem).and_then(|breaks| breaks.get(chain)).copied().unwrap_or(0)
}

/// Each down and across the chip, from 0 to 1.
fn ends(lattice: Lattice, qubit: usize) -> Option<[[f64; 2]; 2]> {
    let Segment { orientation, track, start, end } = lattice.segment(qubit)?;
    Some([start as f64 + 0.15, end as f64 - 0.15].map(|along| {
        let mut point = [track as f64 + 0.5; 2];
        point[usize::from(orientation != 0)] = along;
        point.map(|at| at / lattice.tracks() as f64)
    }))
}

/// Where two qubits of a chain cross, likewise.
fn crossings(lattice: Lattice, chain: &[usize]) -> Vec<[f64; 2]> {
    let segments =
        || chain.iter().filter(|_| chain.len() <= MAX_DOTTED).filter_map(|&qubit| lattice.segment(qubit));
    let mut crossings = Vec::new();
    for down in segments().filter(|segment| segment.orientation == 0) {
        for across in segments().filter(|segment| segment.orientation == 1) {
            if (down.start..down.end).contains(&across.track)
                && (across.start..across.end).contains(&down.track)
            {
                crossings.push(
                    [across.track, down.track].map(|track| (track as f64 + 0.5) / lattice.tracks() as f64),
                );
            }
        }
    }
    crossings
}
