//! One pattern's card.

use frontend::{Question, Reply};
use leptos::html;
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::figures::{pattern_colour, timeline};
use shared::story::{Card, Side, Standing};

use super::editing::controls;
use super::names::name;
use super::shown::Shown;
use crate::widgets::reveal;

/// `hit` is the label that a search found, if any.
pub(super) fn card(shown: Shown, pattern: usize, hit: String) -> Option<AnyView> {
    let card = untrack(|| shown.overview())?.cards.get(pattern)?.clone();
    let (article, in_full) = (NodeRef::<html::Article>::new(), RwSignal::new(None::<Vec<Vec<String>>>));
    let is_focus = Memo::new(move |_| shown.focus.get() == Some(pattern));
    Effect::new(move || {
        if let Some(article) = article
            .get()
            .filter(|_| is_focus.get() || shown.last_edited == Some(pattern) && shown.focus.get().is_none())
        {
            reveal(&article);
        }
    });
    let toggle = move |_| {
        if in_full.write().take().is_none() {
            let answer = shown.ask(Question::Members(pattern));
            spawn_local(async move {
                if let Ok((Reply::Members(members), _)) = answer.await {
                    in_full.try_set(Some(members));
                }
            });
        }
    };
    let standing = standing(&card);
    let (number, (buttons, form)) = (card.number, controls(shown, pattern, &card).unzip());
    let is_cut = card.sides.iter().any(|side| side.more > 0 || side.is_ids || side.timeline.is_some());
    let (key, heading, who) = (card.key.clone(), card.heading(), card.who.clone());
    let notes = [
        card.counts().map(str::to_owned),
        card.contrast.clone(),
        (!hit.is_empty()).then(|| format!("Has “{hit}”")),
    ];
    let members = move || {
        let Some(all) = in_full.get() else { return sides(pattern, &mut card.other_sides()) };
        let mut listed = card.sides.clone();
        for (side, members) in listed.iter_mut().zip(all) {
            (side.members, side.more) = (members.join(" · "), side.size - members.len());
        }
        listed.rotate_left(card.items.unwrap_or(0));
        sides(pattern, &mut listed.iter())
    };
    let view = view! {
        <article
            data-testid="pattern"
            node_ref=article
            class:lit=move || is_focus.get() || shown.pointed_tile.get() == Some(pattern)
            on:mouseenter=move |_| shown.pointed_card.set(Some(pattern))
            on:mouseleave=move |_| shown.pointed_card.set(None)
        >
            <header>{numeral(pattern, number)}{name(shown, pattern, key)}{buttons}</header>
            <h3>{heading}</h3>
            <p class="hint">{Vec::from_iter(notes.into_iter().flatten()).join(" · ")}</p>
            {standing}
            {who.into_iter().map(|sentence| view! { <p class="who">{sentence}</p> }).collect_view()}
            {members}
            <footer>
                <button type="button" class="quiet" aria-pressed=move || is_focus.get().to_string() on:click=move |_| shown.focus.set((!is_focus.get()).then_some(pattern))>
                    "Single out in the figure"
                </button>
                <button type="button" class="quiet" hidden=!is_cut on:click=toggle>
                    {move || if in_full.with(Option::is_some) { "Shorten" } else { "Open in full" }}
                </button>
            </footer>
            {form}
        </article>
    };
    Some(view.into_any())
}

/// How a group stands against chance, and what it adds to the one that it is under.
pub fn standing(card: &Card) -> Option<AnyView> {
    let Standing { lift, sureness, is_steady, parent, .. } = card.standing.clone()?;
    let view = view! {
        <p class="standing" class:unsure=!is_steady><b>{lift}</b><span>{sureness}</span></p>
        {parent.map(|(_, addition)| view! { <p class="addition">{addition}</p> })}
    };
    Some(view.into_any())
}

/// A pattern's number, in its colour.
pub fn numeral(pattern: usize, number: usize) -> AnyView {
    view! { <span class="numeral" style=("--colour", pattern_colour(pattern))>{number}</span> }.into_any()
}

pub fn sides(pattern: usize, sides: &mut dyn Iterator<Item = &Side>) -> AnyView {
    let row = |side: &Side| {
        view! {
            <dt>{side.mode.clone()}</dt>
            // A long list scrolls, which must be possible from the keyboard.
            <dd tabindex=(side.members.len() > 400).then_some(0)>
                {side.in_words()}
                {timeline(side, pattern).map(|svg| view! { <div class="drawing" inner_html=svg></div> })}
            </dd>
        }
    };
    view! { <dl class="sides">{sides.map(row).collect_view()}</dl> }.into_any()
}
