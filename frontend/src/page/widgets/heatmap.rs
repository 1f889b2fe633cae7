use std::sync::Arc;

use leptos::prelude::*;
use leptos::{ev, html};
use wasm_bindgen::Clamped;
use web_sys::{Element, ImageData};

use crate::browser::files::drawing_context;

/// More lines than this cannot each have a label.
const MAX_LABELS: usize = 60;
/// In CSS pixels.
const MAX_CELL: f64 = 26.0;
const LABELLED_CELL: f64 = 11.0;
const MAX_SIDE: f64 = 520.0;

/// How a cell is drawn. The colours suit both themes, and match `.swatch` in the style sheet.
#[derive(Clone, Copy)]
pub enum Tint {
    Zero,
    One,
    /// A one that is not the point.
    Faint,
    MissedOne,
    FalseOne,
    Missing,
}

impl Tint {
    fn rgba(self) -> [u8; 4] {
        match self {
            Self::Zero => [0, 0, 0, 0],
            Self::One => [98, 114, 142, 255],
            Self::Faint => [98, 114, 142, 56],
            Self::MissedOne => [230, 130, 0, 255],
            Self::FalseOne => [20, 130, 220, 255],
            Self::Missing => [204, 121, 167, 120],
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Zero => "0",
            Self::One | Self::Faint => "1",
            Self::MissedOne => "missed one",
            Self::FalseOne => "false one",
            Self::Missing => "missing",
        }
    }
}

pub struct Picture {
    /// The label of each row, and of each column.
    pub labels: Arc<[Vec<String>; 2]>,
    pub cells: Vec<Tint>,
}

#[component]
pub fn Heatmap(
    #[prop(into)] title: String,
    #[prop(into)] picture: Signal<Option<Arc<Picture>>>,
) -> impl IntoView {
    let (canvas, pointed) = (NodeRef::<html::Canvas>::new(), RwSignal::new(String::new()));
    let size = Memo::new(move |_| {
        picture.get().map_or([1, 1], |picture| picture.labels.each_ref().map(|labels| labels.len().max(1)))
    });
    Effect::new(move || {
        let (Some(canvas), Some(picture), [rows, columns]) = (canvas.get(), picture.get(), size.get()) else {
            return;
        };
        canvas.set_width(columns as u32);
        canvas.set_height(rows as u32);
        let pixels: Vec<u8> = picture.cells.iter().flat_map(|tint| tint.rgba()).collect();
        let image = ImageData::new_with_u8_clamped_array(Clamped(&pixels), columns as u32);
        drop(image.and_then(|image| drawing_context(&canvas)?.put_image_data(&image, 0.0, 0.0)));
    });
    let labels = move |side: usize| {
        let labels = Memo::new(move |_| {
            picture
                .get()
                .map(|picture| picture.labels[side].clone())
                .filter(|labels| labels.len() <= MAX_LABELS)
        });
        move || {
            labels
                .get()
                .unwrap_or_default()
                .into_iter()
                .map(|label| view! { <span title=label.clone()>{label.clone()}</span> })
                .collect_view()
        }
    };
    // Square cells where they fit; a long side is squeezed, but never below room for its labels.
    let extent = move |side: usize| {
        let (lines, longest) = (size.get()[side] as f64, size.get().into_iter().max().unwrap_or(1) as f64);
        let least = if lines <= MAX_LABELS as f64 { LABELLED_CELL * lines } else { 0.5 * MAX_SIDE };
        (lines * (MAX_SIDE / longest).min(MAX_CELL)).max(least).to_string()
    };
    let point = move |event: ev::MouseEvent| {
        let (area, [rows, columns]) =
            (event_target::<Element>(&event).get_bounding_client_rect(), size.get());
        let along = |offset: i32, length: f64, lines: usize| {
            ((f64::from(offset) / length * lines as f64) as usize).min(lines - 1)
        };
        let (row, column) =
            (along(event.offset_y(), area.height(), rows), along(event.offset_x(), area.width(), columns));
        let describe = |picture: Arc<Picture>| {
            Some(format!(
                "{} · {}: {}",
                picture.labels[0].get(row)?,
                picture.labels[1].get(column)?,
                picture.cells.get(row * columns + column)?.name()
            ))
        };
        pointed.set(picture.get().and_then(describe).unwrap_or_default());
    };
    view! {
        <figure
            class="heatmap"
            style=("--height", move || extent(0))
            style=("--width", move || extent(1))
            style=("--rows", move || size.get()[0].to_string())
            style=("--columns", move || size.get()[1].to_string())
        >
            <figcaption>{title.clone()}</figcaption>
            <div class="column-labels">{labels(1)}</div>
            <div class="row-labels">{labels(0)}</div>
            <canvas
                node_ref=canvas
                role="img"
                aria-label=format!("Heatmap: {title}")
                on:mousemove=point
                on:mouseleave=move |_| pointed.set(String::new())
            ></canvas>
            <small>{pointed}</small>
        </figure>
    }
    .into_any()
}
