//! The pointer and the keyboard, within the HTML that the worker drew.

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, Event, HtmlElement};

use crate::widgets::attribute;

/// Lights up the cells of the term that is pointed at, and no others.
pub fn light(event: &Event) {
    all("[data-lit]").for_each(|lit| drop(lit.remove_attribute("data-lit")));
    let keys = attribute(event, "data-lights").unwrap_or_default();
    for key in keys.split_whitespace() {
        all(&format!("[data-is~='{key}']")).for_each(|cell| drop(cell.set_attribute("data-lit", "")));
    }
}

/// Moves the focus to the next button in a grid. False if the focus is in none, or the key is no arrow.
pub fn move_in_grid(key: &str) -> bool {
    let Some(cell) =
        document().active_element().and_then(|active| active.closest(".bits :is(td, th)").ok()?)
    else {
        return false;
    };
    let from = cell.get_bounding_client_rect();
    let (across, down) = match key {
        "ArrowLeft" => (-1.0, 0.0),
        "ArrowRight" => (1.0, 0.0),
        "ArrowUp" => (0.0, -1.0),
        "ArrowDown" => (0.0, 1.0),
        _ => return false,
    };
    let table = cell.closest("table").ok().flatten();
    let distance = |button: Element| {
        let to = button.parent_element()?.get_bounding_client_rect();
        let (x, y) = (to.x() - from.x(), to.y() - from.y());
        let (ahead, aside) = (x * across + y * down, x * down + y * across);
        (button.closest("table").ok()? == table && ahead > 1.0 && aside.abs() < 1.0)
            .then_some((ahead, button))
    };
    if let Some((_, nearest)) = all(".bits button").filter_map(distance).min_by(|a, b| a.0.total_cmp(&b.0)) {
        focus(nearest);
    }
    true
}

/// Replaces an element's HTML. If the focus was inside, it goes to the button that now stands in the
/// same place, or else to the element itself.
pub fn redraw(element: &Element, html: &str) {
    let active = document().active_element().filter(|active| element.contains(Some(active)));
    let position = all("[data-edit]").position(|button| Some(button) == active);
    let edit = active.as_ref().and_then(|active| active.get_attribute("data-edit"));
    element.set_inner_html(html);
    if active.is_some() {
        let same = position
            .and_then(|at| all("[data-edit]").nth(at))
            .filter(|own| own.get_attribute("data-edit") == edit);
        focus(same.unwrap_or_else(|| element.clone()));
    }
}

fn focus(element: Element) {
    drop(element.unchecked_into::<HtmlElement>().focus());
}

/// A selector that a teacher's key has spoilt finds nothing.
fn all(selector: &str) -> impl Iterator<Item = Element> + use<> {
    let found = document().query_selector_all(&format!(".lesson {selector}")).ok();
    found
        .into_iter()
        .flat_map(|list| (0..list.length()).filter_map(move |at| list.get(at)))
        .map(JsCast::unchecked_into)
}
