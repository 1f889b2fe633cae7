//! A tensor seen as a matrix: its unfoldings, its fibres, and products along a mode.

use super::{BitMatrix, BitTensor, words};

impl BitTensor {
    /// The matrix whose rows run over `row_axes` and whose columns run over the other axes.
    pub fn unfold(&self, row_axes: &[usize]) -> BitMatrix {
        let rows = row_axes.iter().map(|&axis| self.shape()[axis]).product();
        let axes = rows_first(row_axes, self.order());
        if axes.is_sorted() {
            BitMatrix::from_tensor(self, rows)
        } else {
            BitMatrix::from_tensor(&self.permuted(&axes), rows)
        }
    }

    /// The inverse of [`unfold`](Self::unfold).
    pub fn fold(matrix: &BitMatrix, shape: &[usize], row_axes: &[usize]) -> Self {
        let axes = rows_first(row_axes, shape.len());
        let unfolded: Vec<usize> = axes.iter().map(|&axis| shape[axis]).collect();
        matrix.to_tensor().reshaped(&unfolded).unpermuted(&axes)
    }

    /// The fibres along an axis of size 64 at most, each as a word, in the order of the other axes.
    pub fn fibres(&self, axis: usize) -> Vec<u64> {
        self.unfold(&[axis]).column_patterns()
    }

    /// The inverse of [`fibres`](Self::fibres) along the first axis.
    pub fn from_fibres(shape: &[usize], fibres: &[u64]) -> Self {
        BitMatrix::from_column_patterns(shape[0], fibres).to_tensor().reshaped(shape)
    }

    /// The Boolean product along one axis, with the matrix whose rows are `patterns`.
    pub fn mode_product(&self, axis: usize, patterns: &[u64]) -> Self {
        let (old, new, run) = (self.shape()[axis], patterns.len(), self.stride(axis));
        let mut shape = self.shape().to_vec();
        shape[axis] = new;
        let mut target = Self::zeros(&shape);
        let outers = 0..self.shape()[..axis].iter().product();
        if run == 1 {
            let columns = BitMatrix::from_column_patterns(old, patterns);
            for outer in outers {
                for k in words::set_bits(words::read(self.words(), outer * old, old)) {
                    words::or_run(target.words_mut(), outer * new, columns.row(k), 0, new);
                }
            }
        } else {
            for outer in outers {
                words::or_product(
                    target.words_mut(),
                    outer * new * run,
                    self.words(),
                    outer * old * run,
                    patterns,
                    run,
                );
            }
        }
        target
    }
}

fn rows_first(row_axes: &[usize], order: usize) -> Vec<usize> {
    row_axes.iter().copied().chain((0..order).filter(|axis| !row_axes.contains(axis))).collect()
}
