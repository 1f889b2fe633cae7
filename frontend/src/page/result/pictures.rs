//! The result's two pictures: the summary, and the sorted matrix.

use frontend::{Question, Reply};
use leptos::html;
use leptos::prelude::*;

use super::downloads::{self, Kind};
use super::mosaic::mosaic;
use super::shown::Shown;
use crate::browser::engine::reason;
use crate::widgets::{Notice, Notices, width_of};

pub(super) fn pictures(shown: Shown) -> AnyView {
    let (has_groups, is_empty) = shown.run.with_value(|run| {
        (
            run.report.groups.is_some(),
            run.report.groups.as_ref().is_some_and(|groups| groups.found.is_empty()),
        )
    });
    let is_matrix = RwSignal::new(!has_groups || is_empty);
    Effect::new(move || {
        if shown.focus.get().is_some() {
            is_matrix.set(true);
        }
    });
    let tab = move |name: &'static str, own: bool| {
        view! { <button type="button" aria-pressed=move || (is_matrix.get() == own).to_string() on:click=move |_| is_matrix.set(own)>{name}</button> }
    };
    let chosen = Memo::new(move |_| is_matrix.get());
    view! {
        <div class="pictures" class:held=shown.last_edited.is_some()>
            <div class="tabs" role="group" aria-label="Picture" hidden=is_empty>{tab("Summary", false)}{tab("Sorted matrix", true)}</div>
            {move || if chosen.get() { mosaic(shown) } else { summary(shown) }}
        </div>
    }
    .into_any()
}

fn summary(shown: Shown) -> AnyView {
    let (frame, svg, notice) =
        (NodeRef::<html::Div>::new(), RwSignal::new(String::new()), RwSignal::new(None));
    let width = width_of(frame);
    let question = move || {
        shown.wording.track();
        width.get().map(Question::Summary)
    };
    shown.keep_asking(question, move |answer| match answer {
        Ok((Reply::Bytes, drawn)) => {
            drop((svg.try_set(String::from_utf8_lossy(&drawn).into()), notice.try_set(None)))
        }
        answer => drop(notice.try_set(Some(Notice::Fault(reason(answer))))),
    });
    // A phone shows no scroll bar, so the first patterns would pass for all.
    let is_cut = RwSignal::new(false);
    Effect::new(move || {
        svg.track();
        let Some(frame) = frame.get() else { return };
        request_animation_frame(move || _ = is_cut.try_set(frame.scroll_width() > frame.client_width()));
    });
    let button = move |name: &'static str, kind: Kind| {
        let save = move |_| downloads::save_as(shown, kind, notice);
        view! { <button type="button" class="quiet" aria-label=format!("Summary as {name}") on:click=save>{name}</button> }
    };
    view! {
        <figure class="summary" data-testid="summary">
            <div class="heading"><span class="exports">"For a slide: "{button("SVG", Kind::Svg)}{button("PNG", Kind::Png)}</span></div>
            <Notices notice />
            <p class="hint" hidden=move || !is_cut.get()>"Scroll sideways for the rest →"</p>
            <div class="drawing" node_ref=frame tabindex="0" role="group" aria-label="Summary" inner_html=svg></div>
        </figure>
    }
    .into_any()
}
