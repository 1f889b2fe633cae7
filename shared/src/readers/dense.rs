use super::codes::not_boolean;
use super::values::Told;
use super::{Reader, Remark};
use crate::data::bits::{BitTensor, Cells, words};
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
    /// Whether no number stands for another.
    is_literal: bool,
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
            is_literal: [&recipe.missing, &recipe.yes, &recipe.no].iter().all(|values| values.is_empty()),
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

    /// Sets cells that are still 0, from `first` on, a word at a time.
    #[inline(always)]
    pub fn set_run<T: Copy>(&mut self, first: usize, values: &[T], number: impl Fn(T) -> f64) {
        let (whole, rest) = values.as_chunks::<64>();
        for (at, values) in (first..).step_by(64).zip(whole) {
            let numbers = values.map(&number);
            let missing = word(&numbers, f64::is_nan);
            let (ones, zeros) = match self.threshold {
                Some(threshold) => (word(&numbers, |number| number > threshold), !missing),
                None => (word(&numbers, |number| number == 1.0), word(&numbers, |number| number == 0.0)),
            };
            if !self.is_literal || ones | zeros | missing != u64::MAX {
                (at..).zip(numbers).for_each(|(at, number)| self.set(at, number));
                continue;
            }
            self.has_zero |= zeros != 0;
            words::deposit(self.ones.words_mut(), at, ones);
            if missing != 0 {
                let all = self.missing.get_or_insert_with(|| BitTensor::zeros(self.ones.shape()));
                words::deposit(all.words_mut(), at, missing);
            }
        }
        (first + 64 * whole.len()..).zip(rest).for_each(|(at, &value)| self.set(at, number(value)));
    }

    /// As [`set_run`](Self::set_run), and far quicker. False, with nothing set, unless each byte is a plain 0 or 1.
    #[inline(always)]
    pub fn set_bits(&mut self, first: usize, bytes: &[u8]) -> bool {
        let are_bits =
            self.is_literal && self.threshold.is_none() && bytes.iter().fold(0, |any, byte| any | byte) <= 1;
        if are_bits {
            self.has_zero = self.has_zero || bytes.contains(&0);
            for (at, bytes) in (first..).step_by(64).zip(bytes.chunks(64)) {
                words::deposit(self.ones.words_mut(), at, pack_bytes(bytes));
            }
        }
        are_bits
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

#[inline(always)]
fn word(numbers: &[f64; 64], test: impl Fn(f64) -> bool) -> u64 {
    numbers.iter().enumerate().fold(0, |word, (bit, &number)| word | u64::from(test(number)) << bit)
}

/// Up to 64 bytes of 0 or 1 as a word. The multiplication gathers eight low bits in the top byte.
#[inline]
pub(super) fn pack_bytes(bytes: &[u8]) -> u64 {
    let (eights, rest) = bytes.as_chunks::<8>();
    let tail = rest.iter().rev().fold(0, |word, &byte| word << 1 | u64::from(byte));
    eights.iter().rev().fold(tail, |word, eight| {
        word << 8 | u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}
