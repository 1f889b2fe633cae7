//! A chart as a file that stands alone, and as part of a page.

use super::canvas::{self, HEIGHT, LABEL_CHARACTER, Places, WIDTH};
use super::{Chart, Pen, Plot, Series};
use crate::data::text::escaped;
use crate::explain::figures::theme::{INK, MUTED, svg};

const TITLE_ROW: u32 = 26;
const LEGEND_ROW: u32 = 20;
const LEGEND_INDENT: u32 = 24;
/// Of a series with more points, only every so many can be pointed at.
const MAX_TIPS: usize = 200;

impl Chart {
    pub fn svg(&self) -> String {
        Plot::from(self.clone()).svg()
    }
}

impl Plot {
    /// With its title and legend.
    pub fn svg(&self) -> String {
        let ((body, _), (legend, height)) = (canvas::draw(self, &self.shown()), self.drawn_legend());
        let title = escaped(&self.chart.title);
        let body = format!(
            r#"<text x="{LEGEND_INDENT}" y="19" font-size="15" font-weight="bold" fill="{INK}">{title}</text>{legend}<g transform="translate(0 {height})">{body}</g>"#
        );
        svg(WIDTH.into(), (HEIGHT + height).into(), "img", &self.chart.title, &body)
    }

    /// For a page that shows the [legend](Self::legend) itself. A clear target on each point has the
    /// point in words as its `data-tip`. With `is_pickable`, the targets are strips over the points of
    /// the first series, and have their x as `data-x`.
    pub fn live_svg(&self, is_pickable: bool) -> String {
        let shown = self.shown();
        let (mut body, places) = canvas::draw(self, &shown);
        for (index, ((series, pen), places)) in shown.iter().zip(&places).enumerate() {
            match (is_pickable, index, pen) {
                (true, 0, _) => body += &self.strips(series, places),
                (true, ..) | (.., Pen::Background) => {}
                _ => body += &self.spots(series, places),
            }
        }
        svg(WIDTH.into(), HEIGHT.into(), "img", &self.chart.title, &body)
    }

    fn spots(&self, series: &Series, places: &Places) -> String {
        let stride = places.len().div_ceil(MAX_TIPS).max(1);
        let spot = |(point, (x, y)): (_, &(i32, i32))| {
            let tip = escaped(&self.reading(series, point));
            format!(r#"<circle data-tip="{tip}" cx="{x}" cy="{y}" r="8" fill="{MUTED}" opacity="0"/>"#)
        };
        series.points.iter().zip(places).rev().step_by(stride).map(spot).collect()
    }

    fn strips(&self, series: &Series, places: &Places) -> String {
        let strip = |(at, point): (usize, &super::Point)| {
            let own = places[at].0;
            let edge = |neighbour: Option<&(i32, i32)>, reach: i32| {
                neighbour.map_or(f64::from(own + reach), |(other, _)| f64::from(other + own) / 2.0)
            };
            let (left, right) = (edge(places[..at].last(), -12), edge(places.get(at + 1), 12));
            let (x, tip) = (point.x, escaped(&self.reading(series, point)));
            let (width, height) = ((right - left).max(0.0), HEIGHT - 58);
            format!(
                r#"<rect data-x="{x}" data-tip="{tip}" x="{left}" y="10" width="{width}" height="{height}" fill="{MUTED}" opacity="0"/>"#
            )
        };
        series.points.iter().enumerate().map(strip).collect()
    }

    /// Entries flow as words do. Returns their SVG, and where it ends.
    fn drawn_legend(&self) -> (String, u32) {
        let (mut drawn, mut x, mut bottom) = (String::new(), WIDTH, TITLE_ROW);
        for (name, pen) in self.legend().into_iter().filter(|(name, _)| !self.hidden.contains(name)) {
            let width = 44 + LABEL_CHARACTER as u32 * name.chars().count() as u32;
            if x + width > WIDTH {
                (x, bottom) = (LEGEND_INDENT, bottom + LEGEND_ROW);
            }
            drawn += &format!(
                r#"<g transform="translate({x} {})">{}<text x="31" y="11.5" font-size="13" fill="{INK}">{}</text></g>"#,
                bottom - 14,
                pen.swatch(),
                escaped(&name)
            );
            x += width;
        }
        (drawn, bottom)
    }
}
