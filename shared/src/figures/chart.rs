//! One kind of chart for every purpose, drawn by plotters.

use std::error::Error;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::unmeasured::Unmeasured;
use super::{INK, MUTED, PALETTE, RULE};
use crate::formats::export::Sheet;
use crate::text::{escaped, rounded};

const WIDTH: u32 = 520;
const HEIGHT: u32 = 300;
/// About how wide a letter is. Text cannot be measured in a worker.
const LABEL_CHARACTER: i32 = 7;
const LEGEND_COLUMNS: usize = 3;
const LEGEND_ROW: u32 = 20;
/// Of a series with more points, only the highs and lows of this many stretches are drawn.
const MAX_STRETCHES: usize = 4096;
/// More points than this are drawn without a marker each.
const MAX_MARKERS: usize = 60;

#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub series: Vec<Series>,
    /// A logarithmic y axis, on which 0 sits a decade below all else.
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
    /// Whiskers.
    pub range: Option<[f64; 2]>,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, range: None }
    }
}

type Area<'a> = DrawingArea<Unmeasured<'a>, Shift>;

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

    pub fn svg(&self) -> String {
        self.thinned().draw(false)
    }

    /// With a clear strip over each point of the first series, whose `data-x` is the point's x.
    pub fn clickable_svg(&self) -> String {
        self.thinned().draw(true)
    }

    fn thinned(&self) -> Self {
        let extremes = |stretch: &[Point]| {
            let by_height = |a: &usize, b: &usize| stretch[*a].y.total_cmp(&stretch[*b].y);
            let places = [(0..stretch.len()).min_by(by_height), (0..stretch.len()).max_by(by_height)];
            let kept = (0..stretch.len()).filter(|&at| places.contains(&Some(at)));
            Vec::from_iter(kept.map(|at| stretch[at]))
        };
        let mut chart = self.clone();
        for Series { points, .. } in
            chart.series.iter_mut().filter(|series| series.points.len() > MAX_STRETCHES)
        {
            let (inner, last) = points.split_at(points.len() - 1);
            let stretches = inner.chunks(inner.len().div_ceil(MAX_STRETCHES));
            *points = stretches.flat_map(extremes).chain([last[0]]).collect();
        }
        chart
    }

    fn draw(&self, is_clickable: bool) -> String {
        let legend = if self.series.len() > 1 {
            self.series.len().div_ceil(LEGEND_COLUMNS) as u32 * LEGEND_ROW + 4
        } else {
            0
        };
        let mut drawn = String::new();
        let places = {
            let area =
                Unmeasured(SVGBackend::with_string(&mut drawn, (WIDTH, HEIGHT + legend))).into_drawing_area();
            let (top, plot) = area.split_vertically(legend);
            self.legend(&top).and_then(|()| self.plot(&plot)).expect("drawing to a string")
        };
        let body = drawn
            .split_once('>')
            .and_then(|(_, rest)| rest.rsplit_once("</svg>"))
            .map_or("", |(body, _)| body);
        let targets = if is_clickable { self.targets(&places) } else { String::new() };
        super::svg(WIDTH.into(), (HEIGHT + legend).into(), "img", &self.title, &format!("{body}{targets}"))
    }

    /// `places` are the points' distances from the left edge.
    fn targets(&self, places: &[i32]) -> String {
        let target = |(at, point): (usize, &Point)| {
            let edge = |neighbour: Option<&i32>, reach: i32| {
                neighbour.map_or(f64::from(places[at] + reach), |other| f64::from(other + places[at]) / 2.0)
            };
            let (left, right) = (edge(places[..at].last(), -12), edge(places.get(at + 1), 12));
            let (x, name, width, height) =
                (point.x, escaped(&self.x_label), (right - left).max(0.0), HEIGHT - 58);
            format!(
                r#"<rect data-x="{x}" x="{left}" y="10" width="{width}" height="{height}" fill="{MUTED}" opacity="0"><title>{name} {x}</title></rect>"#
            )
        };
        self.series.iter().take(1).flat_map(|series| series.points.iter().enumerate()).map(target).collect()
    }

    fn legend(&self, area: &Area) -> Result<(), Box<dyn Error>> {
        for (index, series) in self.series.iter().enumerate().filter(|_| self.series.len() > 1) {
            let (x, y) = (
                74 + (index % LEGEND_COLUMNS) as i32 * 150,
                12 + (index / LEGEND_COLUMNS) as i32 * LEGEND_ROW as i32,
            );
            area.draw(&(EmptyElement::at((x, y)) + marker(index)))?;
            area.draw_text(&series.name, &font(INK), (x + 10, y - 5))?;
        }
        Ok(())
    }

    /// Returns how far from the left edge each point lies.
    fn plot(&self, area: &Area) -> Result<Vec<i32>, Box<dyn Error>> {
        let points = || self.series.iter().flat_map(|series| &series.points).chain(&self.upcoming);
        let ys = || points().flat_map(|point| point.range.unwrap_or([point.y; 2]));
        let (least_x, most_x) =
            extent(points().map(|point| point.x).chain((0..self.categories.len()).map(|x| x as f64)));
        let xs = if self.whole_x {
            least_x - 0.5..most_x + 0.5
        } else {
            least_x.min(0.0)..most_x.max(1e-6) * 1.02
        };

        let (least, most) = extent(ys().filter(|&y| y > 0.0));
        let has_zero = ys().any(|y| y <= 0.0);
        let floor = least.max(1e-9).log10().floor() - f64::from(u8::from(has_zero));
        let logarithmic = self.logarithmic && most > 20.0 * least;
        let height = |y: f64| if logarithmic { y.max(1e-300).log10().max(floor) } else { y };
        let (bottom, top) = extent(ys().chain([0.0]));
        let heights = if logarithmic {
            floor..most.log10().ceil()
        } else {
            bottom * 1.08..if top - bottom > 1e-9 { top * 1.08 } else { 1.0 }
        };
        let y_text = |&y: &f64| match logarithmic {
            true if y.fract().abs() > 1e-6 => String::new(),
            true if has_zero && y == floor => "0".into(),
            true => rounded(10f64.powf(y)),
            false => rounded(y),
        };
        let x_text = |&x: &f64| match self.categories.get(x.round() as usize) {
            _ if self.whole_x && (x - x.round()).abs() > 1e-6 => String::new(),
            Some(name) => name.replace("iterative", "it.").replace("recursive", "rec."),
            None => rounded(x),
        };

        let x_ticks = if self.whole_x { ((xs.end - xs.start) as usize + 1).min(12) } else { 6 };
        let y_ticks = if logarithmic { (heights.end - heights.start) as usize + 1 } else { 6 };
        // The title of the axis stands beyond its widest number.
        let y_room = (y_text(&heights.end.floor()).len() as i32 * LABEL_CHARACTER + 36).max(70);
        let mut chart = ChartBuilder::on(area)
            .margin(10)
            .margin_right(18)
            .x_label_area_size(38)
            .y_label_area_size(y_room)
            .build_cartesian_2d(xs, heights.clone())?;
        let mut mesh = chart.configure_mesh();
        mesh.disable_x_mesh()
            .max_light_lines(0)
            .bold_line_style(colour(RULE))
            .axis_style(colour(MUTED))
            .label_style(font(MUTED))
            .axis_desc_style(font(INK));
        mesh.x_labels(x_ticks)
            .y_labels(y_ticks)
            .x_label_formatter(&x_text)
            .y_label_formatter(&y_text)
            .x_desc(&self.x_label)
            .y_desc(&self.y_label)
            .draw()?;

        if let Some((x, label)) = &self.mark {
            chart.draw_series([PathElement::new(
                [(*x, heights.start), (*x, heights.end)],
                colour(PALETTE[1]).stroke_width(2),
            )])?;
            // Near the right edge, the label goes before the line.
            let shift =
                if *x > 0.8 * most_x { -LABEL_CHARACTER * (label.chars().count() as i32 + 1) } else { 6 };
            chart.draw_series([
                EmptyElement::at((*x, heights.end)) + Text::new(label.clone(), (shift, 2), font(INK))
            ])?;
        }
        for (index, series) in self.series.iter().enumerate() {
            let ink = colour(PALETTE[index % PALETTE.len()]);
            // Side by side, so that equal values do not hide each other.
            let dodge =
                if self.whole_x { (index as f64 - (self.series.len() - 1) as f64 / 2.0) * 0.1 } else { 0.0 };
            let places: Vec<(f64, f64)> =
                series.points.iter().map(|point| (point.x + dodge, height(point.y))).collect();
            if series.style == Style::Steps && !self.categories.is_empty() {
                chart.draw_series(
                    places.iter().map(|&(x, y)| Rectangle::new([(x - 0.4, 0.0), (x + 0.4, y)], ink.filled())),
                )?;
                let above = font(INK).pos(Pos::new(HPos::Center, VPos::Bottom));
                let value = |y: f64| format!("{y:.*}", usize::from(y < 9.95));
                chart.draw_series(
                    places.iter().map(|&(x, y)| {
                        EmptyElement::at((x, y)) + Text::new(value(y), (0, -2), above.clone())
                    }),
                )?;
                continue;
            }
            let path = match series.style {
                Style::Line => places.clone(),
                Style::Steps => {
                    places.windows(2).flat_map(|pair| [pair[0], (pair[1].0, pair[0].1), pair[1]]).collect()
                }
                Style::Dots => Vec::new(),
            };
            chart.draw_series([PathElement::new(path, ink.stroke_width(2))])?;
            let whiskers = series
                .points
                .iter()
                .filter_map(|point| Some(point.range?.map(|end| (point.x + dodge, height(end)))));
            chart.draw_series(whiskers.map(|ends| PathElement::new(ends, ink.mix(0.6))))?;
            let unmarked = if series.style == Style::Steps { places.len().saturating_sub(1) } else { 0 };
            chart.draw_series(
                places[unmarked..].iter().map(|&place| EmptyElement::at(place) + marker(index)),
            )?;
        }
        Ok(points().map(|point| chart.backend_coord(&(point.x, heights.start)).0).collect())
    }
}

/// Each series has its own shape as well as its own colour.
fn marker(series: usize) -> Polygon<(i32, i32)> {
    let corners: &[(i32, i32)] = match series % 5 {
        0 => &[(-4, -2), (-2, -4), (2, -4), (4, -2), (4, 2), (2, 4), (-2, 4), (-4, 2)],
        1 => &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
        2 => &[(0, -5), (5, 4), (-5, 4)],
        3 => &[(0, -5), (5, 0), (0, 5), (-5, 0)],
        _ => &[(0, 5), (5, -4), (-5, -4)],
    };
    Polygon::new(corners, colour(PALETTE[series % PALETTE.len()]))
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((1.0, 1.0))
}

fn colour(hex: &str) -> RGBColor {
    let [red, green, blue] = super::rgb(hex);
    RGBColor(red, green, blue)
}

fn font(hex: &str) -> TextStyle<'static> {
    ("sans-serif", 16).into_font().color(&colour(hex))
}
