//! Scores of cells as files.

use super::Sheet;
use super::numpy::npy_of_floats;
use crate::forecast::{Forecast, Guess};

impl Forecast<'_> {
    /// Every cell's score, as an `.npy` of `float32`.
    pub fn npy(&self) -> Result<Vec<u8>, String> {
        Ok(npy_of_floats(self.data.tensor.shape(), self.each_score()?))
    }

    pub fn csv(&self, guesses: &[Guess]) -> Vec<u8> {
        let mut sheet =
            Sheet::new(self.data.modes.iter().map(|mode| mode.name.as_str()).chain(["data", "score"]));
        for guess in guesses {
            sheet.row(guess.columns().into_iter().chain([format!("{:.6}", guess.score)]));
        }
        sheet.finish()
    }
}
