//! The part of a figure that is in view.

use leptos::prelude::*;

/// Where it begins and ends, down and across, from 0 to 1.
pub(super) type Window = [[f64; 2]; 2];

pub(super) const WHOLE: Window = [[0.0, 1.0]; 2];
/// A shorter drag, as a share of the figure, is a click.
pub(super) const DRAG: f64 = 0.02;

/// The stretch of a window between two places in it. A side that was barely dragged along stays whole.
pub(super) fn part([from, to]: [f64; 2], a: f64, b: f64) -> [f64; 2] {
    let ends = if (a - b).abs() > DRAG { [a.min(b), a.max(b)] } else { [0.0, 1.0] };
    ends.map(|end| from + end.clamp(0.0, 1.0) * (to - from))
}

/// In a figure that `is_sorted`, the largest patterns come first, so a window at the start stays there.
pub(super) fn buttons(window: RwSignal<Window>, is_sorted: bool) -> AnyView {
    // Each scales the window, and moves it down and across by parts of its size.
    let moves = [
        ("Zoom in", "+", 0.5, [0.0, 0.0]),
        ("Zoom out", "−", 2.0, [0.0, 0.0]),
        ("Move left", "←", 1.0, [0.0, -0.5]),
        ("Move right", "→", 1.0, [0.0, 0.5]),
        ("Move up", "↑", 1.0, [-0.5, 0.0]),
        ("Move down", "↓", 1.0, [0.5, 0.0]),
        ("Show the whole figure", "All", f64::INFINITY, [0.0, 0.0]),
    ];
    let button = move |(label, sign, scale, shift): (&'static str, &'static str, f64, [f64; 2])| {
        let moved = move |side: usize| {
            let [from, to] = window.get()[side];
            let size = ((to - from) * scale).clamp(if is_sorted { 1e-7 } else { 1.0 / 32.0 }, 1.0);
            let start = if is_sorted && from == 0.0 && scale != 1.0 {
                0.0
            } else {
                from.midpoint(to) + (shift[side] - 0.5) * size
            };
            [0.0, size].map(|end| start.clamp(0.0, 1.0 - size) + end)
        };
        let is_idle = move || ([0, 1].map(moved) == window.get()).to_string();
        view! { <button type="button" aria-label=label title=label aria-disabled=is_idle on:click=move |_| window.set([0, 1].map(moved))>{sign}</button> }
    };
    view! { <div class="zoom" role="group" aria-label="Zoom">{moves.map(button)}</div> }.into_any()
}
