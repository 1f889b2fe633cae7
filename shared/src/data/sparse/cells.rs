use crate::data::bits::words::set_bits;
use crate::data::bits::{BitTensor, Cells};
use crate::data::halves::both;

/// A tensor whose cells are 0 unless they are listed, by their row-major positions, as 1 or missing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SparseCells {
    shape: Vec<usize>,
    ones: Vec<u64>,
    missing: Vec<u64>,
}

impl SparseCells {
    /// The lists may repeat and be in any order; a cell in both is 1. `None` if the shape has more
    /// than 2^63 cells, or a position lies outside it.
    pub fn new(shape: &[usize], mut ones: Vec<u64>, mut missing: Vec<u64>) -> Option<Self> {
        let cells = crate::data::limits::cells(shape);
        for list in [&mut ones, &mut missing] {
            sort_distinct(list, cells);
            list.shrink_to_fit();
        }
        missing.retain(|at| ones.binary_search(at).is_err());
        let inside = ones.last().max(missing.last()).is_none_or(|&last| last < cells);
        (inside && cells <= crate::data::limits::MAX_SPARSE_CELLS).then(|| Self {
            shape: shape.to_vec(),
            ones,
            missing,
        })
    }

    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// In ascending order.
    pub fn ones(&self) -> &[u64] {
        &self.ones
    }

    /// In ascending order.
    pub fn missing(&self) -> &[u64] {
        &self.missing
    }

    /// The tensor whose axis `k` is this one's `axes[k]`.
    pub(crate) fn permuted(mut self, axes: &[usize]) -> Self {
        let shape: Vec<usize> = axes.iter().map(|&axis| self.shape[axis]).collect();
        let mut indices = vec![0; shape.len()];
        for list in [&mut self.ones, &mut self.missing] {
            for at in list.iter_mut() {
                coordinates(*at, &self.shape, &mut indices);
                *at = position(axes.iter().map(|&axis| indices[axis]), &shape);
            }
            list.sort_unstable();
        }
        Self { shape, ..self }
    }

    /// The shape must have as many cells.
    pub(crate) fn reshaped(self, shape: &[usize]) -> Self {
        Self { shape: shape.to_vec(), ..self }
    }

    /// The shape must be within the limit for packed cells.
    pub(super) fn packed(&self) -> Cells {
        let pack = |list: &[u64]| {
            let mut tensor = BitTensor::zeros(&self.shape);
            list.iter().for_each(|&at| tensor.set(at as usize, true));
            tensor
        };
        Cells::new(pack(&self.ones), (!self.missing.is_empty()).then(|| pack(&self.missing).negated()))
    }
}

/// The row-major position of a cell.
#[inline]
pub(crate) fn position(indices: impl IntoIterator<Item = usize>, shape: &[usize]) -> u64 {
    indices.into_iter().zip(shape).fold(0, |at, (index, &size)| at * size as u64 + index as u64)
}

/// The inverse of [`position`].
#[inline]
pub(crate) fn coordinates(mut at: u64, shape: &[usize], indices: &mut [usize]) {
    for (index, &size) in indices.iter_mut().zip(shape).skip(1).rev() {
        (*index, at) = ((at % size as u64) as usize, at / size as u64);
    }
    indices[0] = at as usize;
}

/// Where a bit for each cell takes less room than the list, setting bits is quicker than sorting.
fn sort_distinct(positions: &mut Vec<u64>, cells: u64) {
    if cells / 64 >= positions.len() as u64 || positions.iter().any(|&at| at >= cells) {
        positions.sort_unstable();
        return positions.dedup();
    }
    let mark = |positions: &[u64]| {
        let mut words = vec![0u64; cells.div_ceil(64) as usize];
        positions.iter().for_each(|at| words[(at / 64) as usize] |= 1 << (at % 64));
        words
    };
    let (size, (first, second)) = (positions.len() * 2, positions.split_at(positions.len() / 2));
    let (mut words, others) = both(size, || mark(first), || mark(second));
    words.iter_mut().zip(others).for_each(|(word, other)| *word |= other);
    let count = |words: &[u64]| words.iter().map(|word| word.count_ones() as usize).sum();
    let list = |words: &[u64], first: usize, positions: &mut [u64]| {
        let mut next = positions.iter_mut();
        for (start, &word) in (64 * first as u64..).step_by(64).zip(words) {
            set_bits(word).zip(next.by_ref()).for_each(|(bit, at)| *at = start + bit as u64);
        }
    };
    let (low, high) = words.split_at(words.len() / 2);
    positions.truncate(count(&words));
    let (first, second) = positions.split_at_mut(count(low));
    both(size, || list(low, 0, first), || list(high, low.len(), second));
}
