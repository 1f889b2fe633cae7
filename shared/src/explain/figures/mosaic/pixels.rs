//! The mosaic as pixels, for the places that show no SVG.

use super::{Mosaic, OPACITIES};
use crate::explain::figures::theme::rgb;

const BORDER: usize = 30;

impl Mosaic<'_> {
    /// Red, green and blue, row by row: the tiles stretched to this size, inside a white border.
    pub fn pixels(&self, width: usize, height: usize) -> Vec<u8> {
        let [rows, columns] = [(&self.axes[0], height), (&self.axes[1], width)].map(|(axis, pixels)| {
            let band = |pixel: usize| {
                let along = (pixel as f64 + 0.5 - BORDER as f64) / (pixels as f64 - 2.0 * BORDER as f64)
                    * axis.length;
                axis.bands.iter().position(|band| (band.from..band.to).contains(&along))
            };
            Vec::from_iter((0..pixels).map(band))
        });
        let inks = Vec::from_iter(self.tiles.iter().map(|tile| match tile {
            Some(tile) => {
                rgb(tile.colour()).map(|ink| 255 - (f64::from(255 - ink) * OPACITIES[tile.level]) as u8)
            }
            None => [245, 246, 248],
        }));
        let ink = |row: Option<usize>, column: Option<usize>| {
            row.zip(column).map_or([255; 3], |(row, column)| inks[row * self.axes[1].bands.len() + column])
        };
        rows.iter().flat_map(|&row| columns.iter().flat_map(move |&column| ink(row, column))).collect()
    }
}
