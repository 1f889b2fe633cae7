//! How far independent starts agree, and so how much sooner a search may end.

use std::collections::BTreeSet;

use crate::data::bits::{BitTensor, Cells};
use crate::data::network::Network;

/// What agreement counts for: on errors that lie in lines, and on those that are scattered as noise is.
/// Starts often agree on missing the same small pattern, and its cells then share fibres.
const WEIGHTS: [f64; 2] = [0.1, 16.0];
/// Errors lie in lines if this many times as many pairs share a fibre as by chance, and this many more.
const IN_LINES: [f64; 2] = [1.5, 3.0];

pub(super) struct Agreement<'a> {
    cells: &'a Cells,
    /// The fewest errors at which a walker has settled, and the starts that led there.
    errors: u64,
    starts: BTreeSet<usize>,
    is_scattered: bool,
}

impl<'a> Agreement<'a> {
    pub fn new(cells: &'a Cells) -> Self {
        Self { cells, errors: u64::MAX, starts: BTreeSet::new(), is_scattered: false }
    }

    /// Hears where a walker from this start has settled.
    pub fn record(&mut self, start: usize, errors: u64, network: impl FnOnce() -> Network) {
        if errors < self.errors {
            *self = Self { errors, ..Self::new(self.cells) };
        }
        if errors == self.errors && self.starts.insert(start) && self.starts.len() == 2 {
            let wrong = self.cells.ones().combine(&network().contract(), |one, covered| one ^ covered);
            let known = self.cells.known().map(|known| wrong.combine(known, |wrong, known| wrong & known));
            self.is_scattered = is_scattered(&known.unwrap_or(wrong));
        }
    }

    /// The search is this many times shorter. It goes by how often the best was found again, and in what share of all `starts`.
    pub fn haste(&self, starts: usize) -> f64 {
        let again = self.starts.len().saturating_sub(1) as f64;
        let weight = WEIGHTS[usize::from(self.is_scattered)];
        1.0 + weight * again * again / starts.max(1) as f64
    }
}

fn is_scattered(wrong: &BitTensor) -> bool {
    let pairs_of = |count: usize| count as f64 * count.saturating_sub(1) as f64 / 2.0;
    let (mut pairs, mut by_chance) = (0.0, 0.0);
    for (mode, &size) in wrong.shape().iter().enumerate() {
        let stride = wrong.stride(mode);
        let mut fibres = Vec::from_iter(wrong.positions().map(|at| at - at / stride % size * stride));
        fibres.sort_unstable();
        pairs += fibres.chunk_by(|a, b| a == b).map(|fibre| pairs_of(fibre.len())).sum::<f64>();
        by_chance += pairs_of(fibres.len()) * (size - 1) as f64 / wrong.len() as f64;
    }
    pairs < IN_LINES[0] * by_chance + IN_LINES[1]
}
