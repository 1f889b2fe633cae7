//! From numbers and words to cells of 0, 1 and missing.

use super::{Reader, Refusal, refuse};
use crate::bits::{BitTensor, Cells};
use crate::limits;

/// What a table's cell says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    Number(f64),
    /// Yes, no, true, false, or their first letters.
    Word(bool),
    /// A mark whose absence means 0.
    Tick,
    Missing,
    Text,
}

impl Value {
    pub fn of(text: &str) -> Self {
        let is_any = |words: &[&str]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
        match text {
            "0" | "０" => Self::Number(0.0),
            "1" | "１" => Self::Number(1.0),
            _ if is_any(&["true", "t", "yes", "y"]) => Self::Word(true),
            _ if is_any(&["false", "f", "no", "n"]) => Self::Word(false),
            _ if is_any(&["x", "×", "✓", "✔", "✔\u{fe0f}", "☑", "✅", "√"]) => Self::Tick,
            _ if is_any(&["nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "?"]) => Self::Missing,
            _ => number(text).map_or(Self::Text, Self::Number),
        }
    }

    /// Whether it can stand in a Boolean grid without a threshold.
    pub fn is_boolean(self) -> bool {
        self.as_number().is_some_and(|number| number.is_nan() || [0.0, 1.0, -1.0].contains(&number))
    }

    /// NaN stands for missing.
    pub fn as_number(self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(number),
            Self::Word(value) => Some(value.into()),
            Self::Tick => Some(1.0),
            Self::Missing => Some(f64::NAN),
            Self::Text => None,
        }
    }
}

/// A finite number with a decimal point or comma. `1,000` could be either one or a thousand, and
/// so is no number.
pub(super) fn number(text: &str) -> Option<f64> {
    let number = match text.split_once(',') {
        _ if text.starts_with('−') => return number(text.trim_start_matches('−')).map(|number| -number),
        Some((whole, fraction)) if fraction.len() == 3 && whole != "0" => return None,
        Some((whole, fraction)) => format!("{whole}.{fraction}").parse(),
        None => text.parse(),
    };
    number.ok().filter(|number: &f64| number.is_finite())
}

/// Collects the numbers of a dense array. Cells that are never set are 0.
pub(super) struct Dense {
    ones: BitTensor,
    missing: Option<BitTensor>,
    threshold: Option<f64>,
    has_zero: bool,
    /// The position of the first −1.
    minus_one: Option<usize>,
    /// The first few numbers that are not Boolean, with their positions.
    others: Vec<(f64, usize)>,
}

impl Dense {
    pub fn new(shape: &[usize], threshold: Option<f64>) -> Result<Self, Refusal> {
        limits::check_size(shape)?;
        Ok(Self {
            ones: BitTensor::zeros(shape),
            missing: None,
            threshold,
            has_zero: false,
            minus_one: None,
            others: Vec::new(),
        })
    }

    #[inline]
    pub fn set(&mut self, at: usize, number: f64) {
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
        } else if self.others.len() < 3 && self.others.iter().all(|&(other, _)| other != number) {
            self.others.push((number, at));
        }
    }

    /// `place` says where a position is in the file.
    pub fn finish(mut self, reader: &mut Reader, place: impl Fn(usize) -> String) -> Result<Cells, Refusal> {
        if self.has_zero {
            self.others.extend(self.minus_one.map(|at| (-1.0, at)));
        }
        if let Some(&(_, at)) = self.others.first() {
            let numbers: Vec<String> = self.others.iter().map(|&(number, _)| short(number)).collect();
            refuse!(
                "there are numbers other than 0 and 1 ({}), first at {}; with --threshold T, numbers above T count as 1",
                numbers.join(", "),
                place(at)
            );
        }
        if self.minus_one.is_some() {
            reader.notice("The values are −1 and +1; −1 was read as 0.");
        }
        Ok(Cells::new(self.ones, self.missing.as_ref().map(BitTensor::negated)))
    }
}

fn short(number: f64) -> String {
    Some(number.to_string()).filter(|plain| plain.len() < 12).unwrap_or_else(|| format!("{number:.4e}"))
}
