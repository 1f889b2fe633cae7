//! Drawing the summary: a column for each pattern, and a line for each figure and each item.

use super::items::Item;
use crate::data::text::whole_share;
use crate::explain::figures::lettering::{fitted, text, wrapped};
use crate::explain::figures::theme::{GREY, INK, MUTED, RULE, badge, pattern_colour};

/// A line of small text, in pixels.
pub(super) const SMALL: [f64; 2] = [12.0, 15.0];

/// It is drawn from the top down.
pub(super) struct Grid {
    pub svg: String,
    pub y: f64,
    pub left: f64,
    /// The widths of the labels, and of each column.
    pub labels: f64,
    pub column: f64,
    pub patterns: usize,
    /// With the one for all rows, if there is that.
    pub columns: usize,
}

impl Grid {
    pub fn width(&self) -> f64 {
        self.labels + self.column * self.columns as f64
    }

    fn start(&self, column: usize) -> f64 {
        self.left + self.labels + self.column * column as f64
    }

    /// Lines of text from the left edge.
    pub fn lines(&mut self, lines: &[String], size: f64, style: &str) {
        for line in lines {
            self.y += 1.3 * size;
            self.svg += &text([self.left, self.y - 0.3 * size], size, style, line);
        }
    }

    pub fn rule(&mut self) {
        self.svg +=
            &format!(r#"<path d="M{} {:.1}h{:.1}" stroke="{RULE}"/>"#, self.left, self.y + 3.0, self.width());
        self.y += 6.0;
    }

    pub fn numbers(&mut self, numbers: &[usize]) {
        self.y += 24.0;
        for pattern in 0..self.patterns {
            self.svg += &badge(pattern, numbers, [self.start(pattern) + self.column / 2.0, self.y - 12.0]);
        }
        self.centred(
            self.patterns,
            self.y - 7.0,
            13.0,
            &format!(r#"font-weight="700" fill="{MUTED}""#),
            "All",
        );
    }

    fn centred(&mut self, column: usize, y: f64, size: f64, style: &str, words: &str) {
        if column < self.columns {
            let style = format!(r#"text-anchor="middle" {style}"#);
            self.svg += &text([self.start(column) + self.column / 2.0, y], size, &style, words);
        }
    }

    fn label(&mut self, y: f64, size: f64, colour: &str, words: &str) {
        let (style, words) =
            (format!(r#"text-anchor="end" fill="{colour}""#), fitted(words, self.labels - 10.0, size));
        self.svg += &text([self.left + self.labels - 8.0, y], size, &style, &words);
    }

    /// A cell's text in as many lines as it may take.
    pub fn wrap(&self, words: &str, most: usize) -> Vec<String> {
        // Bold letters are wider.
        wrapped(words, self.column - 6.0, 1.06 * SMALL[0], most)
    }

    /// The lines of each column.
    pub fn words(&mut self, label: &str, cells: &[Vec<String>], style: &str) {
        let top = self.y + SMALL[0];
        self.label(top, SMALL[0], MUTED, label);
        for (column, lines) in cells.iter().enumerate() {
            (0..).zip(lines).for_each(|(nth, line)| {
                self.centred(column, top + f64::from(nth) * SMALL[1], SMALL[0], style, line)
            });
        }
        self.y += Self::height(cells);
    }

    pub fn height(cells: &[Vec<String>]) -> f64 {
        cells
            .iter()
            .map(Vec::len)
            .max()
            .filter(|&lines| lines > 0)
            .map_or(0.0, |lines| lines as f64 * SMALL[1] + 2.0)
    }

    /// `members` says which patterns have the item. Without `shares`, those have a full bar.
    pub fn item(
        &mut self,
        item: &Item,
        members: &[bool],
        shares: Option<&Vec<f64>>,
        [size, height]: [f64; 2],
    ) {
        let baseline = self.y + height / 2.0 + 0.36 * size;
        self.label(baseline, size, INK, &item.label);
        for column in 0..self.columns {
            let (is_member, share) =
                (members.get(column) == Some(&true), shares.map(|shares| shares[column]));
            let (x, room) = (self.start(column) + 4.0, self.column - 8.0);
            let bar = |part: f64, thickness: f64, colour: &str, opacity: f64| {
                let y = self.y + (height - thickness) / 2.0;
                format!(
                    r#"<rect x="{x:.1}" y="{y:.1}" width="{:.1}" height="{thickness:.1}" rx="2" fill="{colour}" fill-opacity="{opacity}"/>"#,
                    part * room
                )
            };
            let is_stated = is_member || column == self.patterns;
            let (colour, thickness) = (
                if is_member { pattern_colour(column) } else { GREY },
                if is_stated { height - 3.0 } else { 3.0 },
            );
            let part = share.unwrap_or(f64::from(is_member));
            let bars = bar(1.0, thickness, colour, 0.13)
                + &bar(part, thickness, colour, if is_member || !is_stated { 0.55 } else { 0.35 });
            self.svg += &bars;
            if let Some(share) = share.filter(|_| is_stated) {
                let weight = if is_member { 700 } else { 400 };
                self.centred(
                    column,
                    baseline,
                    size - 1.0,
                    &format!(r#"font-weight="{weight}" fill="{INK}""#),
                    &whole_share(share),
                );
            }
        }
        self.y += height;
    }
}
