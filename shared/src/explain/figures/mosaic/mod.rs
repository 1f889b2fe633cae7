//! The sorted matrix: the data sorted so that its patterns show as blocks, and summed over all modes but two.
//!
//! However large the data, the picture has a bounded number of tiles, each standing for a band of
//! rows and a band of columns.

mod axis;
mod key;
mod margins;
mod pixels;
mod svg;

use axis::{Axis, Lines};
use serde::{Deserialize, Serialize};
pub use svg::Drawing;

use super::theme::{COLOURS, GREY, NUMBERED, pattern_colour};
use crate::data::Mode;
use crate::data::bits::words;
use crate::data::sparse::{Tensor, coordinates, position};
use crate::explain::story::Story;
use crate::result::tiling::Tiling;

/// How strongly a tile is inked: by a pattern that has no one there, and then by ever more ones.
const OPACITIES: [f64; 5] = [0.14, 0.36, 0.56, 0.78, 1.0];
const STRETCH: f64 = 1.35;
/// Of more ones than this, evenly spaced ones stand for the rest.
const MAX_ONES: u64 = 1 << 24;
/// Likewise, if finding their patterns would read more words than this.
const MAX_WORDS: u64 = 1 << 29;

/// What to show.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct View {
    /// Those of the rows and of the columns. By default, the two in which the patterns differ most.
    pub modes: Option<[usize; 2]>,
    /// For the rows and the columns, the part of the sorted lines, from 0 to 1.
    pub window: [[f64; 2]; 2],
    /// A pattern to keep in one piece, with the others dimmed.
    pub focus: Option<usize>,
    /// The width of the whole figure, and about the most height of its cells, in pixels.
    pub size: [f64; 2],
}

impl Default for View {
    fn default() -> Self {
        Self { modes: None, window: [[0.0, 1.0]; 2], focus: None, size: [900.0, 640.0] }
    }
}

pub struct Mosaic<'a> {
    tiling: &'a Tiling,
    modes: &'a [Mode],
    /// The rows, and the columns.
    axes: [Axis; 2],
    /// Row by row.
    tiles: Vec<Option<Tile>>,
    focus: Option<usize>,
    has_data: bool,
    /// The ones for each pair of a row and a column at which a tile is fully inked.
    full: f64,
    /// The room for the rows' labels.
    margin: f64,
    /// The whole figure's.
    width: f64,
    /// What the key calls the first patterns, and the stems of each mode's labels.
    names: Vec<String>,
    numbers: Vec<usize>,
    stems: Vec<Vec<String>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Tile {
    pattern: Option<usize>,
    /// A place among the [`OPACITIES`].
    level: usize,
}

/// The ones of a tile, and the pattern that most of them lie in, by Boyer and Moore's vote.
#[derive(Clone, Copy, Default)]
struct Poll {
    ones: u32,
    explained: u32,
    leader: usize,
    lead: u32,
}

impl<'a> Mosaic<'a> {
    /// Without the data, it shows what the patterns claim.
    pub fn new(tiling: &'a Tiling, modes: &'a [Mode], data: Option<&Tensor>, view: &View) -> Self {
        let is_pair = |&[a, b]: &[usize; 2]| a != b && a.max(b) < modes.len();
        let shown = view.modes.filter(is_pair).unwrap_or_else(|| telling_modes(tiling, modes));
        let focus = view.focus.filter(|&pattern| pattern < tiling.len());
        let [width, height] = view.size.map(|pixels| pixels.clamp(200.0, 2000.0));
        let mut lines = lines(data, shown, tiling);
        let margin = margins::row_margin(&modes[shown[0]], tiling.blocks.shape[shown[0]], width);
        let precedence = axis::precedence(tiling, shown, focus);
        let [mut rows, mut columns] = [0, 1]
            .map(|side| Axis::sorted(tiling, shown[side], std::mem::take(&mut lines[side]), &precedence));
        // A page can scroll, so the rows take a little more room if that lets each have its label.
        let legible = rows.legible_length();
        rows.divide(view.window[0], if legible <= STRETCH * height { height.max(legible) } else { height });
        columns.divide(view.window[1], width - margin - margins::PADDING);
        let axes = [rows, columns];
        let mut mosaic = Self {
            tiling,
            modes,
            axes,
            tiles: Vec::new(),
            focus,
            has_data: data.is_some(),
            full: 1.0,
            margin,
            width,
            names: Vec::new(),
            numbers: Vec::new(),
            stems: Vec::new(),
        };
        (mosaic.tiles, mosaic.full) = mosaic.ink(&data.map(|data| mosaic.poll(data)).unwrap_or_default());
        mosaic
    }

    pub fn of(story: &'a Story, view: &View) -> Self {
        Self {
            numbers: story.numbers(),
            names: (0..story.tiling.len().min(NUMBERED))
                .map(|pattern| story.name_or_items(pattern))
                .collect(),
            stems: story.stems.iter().map(|stems| stems.texts.clone()).collect(),
            ..Self::new(story.tiling, &story.shown, story.tensor(), view)
        }
    }

    /// The pattern that a cell is drawn in, of those that hold it.
    fn foremost(&self, patterns: &[u64]) -> Option<usize> {
        self.focus.filter(|&focus| words::get(patterns, focus)).or_else(|| words::positions(patterns).next())
    }

