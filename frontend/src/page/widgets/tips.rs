//! The one tooltip. It shows the `data-tip` of whatever is hovered over, tapped or focused.

use leptos::prelude::*;
use leptos::{ev, html};
use web_sys::{Element, Event, HtmlElement};

use super::figure::nearest_with;

const ID: &str = "tip";
/// Pixels kept clear of the owner and of the window's edges.
const MARGIN: f64 = 6.0;

#[component]
pub fn Tip() -> impl IntoView {
    let tip = NodeRef::<html::Div>::new();
    let show =
        move |owner: Option<Element>| tip.get_untracked().iter().for_each(|tip| attach(tip, owner.as_ref()));
    let owner = |event: &Event| nearest_with(event, "data-tip");
    window_event_listener(ev::mouseover, move |event| show(owner(&event)));
    window_event_listener(ev::click, move |event| show(owner(&event)));
    window_event_listener(ev::focusin, move |event| show(owner(&event)));
    window_event_listener(ev::keydown, move |_| show(None));
    window_event_listener(ev::popstate, move |_| show(None));
    view! { <div id=ID role="tooltip" hidden node_ref=tip></div> }
}

/// Beneath its owner, or above where there is no room.
fn attach(tip: &HtmlElement, owner: Option<&Element>) {
    if let Ok(Some(former)) = document().query_selector(&format!("[aria-describedby={ID}]")) {
        drop(former.remove_attribute("aria-describedby"));
    }
    tip.set_hidden(owner.is_none());
    let (Some(owner), Some(page)) = (owner, document().document_element()) else { return };
    drop(owner.set_attribute("aria-describedby", ID));
    tip.set_text_content(owner.get_attribute("data-tip").as_deref());
    let (near, width, height) =
        (owner.get_bounding_client_rect(), f64::from(tip.offset_width()), f64::from(tip.offset_height()));
    let left = (near.x() + (near.width() - width) / 2.0)
        .min(f64::from(page.client_width()) - width - MARGIN)
        .max(MARGIN);
    let has_room = near.bottom() + height + 2.0 * MARGIN < page.client_height().into();
    let top = if has_room { near.bottom() + MARGIN } else { near.top() - height - MARGIN };
    let scrolled = window().scroll_y().unwrap_or(0.0);
    drop(HtmlElement::style(tip).set_property("translate", &format!("{left:.0}px {:.0}px", top + scrolled)));
}
