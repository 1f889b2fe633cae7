//! A chart, and how it is shown.

use super::{Chart, Pen, Point, Series};
use crate::data::text::rounded;

/// Of a series with more points, only the highs and lows of this many stretches are drawn.
const MAX_STRETCHES: usize = 4096;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plot {
    pub chart: Chart,
    /// One for each series.
    pub pens: Vec<Pen>,
    /// The series of a chart that is read beside this one. The axes make room for both.
    pub twin: Vec<Series>,
    /// The names of the series that are left out, here and in the twin.
    pub hidden: Vec<String>,
}

impl From<Chart> for Plot {
    fn from(chart: Chart) -> Self {
        let pens = (0..chart.series.len()).map(Pen::Colour).collect();
        Self { chart, pens, twin: Vec::new(), hidden: Vec::new() }
    }
}

impl Plot {
    pub fn add(&mut self, series: Series, pen: Pen) {
        self.chart.series.push(series);
        self.pens.push(pen);
    }

    /// Each name once, hidden or not. A single name needs no legend.
    pub fn legend(&self) -> Vec<(String, Pen)> {
        let mut entries: Vec<(String, Pen)> = Vec::new();
        for (series, &pen) in self.chart.series.iter().zip(&self.pens) {
            if entries.iter().all(|(name, _)| *name != series.name) {
                entries.push((series.name.clone(), pen));
            }
        }
        if entries.len() > 1 { entries } else { Vec::new() }
    }

    /// The series to draw, with no more points than can be seen.
    pub(super) fn shown(&self) -> Vec<(Series, Pen)> {
        let shown = self.chart.series.iter().zip(&self.pens).filter(|(series, _)| self.shows(series));
        let thin = |Series { name, style, points }: &Series| Series {
            name: name.clone(),
            style: *style,
            points: thinned(points),
        };
        shown.map(|(series, &pen)| (thin(series), pen)).collect()
    }

    /// All that the axes make room for.
    pub(super) fn room(&self) -> Vec<Point> {
        let series = self.chart.series.iter().chain(&self.twin).filter(|series| self.shows(series));
        series.flat_map(|series| &series.points).chain(&self.chart.upcoming).copied().collect()
    }

    /// A point in words.
    pub(super) fn reading(&self, series: &Series, point: &Point) -> String {
        let Chart { x_label, y_label, categories, .. } = &self.chart;
        let x = categories.get(point.x as usize).cloned().unwrap_or_else(|| rounded(point.x));
        let name = if series.name == *y_label { String::new() } else { format!("{}. ", series.name) };
        let band = point.range.filter(|[low, high]| low < high);
        let band = band.map(|[low, high]| format!(" (band {} to {})", rounded(low), rounded(high)));
        format!("{name}{x_label}: {x}. {y_label}: {}{}", rounded(point.y), band.unwrap_or_default())
    }

    fn shows(&self, series: &Series) -> bool {
        !self.hidden.contains(&series.name)
    }
}

/// A long series is drawn by the highs and lows of its stretches.
fn thinned(points: &[Point]) -> Vec<Point> {
    let extremes = |stretch: &[Point]| {
        let by_height = |a: &usize, b: &usize| stretch[*a].y.total_cmp(&stretch[*b].y);
        let places = [(0..stretch.len()).min_by(by_height), (0..stretch.len()).max_by(by_height)];
        let kept = (0..stretch.len()).filter(|&at| places.contains(&Some(at)));
        Vec::from_iter(kept.map(|at| stretch[at]))
    };
    match points {
        [inner @ .., last] if points.len() > MAX_STRETCHES => {
            inner.chunks(inner.len().div_ceil(MAX_STRETCHES)).flat_map(extremes).chain([*last]).collect()
        }
        _ => points.to_vec(),
    }
}
