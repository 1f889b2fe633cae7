//! The axes and the series, drawn by plotters.

use std::error::Error;

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::pen::colour;
use super::scale::{Scale, extent};
use super::unmeasured::Unmeasured;
use super::{Pen, Plot, Point, Series, Style};
use crate::data::text::rounded;
use crate::explain::figures::theme::{INK, MUTED, PALETTE, PAPER, RULE};

pub(super) const WIDTH: u32 = 520;
pub(super) const HEIGHT: u32 = 300;
/// About how wide a letter is. Text cannot be measured in a worker.
pub(super) const LABEL_CHARACTER: i32 = 7;
/// How far apart the series of means stand, so that equal ones do not hide each other.
const DODGE: f64 = 0.08;
const BAND_OPACITY: f64 = 0.16;

type Axes<'a, 'b> = ChartContext<'a, Unmeasured<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn<T = ()> = Result<T, Box<dyn Error>>;
/// Where each point of a series lies, in pixels.
pub(super) type Places = Vec<(i32, i32)>;

/// The SVG's elements, and the places of the series' points.
pub(super) fn draw(plot: &Plot, shown: &[(Series, Pen)]) -> (String, Vec<Places>) {
    let mut svg = String::new();
    let places = paint(plot, shown, &mut svg).expect("drawing to a string");
    let body = svg.split_once('>').and_then(|(_, rest)| rest.rsplit_once("</svg>"));
    (body.map_or("", |(body, _)| body).to_owned(), places)
}

fn paint(plot: &Plot, shown: &[(Series, Pen)], svg: &mut String) -> Drawn<Vec<Places>> {
    let (chart, room) = (&plot.chart, plot.room());
    let scale = Scale::new(&room, chart.logarithmic);
    let (least, most) =
        extent(room.iter().map(|point| point.x).chain((0..chart.categories.len()).map(|x| x as f64)));
    let xs = if chart.whole_x { least - 0.5..most + 0.5 } else { least.min(0.0)..most.max(1e-6) * 1.02 };
    let x_ticks = if chart.whole_x { ((xs.end - xs.start) as usize + 1).min(12) } else { 6 };
    let x_text = |&x: &f64| match chart.categories.get(x.round() as usize) {
        _ if chart.whole_x && (x - x.round()).abs() > 1e-6 => String::new(),
        Some(name) => name.replace("iterative", "it.").replace("recursive", "rec."),
        None => rounded(x),
    };
    // The title of the axis stands beyond its widest number.
    let y_room = (scale.label(scale.heights.end.floor()).len() as i32 * LABEL_CHARACTER + 36).max(70);

    let area = Unmeasured(SVGBackend::with_string(svg, (WIDTH, HEIGHT))).into_drawing_area();
    let mut axes = ChartBuilder::on(&area)
        .margin(10)
        .margin_right(18)
        .x_label_area_size(38)
        .y_label_area_size(y_room)
        .build_cartesian_2d(xs, scale.heights.clone())?;
    axes.configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .bold_line_style(colour(RULE))
        .axis_style(colour(MUTED))
        .label_style(font(MUTED))
        .axis_desc_style(font(INK))
        .x_labels(x_ticks)
        .y_labels(scale.ticks())
        .x_label_formatter(&x_text)
        .y_label_formatter(&|&height| scale.label(height))
        .x_desc(&chart.x_label)
        .y_desc(&chart.y_label)
        .draw()?;
    if let Some((x, label)) = &chart.mark {
        mark(&mut axes, &scale, *x, label, *x > 0.8 * most)?;
    }

    let dodge = if chart.whole_x && room.iter().any(|point| point.range.is_some()) { DODGE } else { 0.0 };
    // Lines are told apart by their course too.
    let dodge = if chart.categories.is_empty() { dodge / 2.0 } else { dodge };
    let placed = |(index, (series, _)): (usize, &(Series, Pen))| {
        let shift = (index as f64 - (shown.len() - 1) as f64 / 2.0) * dodge;
        let place = |&Point { x, y, range }: &Point| Point {
            x: x + shift,
            y: scale.height(y),
            range: range.map(|ends| ends.map(|end| scale.height(end))),
        };
        Vec::from_iter(series.points.iter().map(place))
    };
    let placed: Vec<Vec<Point>> = shown.iter().enumerate().map(placed).collect();
    for ((series, pen), points) in shown.iter().zip(&placed) {
        band(&mut axes, series.style, *pen, points)?;
    }
    for ((series, pen), points) in shown.iter().zip(&placed) {
        match series.style {
            Style::Steps if !chart.categories.is_empty() => bars(&mut axes, *pen, points)?,
            style => line(&mut axes, style, *pen, points)?,
        }
    }
    let pixels = |points: &Vec<Point>| points.iter().map(|at| axes.backend_coord(&(at.x, at.y))).collect();
    Ok(placed.iter().map(pixels).collect())
}

