//! How a series is told from the others.

use plotters::prelude::*;

use crate::explain::figures::theme::{INK, MUTED, PALETTE, rgb};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pen {
    /// One of the palette's colours, with a shape of its own for the markers.
    Colour(usize),
    /// That colour without markers, for a smooth curve.
    Curve(usize),
    /// Thin and grey, for the many lines behind the one that matters.
    Background,
    /// Dashed with hollow markers, for figures that someone else measured.
    Cited,
}

impl Pen {
    /// A sample of the pen for a legend, as SVG.
    pub fn swatch(self) -> String {
        let (ink, width) = (self.ink(), self.width());
        let corners: String = self.corners().iter().map(|(x, y)| format!("{x},{y} ")).collect();
        let (dashes, fill) = if self == Self::Cited { ("5 3", "none") } else { ("none", ink) };
        format!(
            r#"<svg viewBox="-13 -7 26 14" width="26" height="14" aria-hidden="true"><path d="M-13 0H13" stroke="{ink}" stroke-width="{width}" stroke-dasharray="{dashes}"/><polygon points="{corners}" fill="{fill}" stroke="{ink}"/></svg>"#
        )
    }

    pub(super) fn ink(self) -> &'static str {
        match self {
            Self::Colour(index) | Self::Curve(index) => PALETTE[index % PALETTE.len()],
            Self::Background => MUTED,
            Self::Cited => INK,
        }
    }

    pub(super) fn width(self) -> u32 {
        if self == Self::Background { 1 } else { 2 }
    }

    /// Of its marker; none if it has no marker.
    pub(super) fn corners(self) -> &'static [(i32, i32)] {
        const SHAPES: [&[(i32, i32)]; 5] = [
            &[(-4, -2), (-2, -4), (2, -4), (4, -2), (4, 2), (2, 4), (-2, 4), (-4, 2)],
            &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
            &[(0, -5), (5, 4), (-5, 4)],
            &[(0, -5), (5, 0), (0, 5), (-5, 0)],
            &[(0, 5), (5, -4), (-5, -4)],
        ];
        match self {
            Self::Colour(index) => SHAPES[index % SHAPES.len()],
            Self::Cited => SHAPES[0],
            Self::Curve(_) | Self::Background => &[],
        }
    }
}

pub(super) fn colour(hex: &str) -> RGBColor {
    let [red, green, blue] = rgb(hex);
    RGBColor(red, green, blue)
}
