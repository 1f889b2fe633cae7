//! The fullest call on its chip, to zoom into and pick a problem from.

use leptos::prelude::*;
use leptos::{ev, html};
use shared::figures::ChipView;
use shared::qpu::ChipPicture;
use shared::text::{counted, grouped};

use super::zoom::{self, WHOLE};
use crate::widgets::Exports;

pub(super) fn chip_figure(picture: ChipPicture) -> AnyView {
    let (count, picture) = (picture.problems.len(), StoredValue::new(picture));
    let (window, problem, frame) = (RwSignal::new(WHOLE), RwSignal::new(None), NodeRef::<html::Div>::new());
    let view = move || {
        let mut view = ChipView::default();
        (view.window, view.problem) = (window.get(), problem.get());
        view
    };
    let single_out = move |chosen: Option<usize>| {
        problem.set(chosen);
        window.set(chosen.map_or(WHOLE, |chosen| ChipView::of_problem(&picture.read_value(), chosen).window));
    };
    let pick = move |event: ev::MouseEvent| {
        let Some(frame) = frame.get_untracked().map(|frame| frame.get_bounding_client_rect()) else { return };
        let [down, across] =
            [f64::from(event.client_y()) - frame.top(), f64::from(event.client_x()) - frame.left()];
        single_out(view().problem_at(&picture.read_value(), [down / frame.height(), across / frame.width()]));
    };
    let button = move |label: &'static str, step: Option<usize>| {
        let chosen = move || step.map(|step| problem.get().map_or(0, |at| (at + step) % count.max(1)));
        view! { <button type="button" on:click=move |_| single_out(chosen())>{label}</button> }
    };
    let svg = Signal::derive(move || view().draw(&picture.read_value()));
    let about = move || {
        match problem.get() {
        Some(at) => format!("Problem {} of {}. Each of its variables is a chain:", grouped(at as u64 + 1), grouped(count as u64)),
        None => "Each line is a qubit, coloured by its problem, and a dot joins the qubits of a chain. Thick vermilion chains broke in at least 5% of the reads. Dashed qubits are dead. Click a problem to single it out.".into(),
    }
    };
    let chains = move || {
        view()
            .chains(&picture.read_value())
            .into_iter()
            .map(|chain| view! { <li>{chain}</li> })
            .collect_view()
    };
    let figure = view! {
        <figure class="chart" data-testid="chip">
            <figcaption class="heading">
                <h3>"The fullest call: "{counted(count as u64, "problem")}</h3>
                <Exports svg title="Chip".to_owned() />
            </figcaption>
            {zoom::buttons(window, false)}
            <div class="drawing chip" node_ref=frame on:click=pick inner_html=svg></div>
            <div class="zoom" role="group" aria-label="Problem">
                {[("Previous problem", Some(count.saturating_sub(1))), ("Next problem", Some(1)), ("All problems", None)].map(|(label, step)| button(label, step))}
            </div>
            <div class="hint" aria-live="polite">
                <p>{about}</p>
                <ol>{chains}</ol>
            </div>
        </figure>
    };
    figure.into_any()
}
