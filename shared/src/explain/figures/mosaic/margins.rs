//! The room around the cells, in pixels.

use super::axis::UNCOLLAPSED;
use crate::data::Mode;

pub(super) const PADDING: f64 = 8.0;
/// About how wide a letter of a label is.
pub(super) const CHARACTER: f64 = 6.1;
/// The room for a mode's name.
pub(super) const TITLE: f64 = 22.0;
const ROW_CHARS: usize = 48;

pub(super) fn row_margin(mode: &Mode, size: usize, width: f64) -> f64 {
    let longest = mode.labels.iter().flatten().map(|label| label.chars().count()).max();
    let chars = longest.unwrap_or(size.to_string().len()).clamp("99 others".len(), ROW_CHARS)
        + if size > UNCOLLAPSED { " ×99".len() } else { 0 };
    (TITLE + chars as f64 * CHARACTER + PADDING).min(0.42 * width).floor()
}
