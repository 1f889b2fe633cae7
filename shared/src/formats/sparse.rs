use super::{Data, Reader, Refusal, refuse};
use crate::limits::{self, MAX_LISTED};
use crate::sparse::{SparseCells, Tensor, position};
use crate::text;

/// Collects listed cells; the unlisted are 0. Of a cell listed twice, 1 beats 0, and 0 beats missing.
pub(super) struct Sparse {
    shape: Vec<usize>,
    ones: Vec<u64>,
    zeros: Vec<u64>,
    missing: Vec<u64>,
    threshold: Option<f64>,
    /// Whether a value other than 1 counted as 1.
    rounded: bool,
}

impl Sparse {
    pub fn new(shape: &[usize], reader: &Reader) -> Result<Self, Refusal> {
        limits::check_sparse_size(shape)?;
        let threshold = reader.options.threshold;
        if threshold.is_some_and(|threshold| threshold < 0.0) {
            refuse!("a --threshold below 0 would turn every unlisted cell into 1; give 0 or more");
        }
        let (ones, zeros, missing) = Default::default();
        Ok(Self { shape: shape.to_vec(), ones, zeros, missing, threshold, rounded: false })
    }

    /// Makes room for this many ones, where growing by doubling would take half as much again.
    pub fn reserve(&mut self, ones: usize) {
        self.ones.reserve_exact(ones);
    }

    /// Takes indices from 0. Fails, with the end of a sentence, if the cell cannot be taken.
    pub fn set(&mut self, indices: &[usize], number: f64) -> Result<(), String> {
        if indices.iter().zip(&self.shape).any(|(index, size)| index >= size) {
            return Err(format!("lies outside the shape {}", text::shape(&self.shape)));
        }
        let at = position(indices.iter().copied(), &self.shape);
        if number.is_nan() {
            self.missing.push(at);
        } else if self.threshold.map_or(number != 0.0, |threshold| number > threshold) {
            self.rounded |= self.threshold.is_none() && number != 1.0;
            self.ones.push(at);
        } else {
            self.zeros.push(at);
        }
        // What fits as packed cells can still be a tree.
        if (self.ones.len() + self.missing.len()) as u64 > MAX_LISTED
            && limits::cells(&self.shape) > limits::MAX_CELLS
        {
            return Err("is beyond the limit of 100 million ones and missing cells".into());
        }
        Ok(())
    }

    pub fn finish(mut self, reader: &mut Reader) -> Data<'static> {
        if self.rounded {
            reader.notice("Every value other than 0 was read as 1; --threshold changes that.");
        }
        self.zeros.sort_unstable();
        if self.ones.iter().any(|at| self.zeros.binary_search(at).is_ok()) {
            reader.notice("Some cells are listed both as 0 and as 1, and were read as 1.");
        }
        self.missing.retain(|at| self.zeros.binary_search(at).is_err());
        Tensor::from(SparseCells::new(&self.shape, self.ones, self.missing).expect("each cell was checked"))
            .into()
    }
}
