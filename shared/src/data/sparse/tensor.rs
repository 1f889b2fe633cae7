use std::borrow::Cow;

use super::SparseCells;
use crate::data::bits::{BitMatrix, Cells};
use crate::data::{limits, text};

/// Cells of 0, 1 and missing, in the form that they came in. No result depends on the form.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tensor<'a> {
    Dense(Cow<'a, Cells>),
    Sparse(SparseCells),
}

/// Something needs a bit for every cell, and the tensor of this shape has too many.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "that needs every cell in memory, and a shape of {} is above the limit of 2 billion cells; the network cp works on the ones alone",
    text::shape(.0)
)]
pub struct TooLarge(Vec<usize>);

impl TooLarge {
    pub(crate) fn check(shape: &[usize]) -> Result<(), Self> {
        if limits::cells(shape) > limits::MAX_CELLS { Err(Self(shape.to_vec())) } else { Ok(()) }
    }
}

impl Tensor<'_> {
    pub fn shape(&self) -> &[usize] {
        match self {
            Self::Dense(cells) => cells.shape(),
            Self::Sparse(cells) => cells.shape(),
        }
    }

    pub fn count_ones(&self) -> u64 {
        match self {
            Self::Dense(cells) => cells.ones().count_ones(),
            Self::Sparse(cells) => cells.ones().len() as u64,
        }
    }

    pub fn count_known(&self) -> u64 {
        match self {
            Self::Dense(cells) => cells.count_known(),
            Self::Sparse(cells) => limits::cells(cells.shape()) - cells.missing().len() as u64,
        }
    }

    /// The ones and the missing cells together.
    pub(crate) fn count_listed(&self) -> u64 {
        limits::cells(self.shape()) - self.count_known() + self.count_ones()
    }

    /// The cell at a row-major position; `None` if it is missing.
    pub fn get(&self, at: u64) -> Option<bool> {
        match self {
            Self::Dense(cells) => cells.get(at as usize),
            Self::Sparse(cells) => {
                cells.missing().binary_search(&at).is_err().then(|| cells.ones().binary_search(&at).is_ok())
            }
        }
    }

    /// The row-major positions of the ones, in ascending order.
    pub fn ones(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        match self {
            Self::Dense(cells) => Box::new(cells.ones().positions().map(|at| at as u64)),
            Self::Sparse(cells) => Box::new(cells.ones().iter().copied()),
        }
    }

    /// Those of the missing cells.
    pub fn missing(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        match self {
            Self::Dense(cells) => Box::new(
                cells
                    .known()
                    .into_iter()
                    .flat_map(|known| (0..known.len()).filter(|&at| !known.get(at)))
                    .map(|at| at as u64),
            ),
            Self::Sparse(cells) => Box::new(cells.missing().iter().copied()),
        }
    }

    /// The ones, and any missing cells, with a row for each index of a mode. `None` unless so many `passes` over their
    /// words are quicker than one over the listed cells, and so quick that nothing need interrupt them.
    pub(crate) fn lines(&self, mode: usize, passes: usize) -> Option<Vec<BitMatrix>> {
        const MAX_WORDS: u64 = 1 << 27;
        /// What unfolding takes, in passes, and what a listed cell takes, in words.
        const UNFOLDING: u64 = 16;
        const CELL: u64 = 4;
        let size = self.shape()[mode] as u64;
        let words = size * (limits::cells(self.shape()) / size.max(1)).div_ceil(64);
        let work = words.saturating_mul(UNFOLDING + passes as u64);
        let cells = (work <= MAX_WORDS.min(CELL * self.count_listed())).then(|| self.dense().ok())??;
        let missing = cells.known().map(|known| known.negated().unfold(&[mode]));
        Some([cells.ones().unfold(&[mode])].into_iter().chain(missing).collect())
    }

    /// The cells packed a bit each.
    pub fn dense(&self) -> Result<Cow<'_, Cells>, TooLarge> {
        match self {
            Self::Dense(cells) => Ok(Cow::Borrowed(cells)),
            Self::Sparse(cells) => TooLarge::check(cells.shape()).map(|()| Cow::Owned(cells.packed())),
        }
    }

    pub fn into_dense(self) -> Result<Cells, TooLarge> {
        match self {
            Self::Dense(cells) => Ok(cells.into_owned()),
            sparse => sparse.dense().map(Cow::into_owned),
        }
    }

    /// The tensor whose axis `k` is this one's `axes[k]`.
    pub(crate) fn permuted(self, axes: &[usize]) -> Self {
        match self {
            Self::Dense(cells) => cells.rearranged(|tensor| tensor.permuted(axes)).into(),
            Self::Sparse(cells) => cells.permuted(axes).into(),
        }
    }

    /// The shape must have as many cells.
    pub(crate) fn reshaped(self, shape: &[usize]) -> Self {
        match self {
            Self::Dense(cells) => cells.rearranged(|tensor| tensor.clone().reshaped(shape)).into(),
            Self::Sparse(cells) => cells.reshaped(shape).into(),
        }
    }
}

impl From<Cells> for Tensor<'_> {
    fn from(cells: Cells) -> Self {
        Self::Dense(Cow::Owned(cells))
    }
}

impl<'a> From<&'a Cells> for Tensor<'a> {
    fn from(cells: &'a Cells) -> Self {
        Self::Dense(Cow::Borrowed(cells))
    }
}

impl From<SparseCells> for Tensor<'_> {
    fn from(cells: SparseCells) -> Self {
        Self::Sparse(cells)
    }
}