fn mark(axes: &mut Axes, scale: &Scale, x: f64, label: &str, is_near_right_edge: bool) -> Drawn {
    let (foot, top) = ((x, scale.heights.start), (x, scale.heights.end));
    axes.draw_series([PathElement::new([foot, top], colour(PALETTE[1]).stroke_width(2))])?;
    let shift = if is_near_right_edge { -LABEL_CHARACTER * (label.chars().count() as i32 + 1) } else { 6 };
    axes.draw_series([EmptyElement::at(top) + Text::new(label.to_owned(), (shift, 2), font(INK))])?;
    Ok(())
}

/// One band along a line; and a short one behind each point that stands alone.
fn band(axes: &mut Axes, style: Style, pen: Pen, points: &[Point]) -> Drawn {
    let ranges: Vec<(f64, [f64; 2])> =
        points.iter().filter_map(|point| Some((point.x, point.range?))).collect();
    let is_joined = style == Style::Line && ranges.len() > 1;
    let outline = |ranges: &[(f64, [f64; 2])]| {
        let (lows, highs) =
            (ranges.iter().map(|&(x, ends)| (x, ends[0])), ranges.iter().map(|&(x, ends)| (x, ends[1])));
        let opacity = if is_joined { BAND_OPACITY } else { 2.0 * BAND_OPACITY };
        Polygon::new(Vec::from_iter(lows.chain(highs.rev())), colour(pen.ink()).mix(opacity))
    };
    let alone = |&(x, ends): &(f64, [f64; 2])| outline(&[(x - DODGE / 2.0, ends), (x + DODGE / 2.0, ends)]);
    axes.draw_series(if is_joined { vec![outline(&ranges)] } else { ranges.iter().map(alone).collect() })?;
    Ok(())
}

fn bars(axes: &mut Axes, pen: Pen, points: &[Point]) -> Drawn {
    let (ink, above) = (colour(pen.ink()), font(INK).pos(Pos::new(HPos::Center, VPos::Bottom)));
    axes.draw_series(
        points.iter().map(|at| Rectangle::new([(at.x - 0.4, 0.0), (at.x + 0.4, at.y)], ink.filled())),
    )?;
    let value = |y: f64| Text::new(format!("{y:.*}", usize::from(y < 9.95)), (0, -2), above.clone());
    axes.draw_series(points.iter().map(|at| EmptyElement::at((at.x, at.y)) + value(at.y)))?;
    Ok(())
}

fn line(axes: &mut Axes, style: Style, pen: Pen, points: &[Point]) -> Drawn {
    let places: Vec<(f64, f64)> = points.iter().map(|point| (point.x, point.y)).collect();
    let path = match style {
        Style::Line => places.clone(),
        Style::Steps => {
            places.windows(2).flat_map(|pair| [pair[0], (pair[1].0, pair[0].1), pair[1]]).collect()
        }
        Style::Dots => Vec::new(),
    };
    let ink = colour(pen.ink());
    match pen {
        Pen::Cited => axes.draw_series(DashedLineSeries::new(path, 6, 4, ink.stroke_width(pen.width())))?,
        Pen::Background => {
            axes.draw_series([PathElement::new(path, ink.mix(0.55).stroke_width(pen.width()))])?
        }
        _ => axes.draw_series([PathElement::new(path, ink.stroke_width(pen.width()))])?,
    };
    let marked = match style {
        _ if pen.corners().is_empty() => &[],
        Style::Steps => &places[places.len().saturating_sub(1)..],
        _ => &places[..],
    };
    let marker = |corners: Vec<(i32, i32)>, ink: RGBColor| {
        marked.iter().map(move |&place| EmptyElement::at(place) + Polygon::new(corners.clone(), ink))
    };
    axes.draw_series(marker(pen.corners().to_vec(), ink))?;
    if pen == Pen::Cited {
        let hollow = pen.corners().iter().map(|&(x, y)| (x * 3 / 4, y * 3 / 4));
        axes.draw_series(marker(hollow.collect(), colour(PAPER)))?;
    }
    Ok(())
}

fn font(hex: &str) -> TextStyle<'static> {
    ("sans-serif", 16).into_font().color(&colour(hex))
}
