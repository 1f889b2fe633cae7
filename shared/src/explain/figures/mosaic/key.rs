//! Which colour is which pattern: the numbers on the tiles, and the key below them.

use super::margins::PADDING;
use super::{Mosaic, OPACITIES};
use crate::explain::figures::lettering::{fitted, text, width, wrapped};
use crate::explain::figures::theme::{BADGE, GREY, INK, MUTED, NUMBERED, badge, pattern_colour};

const SIZE: f64 = 11.0;
const LINE: f64 = 22.0;
const NAME_WIDTH: f64 = 200.0;
const MOST_STEMS: usize = 8;

/// Tiles of one pattern that touch: their area, and their middles.
#[derive(Clone, Default)]
struct Piece {
    area: f64,
    spots: Vec<[f64; 2]>,
}

impl Mosaic<'_> {
    /// Each pattern's number, as near to the middle of its largest piece as the others leave room for.
    pub(super) fn badges(&self) -> String {
        let distance = |a: &[f64; 2], b: &[f64; 2]| libm::hypot(a[0] - b[0], a[1] - b[1]);
        let (mut taken, mut badges) = (Vec::new(), String::new());
        for (pattern, Piece { spots, .. }) in self.largest_pieces() {
            let middle =
                [0, 1].map(|side| spots.iter().map(|spot| spot[side]).sum::<f64>() / spots.len() as f64);
            let free =
                spots.iter().filter(|spot| taken.iter().all(|other| distance(spot, other) > 2.2 * BADGE));
            if let Some(&spot) = free.min_by(|a, b| distance(a, &middle).total_cmp(&distance(b, &middle))) {
                taken.push(spot);
                badges += &badge(
                    pattern,
                    &self.numbers,
                    [0, 1].map(|side| spot[side].clamp(BADGE, self.axes[1 - side].length - BADGE)),
                );
            }
        }
        badges
    }

    fn largest_pieces(&self) -> std::collections::BTreeMap<usize, Piece> {
        let ([rows, columns], mut largest) = (&self.axes, std::collections::BTreeMap::<usize, Piece>::new());
        let is_numbered = |&pattern: &usize| self.focus.map_or(pattern < NUMBERED, |focus| focus == pattern);
        let mut unseen = Vec::from_iter(self.tiles.iter().map(|tile| (*tile)?.pattern.filter(is_numbered)));
        let across = columns.bands.len();
        for start in 0..unseen.len() {
            let Some(pattern) = unseen[start].take() else { continue };
            let (mut piece, mut open) = (Piece::default(), vec![start]);
            while let Some(at) = open.pop() {
                let [column, row] = [&columns.bands[at % across], &rows.bands[at / across]];
                piece.area += (column.to - column.from) * (row.to - row.from);
                piece.spots.push([column, row].map(|band| band.from.midpoint(band.to)));
                let beside = [(at % across > 0).then(|| at - 1), ((at + 1) % across > 0).then_some(at + 1)];
                for next in beside.into_iter().chain([at.checked_sub(across), Some(at + across)]).flatten() {
                    let own = unseen.get_mut(next).and_then(|tile| tile.take_if(|other| *other == pattern));
                    open.extend(own.map(|_| next));
                }
            }
            let best = largest.entry(pattern).or_default();
            if piece.area > best.area {
                *best = piece;
            }
        }
        largest
    }

    /// The key, and where it ends.
    pub(super) fn key(&self, top: f64, room: f64) -> (String, f64) {
        let (mut svg, mut x, mut y) = (String::new(), PADDING, top + LINE / 2.0);
        let mut entry = |sign: &dyn Fn([f64; 2]) -> String, words: &str| {
            let words = fitted(words, NAME_WIDTH.min(room - 5.0 * BADGE), SIZE);
            let length = 2.0 * BADGE + 4.0 + width(&words, SIZE);
            if x > PADDING && x + length > room {
                (x, y) = (PADDING, y + LINE);
            }
            svg += &(sign([x + BADGE, y])
                + &text([x + 2.0 * BADGE + 4.0, y + 4.0], SIZE, &format!(r#"fill="{INK}""#), &words));
            x += length + 14.0;
        };
        self.names
            .iter()
            .enumerate()
            .for_each(|(pattern, name)| entry(&|at| badge(pattern, &self.numbers, at), name));
        let inks = [
            (pattern_colour(0), 1.0, "a one in a pattern"),
            (pattern_colour(0), OPACITIES[0], "claimed, but no one"),
            (GREY, 1.0, "a one in no pattern"),
        ];
        for (colour, opacity, words) in inks.into_iter().filter(|_| self.has_data && !self.tiling.is_empty())
        {
            let square = |[x, y]: [f64; 2]| {
                format!(
                    r#"<rect x="{}" y="{}" width="12" height="12" fill="{colour}" fill-opacity="{opacity}"/>"#,
                    x - 6.0,
                    y - 6.0
                )
            };
            entry(&square, words);
        }
        let stems = self.axes.iter().filter_map(|axis| self.stems.get(axis.mode)).flatten().take(MOST_STEMS);
        for (nth, stem) in stems.enumerate() {
            let words = format!("{} “{stem}”", if nth == 0 { "The labels leave out" } else { "and" });
            for line in wrapped(&words, room - 2.0 * PADDING, SIZE, 3) {
                y += 1.4 * SIZE;
                svg += &text([PADDING, y + 10.0], SIZE, &format!(r#"fill="{MUTED}""#), &line);
            }
        }
        (svg, (y + LINE / 2.0 + PADDING).ceil())
    }
}
