//! The mosaic as SVG, with its labels and its caption.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::axis::{Axis, Band, LEGIBLE};
use super::margins::{CHARACTER, PADDING, TITLE};
use super::{Mosaic, OPACITIES, Tile};
use crate::data::nouns::{several, things};
use crate::data::text::{counted, elided, escaped, grouped, rounded, whole_share};
use crate::explain::figures::theme::{INK, MUTED, NUMBERED, RULE, svg};

/// The least distance between two labels.
const TIGHTEST: f64 = 10.5;
const COLUMN_CHARS: usize = 26;
/// With more lines than this to a label, labels would only mislead.
const MOST_SKIPPED: usize = 6;
/// A narrow figure is widened to this, for its key.
const KEY_WIDTH: f64 = 560.0;
/// What is left of the other patterns' ink while one is in focus.
const DIMMED: f64 = 0.25;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Drawing {
    /// Each pattern's tiles carry its number, from 0, as `data-pattern`. The frame of the cells has `data-cells`.
    pub svg: String,
    pub caption: String,
    /// Those of the rows and of the columns.
    pub modes: [usize; 2],
    /// For each side, where each band ends, from 0 to 1, and what it holds.
    pub bands: [Vec<(f32, String)>; 2],
}

impl Mosaic<'_> {
    pub fn draw(&self) -> Drawing {
        let [rows, columns] = &self.axes;
        let row_chars = ((self.margin - TITLE - PADDING) / CHARACTER).round() as usize;
        let (row_labels, column_labels) = (self.labels(rows, row_chars), self.labels(columns, COLUMN_CHARS));
        let tallest = column_labels.iter().map(|(_, label)| label.chars().count()).max().unwrap_or(0);
        let (left, top) = (self.margin, (TITLE + tallest as f64 * CHARACTER + PADDING).ceil());
        let (width, height) = (columns.length, rows.length);
        let mut body = format!(
            r#"<g transform="translate({left} {top})" font-size="11" fill="{INK}">{}"#,
            self.tiles_svg()
        );
        let ticks = row_labels
            .iter()
            .map(|(y, _)| format!("M0 {y}h-3"))
            .chain(column_labels.iter().map(|(x, _)| format!("M{x} 0v-3")));
        body += &format!(r#"<path d="{}" stroke="{MUTED}"/>"#, String::from_iter(ticks));
        for (y, label) in row_labels {
            body += &format!(r#"<text x="-5" y="{}" text-anchor="end">{}</text>"#, y + 4.0, escaped(&label));
        }
        for (x, label) in column_labels {
            body +=
                &format!(r#"<text transform="rotate(-90)" x="5" y="{}">{}</text>"#, x + 4.0, escaped(&label));
        }
        let title = |axis: &Axis| escaped(&self.axis_title(axis));
        // A title is centred on its side, unless the figure's edge would cut it.
        let centre = |axis: &Axis, before: f64| {
            (axis.length / 2.0).min(axis.length - 3.6 * self.axis_title(axis).len() as f64).max(-before / 2.0)
        };
        body += &format!(
            r#"<g font-size="12" font-weight="600" text-anchor="middle" fill="{MUTED}"><text x="{}" y="{}">{}</text><text transform="rotate(-90)" x="{}" y="{}">{}</text></g>"#,
            centre(columns, left),
            14.0 - top,
            title(columns),
            -centre(rows, top),
            14.0 - left,
            title(rows),
        );
        body += &format!(
            r#"<rect data-cells="" width="{width}" height="{height}" fill="none" stroke="{RULE}"/>{}{}</g>"#,
            self.dividers(),
            self.badges()
        );
        let whole_width = (left + width + PADDING).max(self.width.min(KEY_WIDTH));
        let ((key, bottom), caption) = (self.key(top + height + PADDING, whole_width), self.caption());
        Drawing {
            svg: svg(whole_width, bottom, "img", &caption, &(body + &key)),
            caption,
            modes: [rows.mode, columns.mode],
            bands: self.axes.each_ref().map(|axis| {
                axis.bands
                    .iter()
                    .map(|band| ((band.to / axis.length) as f32, self.contents(axis, band)))
                    .collect()
            }),
        }
    }

    /// One path for each pattern and level, with neighbours in a row joined.
    fn tiles_svg(&self) -> String {
        let [rows, columns] = &self.axes;
        let mut paths: BTreeMap<Tile, String> = BTreeMap::new();
        for (row, tiles) in rows.bands.iter().zip(self.tiles.chunks(columns.bands.len())) {
            let cells = Vec::from_iter(tiles.iter().zip(&columns.bands));
            for run in cells.chunk_by(|a, b| a.0 == b.0) {
                let ((&Some(tile), first), (_, last)) = (run[0], run[run.len() - 1]) else { continue };
                let (width, height) = (last.to - first.from, row.to - row.from);
                *paths.entry(tile).or_default() +=
                    &format!("M{} {}h{width}v{height}h-{width}z", first.from, row.from);
            }
        }
        let path = |(tile, path): (Tile, String)| {
            let is_dimmed = self.focus.is_some() && tile.pattern != self.focus;
            let (colour, opacity) =
                (tile.colour(), OPACITIES[tile.level] * if is_dimmed { DIMMED } else { 1.0 });
            let mark =
                tile.pattern.map(|pattern| format!(r#" data-pattern="{pattern}""#)).unwrap_or_default();
            format!(
                r#"<path{mark} fill="{colour}" fill-opacity="{opacity}" shape-rendering="crispEdges" d="{path}"/>"#
            )
        };
        paths.into_iter().map(path).collect()
    }

    /// The labels that have room, each at the middle of its line. The lines with the most ones get theirs first.
    fn labels(&self, axis: &Axis, chars: usize) -> Vec<(f64, String)> {
        let mut wishes = Vec::new();
        for part in axis.bands.chunk_by(|a, b| (a.lines.start < axis.inside) == (b.lines.start < axis.inside))
        {
            let (first, last) = (&part[0], &part[part.len() - 1]);
            let (lines, length) = (last.lines.end - first.lines.start, last.to - first.from);
            if first.lines.start >= axis.inside && axis.inside > 0 && lines as f64 * TIGHTEST > length {
                wishes.push((
                    0,
                    first.from.midpoint(last.to),
                    counted(axis.count(first.lines.start..last.lines.end) as u64, "other"),
                ));
            } else if lines as f64 * LEGIBLE <= MOST_SKIPPED as f64 * length {
                wishes.extend(part.iter().map(|band| {
                    let index = axis.middle(band);
                    let copies = Some(axis.copies[index]).filter(|&copies| copies > 1);
                    let times =
                        copies.map(|copies| format!(" ×{}", grouped(copies.into()))).unwrap_or_default();
                    let label = elided(
                        &self.modes[axis.mode].label(index),
                        chars.saturating_sub(times.chars().count()),
                    );
                    (
                        axis.degrees[index].saturating_mul(axis.copies[index]),
                        band.from.midpoint(band.to),
                        label + &times,
                    )
                }));
            }
        }
        wishes.sort_by_key(|&(ones, ..)| Reverse(ones));
        let mut labels: Vec<(f64, String)> = Vec::new();
        for (_, at, label) in wishes {
            if labels.iter().all(|(other, _)| (at - other).abs() >= TIGHTEST) {
                labels.push((at, label));
            }
        }
        labels
    }

    fn axis_title(&self, axis: &Axis) -> String {
        let (all, shown) = (
            several(axis.copies.len(), &self.modes[axis.mode].name),
            axis.bands.iter().map(|band| axis.count(band.lines.clone())).sum::<usize>(),
        );
        if shown < axis.copies.len() { format!("{} of {all}", grouped(shown as u64)) } else { all }
    }

    fn contents(&self, axis: &Axis, band: &Band) -> String {
        let label = elided(&self.modes[axis.mode].label(axis.middle(band)), 80);
        match axis.count(band.lines.clone()) {
            1 => label,
            lines => format!("{label} and {} more", grouped(lines as u64 - 1)),
        }
    }

    /// A dashed line before the lines that were narrowed.
    fn dividers(&self) -> String {
        let divider = |side: usize| {
            let (axis, across) = (&self.axes[side], self.axes[1 - side].length);
            let at = axis.bands.iter().find(|band| axis.is_narrowed && band.lines.start == axis.inside)?.from;
            let path = if side == 0 { format!("M0 {at}h{across}") } else { format!("M{at} 0v{across}") };
            Some(format!(r#"<path d="{path}" stroke="{MUTED}" stroke-dasharray="3 3"/>"#))
        };
        (0..2).filter_map(divider).collect()
    }

    fn caption(&self) -> String {
        let [rows, columns] = self.axes.each_ref().map(|axis| things(&self.modes[axis.mode].name));
        let hidden = (0..self.modes.len()).filter(|&mode| self.axes.iter().all(|axis| axis.mode != mode));
        let summed = match Vec::from_iter(hidden)[..] {
            [] => String::new(),
            [mode] => format!(", summed over {}", things(&self.modes[mode].name)),
            ref modes => format!(", summed over the {} other modes", modes.len()),
        };
        let is_graded = !summed.is_empty()
            || self.axes.iter().flat_map(|axis| &axis.bands).any(|band| band.lines.len() > 1);
        let sentences = [
            Some(format!("The {rows} run down and the {columns} across, sorted by pattern{summed}.")),
            Some(match self.has_data {
                true if self.tiling.is_empty() => "Grey marks the ones.".into(),
                true => "Colour marks the ones that a pattern explains, a pale tint what it claims without a one, and grey the ones in no pattern.".to_owned(),
                false => "Colour marks what each pattern claims; the data itself is not included.".into(),
            }),
            (self.tiling.len() > NUMBERED).then(|| format!("The patterns after the first {NUMBERED} are all tan.")),
            (is_graded && self.has_data).then(|| match summed.is_empty() {
                true if self.full >= 0.99 => "Stronger ink means more ones.".into(),
                true => format!("Stronger ink means more ones, up to about {} of the cells.", whole_share(self.full)),
                false => format!("Stronger ink means more ones, up to about {} for a row and a column.", rounded(self.full)),
            }),
            self.axes.iter().any(|axis| axis.is_narrowed).then(|| "Beyond the dashes, the lines in no pattern are narrowed.".into()),
        ];
        let collapsed = self.axes.iter().filter(|axis| axis.is_collapsed()).map(|axis| {
            let all = several(axis.copies.len(), &self.modes[axis.mode].name);
            format!("Identical lines are drawn once, so the {all} make {}.", grouped(axis.order.len() as u64))
        });
        Vec::from_iter(sentences.into_iter().flatten().chain(collapsed)).join(" ")
    }
}
