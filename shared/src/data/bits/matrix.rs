use super::permute::{Axis, transpose, transpose_tile};
use super::{BitTensor, words};

/// A Boolean matrix whose rows each start on a word, and end in zeros.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitMatrix {
    rows: usize,
    columns: usize,
    words: Vec<u64>,
}

impl BitMatrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, words: vec![0; rows * columns.div_ceil(64)] }
    }

    pub fn from_fn(rows: usize, columns: usize, mut cell: impl FnMut(usize, usize) -> bool) -> Self {
        Self::from_tensor(&BitTensor::from_fn(&[rows, columns], |at| cell(at / columns, at % columns)), rows)
    }

    /// A tensor's cells, in order, cut into `rows` rows.
    pub fn from_tensor(tensor: &BitTensor, rows: usize) -> Self {
        let columns = tensor.len() / rows.max(1);
        let mut matrix = Self::zeros(rows, columns);
        for row in 0..rows {
            words::or_run(matrix.row_mut(row), 0, tensor.words(), row * columns, columns);
        }
        matrix
    }

    pub fn to_tensor(&self) -> BitTensor {
        let mut tensor = BitTensor::zeros(&[self.rows, self.columns]);
        for row in 0..self.rows {
            words::or_run(tensor.words_mut(), row * self.columns, self.row(row), 0, self.columns);
        }
        tensor
    }

    /// The matrix of at most 64 rows whose column `j` holds the bits of `patterns[j]`.
    pub fn from_column_patterns(rows: usize, patterns: &[u64]) -> Self {
        let mut matrix = Self::zeros(rows, patterns.len());
        for (word, chunk) in patterns.chunks(64).enumerate() {
            let mut tile = [0; 64];
            tile[..chunk.len()].copy_from_slice(chunk);
            transpose_tile(&mut tile);
            (0..rows).for_each(|row| matrix.row_mut(row)[word] = tile[row]);
        }
        matrix
    }

    /// The inverse of [`from_column_patterns`](Self::from_column_patterns).
    pub fn column_patterns(&self) -> Vec<u64> {
        assert!(self.rows <= 64);
        self.transposed().words
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The words in a row.
    #[inline]
    pub fn stride(&self) -> usize {
        self.columns.div_ceil(64)
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.stride()..][..self.stride()]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [u64] {
        let stride = self.stride();
        &mut self.words[row * stride..][..stride]
    }

    #[inline]
    pub fn get(&self, row: usize, column: usize) -> bool {
        words::get(self.row(row), column)
    }

    #[inline]
    pub fn set(&mut self, row: usize, column: usize, value: bool) {
        words::set(self.row_mut(row), column, value);
    }

    pub fn count_ones(&self) -> u64 {
        words::count(&self.words)
    }

    pub fn transposed(&self) -> Self {
        let mut target = Self::zeros(self.columns, self.rows);
        let rows = Axis { size: self.rows, from: self.stride() * 64, to: 1 };
        let columns = Axis { size: self.columns, from: 1, to: target.stride() * 64 };
        transpose(&self.words, 0, &mut target.words, 0, rows, columns);
        target
    }

    pub fn select_rows(&self, rows: &[usize]) -> Self {
        let words = rows.iter().flat_map(|&row| self.row(row)).copied().collect();
        Self { rows: rows.len(), columns: self.columns, words }
    }

    pub fn column_range(&self, range: std::ops::Range<usize>) -> Self {
        let mut target = Self::zeros(self.rows, range.len());
        for row in 0..self.rows {
            words::or_run(target.row_mut(row), 0, self.row(row), range.start, range.len());
        }
        target
    }

    /// The Boolean product: OR takes the place of the sum.
    pub fn product(&self, right: &Self) -> Self {
        assert_eq!(self.columns, right.rows);
        let mut product = Self::zeros(self.rows, right.columns);
        for row in 0..self.rows {
            for inner in words::positions(self.row(row)) {
                words::or_words(product.row_mut(row), right.row(inner));
            }
        }
        product
    }

    /// The number of cells that differ.
    pub fn hamming(&self, other: &Self) -> u64 {
        assert_eq!((self.rows, self.columns), (other.rows, other.columns));
        words::count_each(&self.words, &other.words, |a, b| a ^ b)
    }
}
