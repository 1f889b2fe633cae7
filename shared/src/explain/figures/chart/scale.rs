//! The vertical axis.

use std::ops::Range;

use super::Point;
use crate::data::text::rounded;

/// Values that span less than this ratio read better on a linear axis.
const WIDE: f64 = 20.0;

pub(super) struct Scale {
    /// In decades, on a logarithmic axis.
    pub heights: Range<f64>,
    is_logarithmic: bool,
}

impl Scale {
    /// A logarithmic axis has no place for 0, so points that reach it get a linear one.
    pub fn new(points: &[Point], prefers_logarithmic: bool) -> Self {
        let (least, most) = extent(points.iter().map(|point| point.y));
        let ends = points.iter().flat_map(|point| point.range.unwrap_or([point.y; 2]));
        let (bottom, top) = extent(ends.chain([0.0]));
        let is_logarithmic = prefers_logarithmic && least > 0.0 && most > WIDE * least;
        let heights = match is_logarithmic {
            true => least.max(1e-9).log10().floor()..top.max(1e-8).log10().ceil(),
            false => bottom * 1.08..if top - bottom > 1e-9 { top * 1.08 } else { 1.0 },
        };
        Self { heights, is_logarithmic }
    }

    /// A band may reach below a logarithmic axis, and then ends at its foot.
    pub fn height(&self, y: f64) -> f64 {
        if self.is_logarithmic { y.max(1e-300).log10().max(self.heights.start) } else { y }
    }

    pub fn ticks(&self) -> usize {
        if self.is_logarithmic { (self.heights.end - self.heights.start) as usize + 1 } else { 6 }
    }

    pub fn label(&self, height: f64) -> String {
        match self.is_logarithmic {
            true if height.fract().abs() > 1e-6 => String::new(),
            true => rounded(10f64.powf(height)),
            false => rounded(height),
        }
    }
}

pub(super) fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((1.0, 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_logarithmic_axis_has_no_zero() {
        let labels = |ys: &[f64]| {
            let banded = |&y: &f64| Point { x: 0.0, y, range: Some([0.0, y]) };
            let scale = Scale::new(&Vec::from_iter(ys.iter().map(banded)), true);
            (scale.is_logarithmic, scale.label(scale.heights.start))
        };
        assert_eq!(labels(&[0.02, 50.0]), (true, "0.01".into()));
        assert_eq!(labels(&[0.0, 0.02, 50.0]), (false, "0".into()));
    }
}
