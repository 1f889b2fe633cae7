//! The sorted matrix, and moving about in it. The worker draws it.

use frontend::{Question, Reply};
use leptos::prelude::*;
use leptos::{ev, html};
use shared::figures::{Drawing, View};
use wasm_bindgen::JsCast;
use web_sys::Element;

use super::shown::Shown;
use super::zoom::{self, DRAG, WHOLE, Window};
use crate::browser::engine::reason;
use crate::widgets::{Binding, Choice, Exports, Notice, Notices, attribute, width_of};

const HEIGHT: f64 = 600.0;

pub(super) fn mosaic(shown: Shown) -> AnyView {
    let (frame, drawing, notice) =
        (NodeRef::<html::Div>::new(), RwSignal::new(None::<Drawing>), RwSignal::new(None));
    let (modes, window, width) = (RwSignal::new(None), RwSignal::new(WHOLE), width_of(frame));
    let question = move || {
        shown.wording.track();
        let mut view = View::default();
        (view.modes, view.window, view.focus) = (modes.get(), window.get(), shown.focus.get());
        view.size = [width.get()?, HEIGHT];
        Some(Question::Mosaic(view))
    };
    shown.keep_asking(question, move |answer| match answer {
        Ok((Reply::Drawing(drawn), _)) => drop((drawing.try_set(Some(*drawn)), notice.try_set(None))),
        answer => drop(notice.try_set(Some(Notice::Fault(reason(answer))))),
    });
    let svg = Memo::new(move |_| {
        drawing.with(|drawing| drawing.as_ref().map(|drawing| drawing.svg.clone())).unwrap_or_default()
    });
    Effect::new(move || {
        frame.get().into_iter().for_each(|frame| dim_all_but(&frame, shown.pointed_card.get()))
    });

    // Where a drag began and where the pointer is: in the cells from 0 to 1, and in the frame's pixels.
    let (start, pointer) = (RwSignal::new(None::<Spot>), RwSignal::new(None::<Spot>));
    let spot = move |event: &ev::MouseEvent| Spot::of(event, &frame.get_untracked()?.into());
    let pattern =
        |event: &ev::MouseEvent| attribute(event, "data-pattern").and_then(|pattern| pattern.parse().ok());
    let point = move |event: ev::MouseEvent| {
        pointer.set(spot(&event));
        shown.pointed_tile.set(pattern(&event));
    };
    let release = move |event: ev::MouseEvent| match start.write().take().zip(spot(&event)) {
        Some((from, to)) if (0..2).any(|side| (from.along[side] - to.along[side]).abs() > DRAG) => {
            window.update(|window| {
                *window = [0, 1].map(|side| zoom::part(window[side], from.along[side], to.along[side]))
            });
        }
        Some(_) => {
            shown.focus.update(|focus| *focus = pattern(&event).filter(|&pattern| *focus != Some(pattern)))
        }
        None => {}
    };
    let leave = move |_| {
        [start, pointer].iter().for_each(|spot| spot.set(None));
        shown.pointed_tile.set(None);
    };
    let band = move |side: usize, is_length: bool| {
        let ends = start
            .get()
            .zip(pointer.get())
            .map_or([0.0; 2], |(from, to)| [from.pixels[side], to.pixels[side]]);
        format!("{}px", if is_length { (ends[0] - ends[1]).abs() } else { ends[0].min(ends[1]) })
    };
    let readout = move || {
        let cell = drawing.with(|drawing| pointer.get()?.contents(drawing.as_ref()?));
        let pattern = shown
            .pointed_tile
            .get()
            .map(|pattern| format!(" · pattern {}", shown.number(pattern)))
            .unwrap_or_default();
        cell.map_or("Drag to zoom in, or click a pattern to single it out.".into(), |cell| cell + &pattern)
    };
    view! {
        <figure class="mosaic" data-testid="mosaic">
            <div class="heading">
                {zoom::buttons(window, true)}
                <Exports svg title="Patterns".to_owned() />
            </div>
            <Notices notice />
            <div class="frame" node_ref=frame on:mousedown=move |event| start.set(spot(&event)) on:mousemove=point on:mouseup=release on:mouseleave=leave>
                <div class="drawing" inner_html=svg></div>
                <div
                    class="band"
                    hidden=move || start.with(Option::is_none)
                    style=("top", move || band(0, false))
                    style=("left", move || band(1, false))
                    style=("height", move || band(0, true))
                    style=("width", move || band(1, true))
                ></div>
            </div>
            <small>{readout}</small>
            <p class="hint">{move || drawing.with(|drawing| drawing.as_ref().map(|drawing| drawing.caption.clone()))}</p>
            {mode_choices(shown, drawing, modes, window)}
        </figure>
    }
    .into_any()
}

/// A place in the figure, down and across.
#[derive(Clone, Copy)]
struct Spot {
    along: [f64; 2],
    pixels: [f64; 2],
}

impl Spot {
    fn of(event: &ev::MouseEvent, frame: &Element) -> Option<Self> {
        let (cells, frame) = (
            frame.query_selector("[data-cells]").ok()??.get_bounding_client_rect(),
            frame.get_bounding_client_rect(),
        );
        let (y, x) = (f64::from(event.client_y()), f64::from(event.client_x()));
        Some(Self {
            along: [(y - cells.top()) / cells.height(), (x - cells.left()) / cells.width()],
            pixels: [y - frame.top(), x - frame.left()],
        })
    }

    fn contents(self, drawing: &Drawing) -> Option<String> {
        let [row, column] = [0, 1].map(|side| {
            drawing.bands[side]
                .iter()
                .find(|(end, _)| (0.0..f64::from(*end)).contains(&self.along[side]))
                .map(|(_, label)| label)
        });
        Some(format!("{} × {}", row?, column?))
    }
}

fn mode_choices(
    shown: Shown,
    drawing: RwSignal<Option<Drawing>>,
    modes: RwSignal<Option<[usize; 2]>>,
    window: RwSignal<Window>,
) -> Option<AnyView> {
    let all = shown.run.get_value().report.document.abridged_modes();
    let options =
        Vec::from_iter(all.into_iter().enumerate().map(|(mode, named)| (mode.to_string(), named.name)));
    let current = move || drawing.with(|drawing| drawing.as_ref().map_or([0, 1], |drawing| drawing.modes));
    let side = move |side: usize| {
        Binding::new(
            move || current()[side].to_string(),
            move |text| {
                let (mut pair, mode) = (untrack(current), text.parse().unwrap_or(0));
                if pair[1 - side] == mode {
                    pair.swap(0, 1);
                }
                pair[side] = mode;
                modes.set(Some(pair));
                window.set(WHOLE);
                Ok(())
            },
        )
    };
    (options.len() > 2).then(|| {
        view! {
            <div class="toolbar">
                <Choice label="Down" bind=side(0) options=options.clone() />
                <Choice label="Across" bind=side(1) options=options.clone() />
            </div>
        }
        .into_any()
    })
}

fn dim_all_but(frame: &Element, pattern: Option<usize>) {
    let Ok(marked) = frame.query_selector_all("[data-pattern]") else { return };
    let own = pattern.map(|pattern| pattern.to_string());
    for element in (0..marked.length()).filter_map(|at| marked.get(at)?.dyn_into::<Element>().ok()) {
        drop(element.toggle_attribute_with_force(
            "data-dim",
            own.is_some() && element.get_attribute("data-pattern") != own,
        ));
    }
}
