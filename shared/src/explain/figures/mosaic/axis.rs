//! One side of the mosaic: the order of its lines, and the bands that they are drawn in.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::data::bits::words;
use crate::result::tiling::Tiling;

/// In pixels: the narrowest band, the room that a label needs, and the widest line.
const THINNEST: f64 = 3.0;
pub(super) const LEGIBLE: f64 = 12.0;
const THICKEST: f64 = 34.0;
/// Where lines are many, those in no pattern are narrowed to this share of the side.
const OUTSIDE_SHARE: f64 = 0.15;
const FEW: usize = 50;
/// Of more lines than this, identical ones are drawn once, if that saves a fifth.
pub(super) const UNCOLLAPSED: usize = 24;

/// What the data has in each line of a side.
#[derive(Default)]
pub(super) struct Lines {
    pub degrees: Vec<u32>,
    /// Alike for lines with the same ones. Empty unless all ones were seen.
    pub digests: Vec<u64>,
}

pub(super) struct Axis {
    pub mode: usize,
    /// The mode's indices, sorted. Of identical lines, only the first.
    pub order: Vec<u32>,
    /// For each index, the lines that it stands for.
    pub copies: Vec<u32>,
    pub degrees: Vec<u32>,
    /// The first this many lie in a pattern.
    pub inside: usize,
    pub is_narrowed: bool,
    /// Those in the window. There is at least one.
    pub bands: Vec<Band>,
    pub length: f64,
}

pub(super) struct Band {
    /// Places in the order.
    pub lines: Range<usize>,
    /// In whole pixels.
    pub from: f64,
    pub to: f64,
}

impl Axis {
    pub fn sorted(
        tiling: &Tiling,
        mode: usize,
        Lines { degrees, digests }: Lines,
        precedence: &[u128],
    ) -> Self {
        let (factor, mut firsts, mut copies) =
            (&tiling.blocks.factors[mode], FxHashMap::default(), vec![0; degrees.len()]);
        for (index, digest) in digests.into_iter().enumerate() {
            copies[*firsts.entry((digest, factor.row(index))).or_insert(index)] += 1;
        }
        if copies.len() <= UNCOLLAPSED || firsts.is_empty() || 5 * firsts.len() > 4 * copies.len() {
            copies.fill(1);
        }
        let mut order = Vec::from_iter((0..copies.len() as u32).filter(|&index| copies[index as usize] > 0));
        let patterns = |index: u32| words::positions(factor.row(index as usize));
        order.sort_by_cached_key(|&index| {
            let gray = patterns(index).fold(0, |rank, pattern| rank ^ precedence[pattern]);
            // A few lines keep the file's order, which is often that of dates.
            let degree = if degrees.len() > FEW { degrees[index as usize] } else { 0 };
            (Reverse(gray), patterns(index).next().unwrap_or(usize::MAX), Reverse(degree))
        });
        let inside = order.partition_point(|&index| patterns(index).next().is_some());
        Self { mode, order, copies, degrees, inside, is_narrowed: false, bands: Vec::new(), length: 0.0 }
    }

    /// The pixels at which each line in a pattern has room for its label.
    pub fn legible_length(&self) -> f64 {
        LEGIBLE * (self.order.len() as f64).min(self.inside as f64 / (1.0 - OUTSIDE_SHARE))
    }

    /// Lays the window out in at most `room` pixels.
    pub fn divide(&mut self, window: [f64; 2], room: f64) {
        let (size, inside) = (self.order.len(), self.inside);
        // The share of the whole side that the lines in a pattern take.
        let (natural, wanted) =
            (inside as f64 / size as f64, (inside as f64 * THICKEST / room).min(1.0 - OUTSIDE_SHARE));
        self.is_narrowed = size as f64 * LEGIBLE > room && wanted > natural;
        let share = if self.is_narrowed { wanted } else { natural };
        let line_at = |along: f64| match along.clamp(0.0, 1.0) {
            along if along < share || inside == size => along / share * inside as f64,
            along => inside as f64 + (along - share) / (1.0 - share) * (size - inside) as f64,
        };
        let along = |line: usize| match line {
            line if line <= inside => share * line as f64 / inside.max(1) as f64,
            line => share + (1.0 - share) * (line - inside) as f64 / (size - inside) as f64,
        };
        let first = (line_at(window[0]).round() as usize).min(size - 1);
        let end = (line_at(window[1]).round() as usize).clamp(first + 1, size);
        self.length = room.min((end - first) as f64 * THICKEST).floor();
        let pixel =
            |line: usize| (self.length * (along(line) - along(first)) / (along(end) - along(first))).round();
        let split = inside.clamp(first, end);
        for part in [first..split, split..end].into_iter().filter(|part| !part.is_empty()) {
            let count = (((pixel(part.end) - pixel(part.start)) / THINNEST) as usize).clamp(1, part.len());
            let edge = |band: usize| part.start + (band as u64 * part.len() as u64 / count as u64) as usize;
            let band = |band: usize| Band {
                lines: edge(band)..edge(band + 1),
                from: pixel(edge(band)),
                to: pixel(edge(band + 1)),
            };
            self.bands.extend((0..count).map(band));
        }
    }

    pub fn band_of_each_index(&self) -> Vec<Option<u16>> {
        let mut bands = vec![None; self.copies.len()];
        for (number, band) in (0..).zip(&self.bands) {
            self.order[band.lines.clone()].iter().for_each(|&index| bands[index as usize] = Some(number));
        }
        bands
    }

    /// The mode's lines at these places in the order.
    pub fn count(&self, places: Range<usize>) -> usize {
        self.order[places].iter().map(|&index| self.copies[index as usize] as usize).sum()
    }

    pub fn is_collapsed(&self) -> bool {
        self.order.len() < self.copies.len()
    }

    /// The index that stands for a band.
    pub fn middle(&self, band: &Band) -> usize {
        self.order[band.lines.start.midpoint(band.lines.end - 1)] as usize
    }
}

/// For each pattern, the bits that it flips in a line's place in the reflected Gray code of its patterns.
/// Sorted so, the two first patterns are in one piece each, and a later one is broken only by earlier ones
/// that it overlaps. First come the focus, and then those that are large and deep in the hidden modes,
/// since they carry the most ink.
pub(super) fn precedence(tiling: &Tiling, shown: [usize; 2], focus: Option<usize>) -> Vec<u128> {
    let ink = |pattern: usize| {
        let volume = tiling.blocks.volume(pattern);
        let depth =
            shown.iter().fold(volume, |depth, &mode| depth / tiling.sides(pattern)[mode].len().max(1) as u64);
        u128::from(volume) * u128::from(depth)
    };
    let (mut patterns, lines) = (Vec::from_iter(0..tiling.len()), tiling.first_line());
    patterns.sort_by_key(|&pattern| (focus != Some(pattern), pattern >= lines, Reverse(ink(pattern))));
    let mut flips = vec![0; tiling.len()];
    (0..u128::BITS).zip(patterns).for_each(|(place, pattern)| flips[pattern] = u128::MAX >> place);
    flips
}
