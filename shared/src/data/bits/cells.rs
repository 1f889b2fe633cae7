use ndarray::ArrayD;

use super::BitTensor;

/// A tensor whose cells are 0, 1 or missing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cells {
    ones: BitTensor,
    known: Option<BitTensor>,
}

impl Cells {
    /// Cells outside `known` are missing, whatever `ones` says of them.
    pub fn new(ones: BitTensor, known: Option<BitTensor>) -> Self {
        match known.filter(|known| known.count_ones() < known.len() as u64) {
            Some(known) => Self { ones: ones.combine(&known, |one, known| one & known), known: Some(known) },
            None => ones.into(),
        }
    }

    pub fn ones(&self) -> &BitTensor {
        &self.ones
    }

    /// `None` when no cell is missing.
    pub fn known(&self) -> Option<&BitTensor> {
        self.known.as_ref()
    }

    pub fn shape(&self) -> &[usize] {
        self.ones.shape()
    }

    pub fn get(&self, at: usize) -> Option<bool> {
        self.known().is_none_or(|known| known.get(at)).then(|| self.ones.get(at))
    }

    pub fn count_known(&self) -> u64 {
        self.known().map_or(self.ones.len() as u64, BitTensor::count_ones)
    }

    /// Moves or selects cells, by doing the same to the ones and to the known cells.
    pub fn rearranged(&self, rearrange: impl Fn(&BitTensor) -> BitTensor) -> Self {
        Self::new(rearrange(&self.ones), self.known().map(rearrange))
    }

    /// The known cells in which `reconstruction` is wrong.
    pub fn disagreements(&self, reconstruction: &BitTensor) -> BitTensor {
        let differing = self.ones.combine(reconstruction, |a, b| a ^ b);
        match self.known() {
            Some(known) => differing.combine(known, |a, b| a & b),
            None => differing,
        }
    }

    /// The number of known cells in which `reconstruction` is wrong.
    pub fn errors(&self, reconstruction: &BitTensor) -> u64 {
        self.disagreements(reconstruction).count_ones()
    }
}

impl From<BitTensor> for Cells {
    fn from(ones: BitTensor) -> Self {
        Self { ones, known: None }
    }
}

impl From<&ArrayD<bool>> for Cells {
    fn from(array: &ArrayD<bool>) -> Self {
        BitTensor::from(array).into()
    }
}
