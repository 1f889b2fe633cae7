use super::{Reader, Refusal, refuse};
use crate::bits::{BitTensor, Cells};
use crate::{limits, text};

/// Collects listed cells; the unlisted are 0. Of a cell listed twice, 1 beats 0, and 0 beats missing.
pub(super) struct Sparse {
    ones: BitTensor,
    zeros: Vec<usize>,
    missing: Vec<usize>,
    threshold: Option<f64>,
    /// Whether a value other than 1 counted as 1.
    rounded: bool,
}

impl Sparse {
    pub fn new(shape: &[usize], reader: &Reader) -> Result<Self, Refusal> {
        limits::check_size(shape)?;
        let threshold = reader.options.threshold;
        if threshold.is_some_and(|threshold| threshold < 0.0) {
            refuse!("a --threshold below 0 would turn every unlisted cell into 1; give 0 or more");
        }
        Ok(Self {
            ones: BitTensor::zeros(shape),
            zeros: Vec::new(),
            missing: Vec::new(),
            threshold,
            rounded: false,
        })
    }

    /// Takes indices from 0. Fails, with the end of a sentence, if they lie outside the shape.
    pub fn set(&mut self, indices: &[usize], number: f64) -> Result<(), String> {
        let shape = self.ones.shape();
        if indices.iter().zip(shape).any(|(index, size)| index >= size) {
            return Err(format!("lies outside the shape {}", text::shape(shape)));
        }
        let at = indices.iter().zip(shape).fold(0, |at, (index, size)| at * size + index);
        if number.is_nan() {
            self.missing.push(at);
        } else if self.threshold.map_or(number != 0.0, |threshold| number > threshold) {
            self.rounded |= self.threshold.is_none() && number != 1.0;
            self.ones.set(at, true);
        } else {
            self.zeros.push(at);
        }
        Ok(())
    }

    pub fn finish(self, reader: &mut Reader) -> Cells {
        if self.rounded {
            reader.notice("Every value other than 0 was read as 1; --threshold changes that.");
        }
        if self.zeros.iter().any(|&at| self.ones.get(at)) {
            reader.notice("Some cells are listed both as 0 and as 1, and were read as 1.");
        }
        let known = (!self.missing.is_empty()).then(|| {
            let mut known = BitTensor::zeros(self.ones.shape()).negated();
            self.missing.iter().for_each(|&at| known.set(at, self.ones.get(at)));
            self.zeros.iter().for_each(|&at| known.set(at, true));
            known
        });
        Cells::new(self.ones, known)
    }
}
