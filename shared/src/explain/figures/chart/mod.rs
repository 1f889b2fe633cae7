//! One kind of chart for every purpose, drawn by plotters.

mod canvas;
mod pen;
mod plot;
mod scale;
mod svg;
mod unmeasured;

pub use pen::Pen;
pub use plot::Plot;

use crate::explain::export::Sheet;

/// More points than this are drawn without a marker each.
const MAX_MARKERS: usize = 60;

#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub series: Vec<Series>,
    /// A logarithmic y axis, if the values are far apart and all above 0.
    pub logarithmic: bool,
    pub whole_x: bool,
    /// Names for x = 0, 1, ….
    pub categories: Vec<String>,
    /// A labelled vertical line.
    pub mark: Option<(f64, String)>,
    /// Points that the axes make room for, so that they stay still while a chart fills in.
    pub upcoming: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub name: String,
    pub style: Style,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// With a marker at each point.
    Line,
    /// Each value holds until the next. Over categories, that makes bars.
    Steps,
    Dots,
}

impl Style {
    pub(super) fn for_points(count: usize) -> Self {
        if count > MAX_MARKERS { Self::Steps } else { Self::Line }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// The ends of a band.
    pub range: Option<[f64; 2]>,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, range: None }
    }
}

impl Chart {
    pub fn new(title: &str, x_label: &str, y_label: &str, mut series: Vec<Series>) -> Self {
        // A result from elsewhere may hold any numbers.
        series
            .iter_mut()
            .for_each(|series| series.points.retain(|point| point.x.abs() < 1e15 && point.y.abs() < 1e15));
        let [title, x_label, y_label] = [title, x_label, y_label].map(str::to_owned);
        Self {
            title,
            x_label,
            y_label,
            series,
            logarithmic: false,
            whole_x: false,
            categories: Vec::new(),
            mark: None,
            upcoming: Vec::new(),
        }
    }

    pub fn single(
        title: &str,
        x_label: &str,
        y_label: &str,
        style: Style,
        points: impl Iterator<Item = (f64, f64)>,
    ) -> Self {
        let series =
            Series { name: y_label.into(), style, points: points.map(|(x, y)| Point::new(x, y)).collect() };
        Self::new(title, x_label, y_label, vec![series])
    }

    pub fn csv(&self) -> Vec<u8> {
        let mut sheet = Sheet::new(["series", &self.x_label, &self.y_label, "minimum", "maximum"]);
        for (series, point) in
            self.series.iter().flat_map(|series| series.points.iter().map(move |point| (series, point)))
        {
            let x = self.categories.get(point.x as usize).cloned().unwrap_or_else(|| point.x.to_string());
            let [low, high] = point.range.map(|range| range.map(|end| end.to_string())).unwrap_or_default();
            sheet.row([series.name.clone(), x, point.y.to_string(), low, high]);
        }
        sheet.finish()
    }
}
