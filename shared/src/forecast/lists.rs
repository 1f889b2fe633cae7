//! The cells that are worth a look: those that should be ones and are not, and the reverse.

use serde::{Deserialize, Serialize};

use super::draw::{BLOCKS, Draw};
use super::{CHANCES, FEWEST_DRAWS, Forecast};
use crate::data::blocks::{each_cell, volume};
use crate::data::limits;
use crate::data::sparse::{coordinates, position};

/// A larger tensor is not searched whole: this many cells are taken from each promising place.
const CANDIDATES: u64 = 1 << 21;
/// For each place on a list, this many cells get a second look by more networks.
const SHORTLIST: usize = 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Guess {
    /// One for each mode.
    pub labels: Vec<String>,
    /// In the data; `None` if it is missing.
    pub value: Option<bool>,
    pub score: f64,
}

impl Guess {
    /// Its labels and then its value, as a table has them before the score.
    pub fn columns(&self) -> Vec<String> {
        let value = self.value.map_or("missing", |one| if one { "1" } else { "0" });
        self.labels.iter().cloned().chain([value.to_owned()]).collect()
    }
}

impl Forecast<'_> {
    /// The cells that a CSV of the likeliest is meant to have.
    pub const LISTED: usize = 10_000;

    /// The missing cells and zeros with the highest scores.
    pub fn likeliest(&self, count: usize) -> Vec<Guess> {
        let (tensor, pairs) = (&self.data.tensor, self.pairs_without_diagonal());
        let mut cell = vec![0; tensor.shape().len()];
        let mut candidates = self.candidates();
        candidates.retain(|&at| {
            coordinates(at, tensor.shape(), &mut cell);
            tensor.get(at) != Some(true) && pairs.iter().all(|&[a, b]| cell[a] != cell[b])
        });
        self.ranked(candidates, count, |score| -score)
    }

    /// The ones with the lowest scores.
    pub fn most_surprising(&self, count: usize) -> Vec<Guess> {
        self.ranked(self.data.tensor.ones().collect(), count, |score| score)
    }

    /// The cells with the lowest `key` of their scores.
    fn ranked(&self, mut cells: Vec<u64>, count: usize, key: fn(f64) -> f64) -> Vec<Guess> {
        let mut scored = Vec::new();
        for (is_final, kept) in [(false, count.saturating_mul(SHORTLIST)), (true, count)] {
            let score =
                self.scorer(if is_final { CHANCES / cells.len().max(1) as u64 } else { FEWEST_DRAWS });
            scored = Vec::from_iter(cells.iter().map(|&at| (score(at), at)));
            scored.sort_by(|a, b| key(a.0).total_cmp(&key(b.0)));
            scored.truncate(kept);
            cells = scored.iter().map(|&(_, at)| at).collect();
        }
        let (tensor, mut cell) = (&self.data.tensor, vec![0; self.data.modes.len()]);
        let guess = |(score, at): (f64, u64)| {
            coordinates(at, tensor.shape(), &mut cell);
            let labels = self.data.modes.iter().zip(&cell).map(|(mode, &index)| mode.label(index)).collect();
            Guess { labels, value: tensor.get(at), score }
        };
        scored.into_iter().map(guess).collect()
    }

    /// All cells, or else the missing ones, those of the densest blocks, and those of the commonest labels.
    fn candidates(&self) -> Vec<u64> {
        let shape = self.data.tensor.shape();
        if limits::cells(shape) <= CANDIDATES {
            return (0..limits::cells(shape)).collect();
        }
        let mut cells: Vec<u64> = self.data.tensor.missing().take(CANDIDATES as usize).collect();
        let mut add = |sides: &[Vec<u32>], most: u64| {
            let taken = volume(sides).min(most);
            let end = cells.len() + taken as usize;
            if taken > 0 {
                each_cell(sides, &mut |cell| {
                    cells.push(position(cell.iter().copied(), shape));
                    cells.len() < end
                });
            }
            taken
        };
        add(&commonest(&self.draws[0]), CANDIDATES);
        for draw in self.draws.iter().step_by(self.draws.len().div_ceil(FEWEST_DRAWS as usize)) {
            let mut blocks = Vec::from_iter(0..BLOCKS);
            blocks.sort_by(|&a, &b| draw.rates[b].total_cmp(&draw.rates[a]));
            let room = CANDIDATES / FEWEST_DRAWS;
            blocks.into_iter().fold(room, |room, block| room - add(&draw.sides(block), room));
        }
        cells.sort_unstable();
        cells.dedup();
        cells
    }

    /// Pairs of modes that name the same things, and never pair one with itself, as in a list of contacts.
    fn pairs_without_diagonal(&self) -> Vec<[usize; 2]> {
        /// Without labels, a diagonal is taken to be empty by design if chance would put this many ones on it.
        const TELLING: u64 = 5;
        let (tensor, modes) = (&self.data.tensor, &self.data.modes);
        let (shape, mut cell) = (tensor.shape(), vec![0; modes.len()]);
        let mut pairs: Vec<[usize; 2]> = (0..shape.len()).flat_map(|b| (0..b).map(move |a| [a, b])).collect();
        pairs.retain(|&[a, b]| {
            let is_telling = modes[a].labels.is_some() || tensor.count_ones() >= TELLING * shape[a] as u64;
            shape[a] == shape[b] && modes[a].labels == modes[b].labels && is_telling
        });
        for at in tensor.ones() {
            coordinates(at, shape, &mut cell);
            pairs.retain(|&[a, b]| cell[a] != cell[b]);
        }
        pairs
    }
}

/// For each mode, the indices with the highest background.
fn commonest(draw: &Draw) -> Vec<Vec<u32>> {
    let count = libm::pow((CANDIDATES / FEWEST_DRAWS) as f64, 1.0 / draw.popularity.len() as f64) as usize;
    let side = |popularity: &Vec<f32>| {
        let mut indices = Vec::from_iter(0..popularity.len() as u32);
        indices.sort_by(|&a, &b| popularity[b as usize].total_cmp(&popularity[a as usize]));
        indices.truncate(count.max(1));
        indices
    };
    draw.popularity.iter().map(side).collect()
}
