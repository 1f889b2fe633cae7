use ndarray::ArrayD;

use super::{permute, words};

/// A Boolean tensor in row-major order. The bits past its last cell are always zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitTensor {
    shape: Vec<usize>,
    words: Vec<u64>,
}

impl BitTensor {
    pub fn zeros(shape: &[usize]) -> Self {
        Self { shape: shape.to_vec(), words: vec![0; shape.iter().product::<usize>().div_ceil(64)] }
    }

    /// Calls `cell` with each row-major position in turn.
    pub fn from_fn(shape: &[usize], mut cell: impl FnMut(usize) -> bool) -> Self {
        let mut tensor = Self::zeros(shape);
        for at in 0..tensor.len() {
            tensor.words[at / 64] |= u64::from(cell(at)) << (at % 64);
        }
        tensor
    }

    /// Takes packed cells; words are added or cut to fit the shape.
    pub fn from_words(shape: &[usize], mut words: Vec<u64>) -> Self {
        let len: usize = shape.iter().product();
        words.resize(len.div_ceil(64), 0);
        if let Some(last) = words.last_mut() {
            *last &= words::low_mask((len - 1) % 64 + 1);
        }
        Self { shape: shape.to_vec(), words }
    }

    /// Reads the layout of `numpy.packbits`, if `bytes` has the length for this shape.
    pub fn from_packed_bytes(shape: &[usize], bytes: &[u8]) -> Option<Self> {
        let len = shape.iter().try_fold(1usize, |len, &size| len.checked_mul(size))?;
        let word = |chunk: &[u8]| {
            chunk.iter().rev().fold(0, |word, byte| word << 8 | u64::from(byte.reverse_bits()))
        };
        (bytes.len() == len.div_ceil(8)).then(|| Self::from_words(shape, bytes.chunks(8).map(word).collect()))
    }

    /// The cells as `numpy.packbits` lays them out.
    pub fn to_packed_bytes(&self) -> Vec<u8> {
        self.words
            .iter()
            .flat_map(|word| word.reverse_bits().to_be_bytes())
            .take(self.len().div_ceil(8))
            .collect()
    }

    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    pub fn order(&self) -> usize {
        self.shape.len()
    }

    /// The number of cells.
    pub fn len(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    pub(crate) fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }

    /// The cell at a row-major position.
    #[inline]
    pub fn get(&self, at: usize) -> bool {
        words::get(&self.words, at)
    }

    #[inline]
    pub fn set(&mut self, at: usize, value: bool) {
        words::set(&mut self.words, at, value);
    }

    /// The row-major positions of the ones.
    pub fn positions(&self) -> impl Iterator<Item = usize> + '_ {
        words::positions(&self.words)
    }

    /// The index along each axis of a row-major position.
    pub fn coordinates(&self, mut at: usize) -> Vec<usize> {
        let mut coordinates = vec![0; self.order()];
        for (coordinate, size) in coordinates.iter_mut().zip(&self.shape).rev() {
            (*coordinate, at) = (at % size, at / size);
        }
        coordinates
    }

    /// The distance between neighbours along an axis, in row-major positions.
    pub fn stride(&self, axis: usize) -> usize {
        self.shape[axis + 1..].iter().product()
    }

    pub fn count_ones(&self) -> u64 {
        words::count(&self.words)
    }

    /// The number of cells that differ.
    pub fn hamming(&self, other: &Self) -> u64 {
        assert_eq!(self.shape, other.shape);
        words::count_each(&self.words, &other.words, |a, b| a ^ b)
    }

    /// Combines two tensors of one shape, 64 cells at a time.
    pub fn combine(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        assert_eq!(self.shape, other.shape);
        Self::from_words(
            &self.shape,
            self.words.iter().zip(&other.words).map(|(&a, &b)| operation(a, b)).collect(),
        )
    }

    pub fn negated(&self) -> Self {
        self.combine(self, |word, _| !word)
    }

    pub fn reshaped(self, shape: &[usize]) -> Self {
        assert_eq!(self.len(), shape.iter().product::<usize>());
        Self { shape: shape.to_vec(), words: self.words }
    }

    /// The tensor whose axis `k` is this one's `axes[k]`.
    pub fn permuted(&self, axes: &[usize]) -> Self {
        assert_eq!(axes.len(), self.order());
        let shape: Vec<usize> = axes.iter().map(|&axis| self.shape[axis]).collect();
        let mut target = Self::zeros(&shape);
        if !self.is_empty() {
            permute::permute(&self.words, &self.shape, axes, &mut target.words);
        }
        target
    }

    /// Keeps the given indices of one axis, in the given order.
    pub fn select(&self, axis: usize, indices: &[usize]) -> Self {
        let (size, run) = (self.shape[axis], self.stride(axis));
        let mut shape = self.shape.clone();
        shape[axis] = indices.len();
        let mut target = Self::zeros(&shape);
        for outer in 0..self.shape[..axis].iter().product() {
            for (slot, index) in indices.iter().enumerate() {
                let (to, from) = ((outer * indices.len() + slot) * run, (outer * size + index) * run);
                words::or_run(&mut target.words, to, &self.words, from, run);
            }
        }
        target
    }

    /// The inverse of [`permuted`](Self::permuted).
    pub fn unpermuted(&self, axes: &[usize]) -> Self {
        let mut inverse = vec![0; axes.len()];
        axes.iter().enumerate().for_each(|(position, &axis)| inverse[axis] = position);
        self.permuted(&inverse)
    }
}

impl From<&ArrayD<bool>> for BitTensor {
    fn from(array: &ArrayD<bool>) -> Self {
        let mut cells = array.iter();
        Self::from_fn(array.shape(), |_| cells.next() == Some(&true))
    }
}

impl From<&BitTensor> for ArrayD<bool> {
    fn from(tensor: &BitTensor) -> Self {
        let cells = (0..tensor.len()).map(|at| tensor.get(at)).collect();
        Self::from_shape_vec(tensor.shape(), cells).expect("one value per cell")
    }
}
