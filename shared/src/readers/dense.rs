use super::codes::not_boolean;
use super::values::Told;
use super::{Reader, Remark};
use crate::data::bits::{BitTensor, Cells};
use crate::data::limits;
use crate::data::recipe::Recipe;

/// Enough to tell a code for missing cells from counts.
const NOTED_NUMBERS: usize = 12;

/// Collects the numbers of a dense array. Cells that are never set are 0.
pub(super) struct Dense {
    ones: BitTensor,
    missing: Option<BitTensor>,
    threshold: Option<f64>,
    told: Told,
    has_zero: bool,
    /// The position of the first −1.
    minus_one: Option<usize>,
    /// The first few numbers that are not Boolean, with their positions.
    others: Vec<(f64, usize)>,
}

impl Dense {
    pub fn new(shape: &[usize], recipe: &Recipe) -> Result<Self, Remark> {
        limits::check_size(shape)?;
        Ok(Self {
            ones: BitTensor::zeros(shape),
            missing: None,
            threshold: recipe.threshold,
            told: Told::new(recipe, std::iter::empty()),
            has_zero: false,
            minus_one: None,
            others: Vec::new(),
        })
    }

    #[inline]
    pub fn set(&mut self, at: usize, number: f64) {
        let number = self.told.recoded(number);
        let one = match self.threshold {
            _ if number.is_nan() => {
                return self.missing.get_or_insert_with(|| BitTensor::zeros(self.ones.shape())).set(at, true);
            }
            Some(threshold) => number > threshold,
            None => {
                self.has_zero |= number == 0.0;
                if number != 0.0 && number != 1.0 {
                    self.note_other(at, number);
                }
                number == 1.0
            }
        };
        self.ones.set(at, one);
    }

    #[cold]
    fn note_other(&mut self, at: usize, number: f64) {
        if number == -1.0 {
            self.minus_one.get_or_insert(at);
        } else if self.others.len() < NOTED_NUMBERS && self.others.iter().all(|&(other, _)| other != number) {
            self.others.push((number, at));
        }
    }

    /// `place` says where a position is in the file.
    pub fn finish(mut self, reader: &mut Reader, place: impl Fn(usize) -> String) -> Result<Cells, Remark> {
        if self.has_zero {
            self.others.extend(self.minus_one.map(|at| (-1.0, at)));
        }
        if let Some(&(_, at)) = self.others.first() {
            let numbers: Vec<f64> = self.others.iter().map(|&(number, _)| number).collect();
            return Err(not_boolean(&numbers, self.has_zero, &place(at)));
        }
        if self.minus_one.is_some() {
            reader.notice(SPINS);
        }
        Ok(Cells::new(self.ones, self.missing.as_ref().map(BitTensor::negated)))
    }
}

pub(super) const SPINS: &str = "The values are −1 and +1; −1 was read as 0.";

/// Up to 64 bytes of 0 or 1 as a word. The multiplication gathers eight low bits in the top byte.
#[inline]
pub(super) fn pack_bytes(bytes: &[u8]) -> u64 {
    let (eights, rest) = bytes.as_chunks::<8>();
    let tail = rest.iter().rev().fold(0, |word, &byte| word << 1 | u64::from(byte));
    eights.iter().rev().fold(tail, |word, eight| {
        word << 8 | u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}