    fn poll(&self, data: &Tensor) -> Vec<Poll> {
        let ([rows, columns], blocks) = (&self.axes, &self.tiling.blocks);
        let [row_of, column_of] = self.axes.each_ref().map(Axis::band_of_each_index);
        let mut polls = vec![Poll::default(); rows.bands.len() * columns.bands.len()];
        let mut patterns = vec![0; blocks.factors[0].stride()];
        each_one(data, self.tiling, |cell| {
            let (Some(row), Some(column)) = (row_of[cell[rows.mode]], column_of[cell[columns.mode]]) else {
                return;
            };
            let poll = &mut polls[usize::from(row) * columns.bands.len() + usize::from(column)];
            blocks.read_pattern(cell, &mut patterns);
            poll.ones += 1;
            if let Some(pattern) = self.foremost(&patterns) {
                poll.explained += 1;
                poll.leader =
                    if poll.lead == 0 || self.focus == Some(pattern) { pattern } else { poll.leader };
                poll.lead = if poll.leader == pattern { poll.lead + 1 } else { poll.lead - 1 };
            }
        });
        polls
    }

    fn ink(&self, polls: &[Poll]) -> (Vec<Option<Tile>>, f64) {
        let [rows, columns] = &self.axes;
        let bands =
            || rows.bands.iter().flat_map(|row| columns.bands.iter().map(move |column| [row, column]));
        let density = |(poll, [row, column]): (&Poll, [&axis::Band; 2])| {
            f64::from(poll.ones) / (row.lines.len() as f64 * column.lines.len() as f64)
        };
        let densities = Vec::from_iter(polls.iter().zip(bands()).map(density));
        // Sparse data would be invisible on an absolute scale, so full ink is what its fuller tiles reach.
        let mut filled = Vec::from_iter(densities.iter().copied().filter(|&density| density > 0.0));
        filled.sort_by(f64::total_cmp);
        let (full, top) = (filled.get(filled.len() * 9 / 10).copied().unwrap_or(1.0), OPACITIES.len() - 1);
        let factors = &self.tiling.blocks.factors;
        let mut patterns = vec![0; factors[0].stride()];
        let tile = |(at, [row, column]): (usize, [&axis::Band; 2])| match polls.get(at) {
            Some(poll) if poll.ones > 0 => Some(Tile {
                pattern: (2 * poll.explained >= poll.ones).then_some(poll.leader),
                level: ((top as f64 * (densities[at] / full).sqrt()).round() as usize).clamp(1, top),
            }),
            _ => {
                let sides = factors[rows.mode]
                    .row(rows.middle(row))
                    .iter()
                    .zip(factors[columns.mode].row(columns.middle(column)));
                patterns.iter_mut().zip(sides).for_each(|(both, (row, column))| *both = row & column);
                Some(Tile {
                    pattern: Some(self.foremost(&patterns)?),
                    level: if self.has_data { 0 } else { top },
                })
            }
        };
        (bands().enumerate().map(tile).collect(), full)
    }
}

impl Tile {
    fn colour(self) -> &'static str {
        self.pattern.map_or(GREY, pattern_colour)
    }
}

fn each_one(data: &Tensor, tiling: &Tiling, mut visit: impl FnMut(&[usize])) {
    let mut cell = vec![0; data.shape().len()];
    for at in data.ones().step_by(step(data, tiling)) {
        coordinates(at, data.shape(), &mut cell);
        visit(&cell);
    }
}

/// An odd one, so that it does not fall in with the size of a mode.
fn step(data: &Tensor, tiling: &Tiling) -> usize {
    data.count_ones().div_ceil(MAX_ONES.min(MAX_WORDS / tiling.blocks.words_per_cell())) as usize | 1
}

fn lines(data: Option<&Tensor>, modes: [usize; 2], tiling: &Tiling) -> [Lines; 2] {
    let (shape, is_whole) = (&tiling.blocks.shape, data.is_some_and(|data| step(data, tiling) == 1));
    let mut lines = modes.map(|mode| Lines {
        degrees: vec![0; shape[mode]],
        digests: vec![0; if is_whole { shape[mode] } else { 0 }],
    });
    let mut count = |cell: &[usize]| {
        for (Lines { degrees, digests }, mode) in lines.iter_mut().zip(modes) {
            degrees[cell[mode]] += 1;
            if let Some(digest) = digests.get_mut(cell[mode]) {
                let rest =
                    position((0..cell.len()).map(|other| if other == mode { 0 } else { cell[other] }), shape);
                *digest = (*digest ^ (rest + 1)).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
            }
        }
    };
    data.into_iter().for_each(|data| each_one(data, tiling, &mut count));
    lines
}

/// The two modes of which the patterns take the smallest parts. The shorter one makes the rows, since
/// only there can its labels lie flat.
fn telling_modes(tiling: &Tiling, modes: &[Mode]) -> [usize; 2] {
    let shape = &tiling.blocks.shape;
    let merit = |mode: usize| {
        let size = shape[mode] as f64;
        let share = |pattern: usize| tiling.sides(pattern)[mode].len() as f64 / size;
        let shares: f64 = (0..tiling.len().min(COLOURS.len())).map(share).sum();
        let mean = (shares + 0.5) / (tiling.len().min(COLOURS.len()) + 1) as f64;
        (1.0 - mean) * libm::log(size.min(200.0))
    };
    let mut ranked = Vec::from_iter(0..modes.len());
    ranked.sort_by(|&a, &b| merit(b).total_cmp(&merit(a)));
    let [first, second] = [ranked[0].min(ranked[1]), ranked[0].max(ranked[1])];
    if shape[first] > 2 * shape[second] && shape[first] > 50 { [second, first] } else { [first, second] }
}
