//! Keeping and editing patterns. The worker makes each edited result, and the record keeps the ones before for Undo.

use std::sync::Arc;

use frontend::{Change, Question, Reply, Task};
use leptos::html;
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::story::Card;
use shared::text::counted;

use super::Sequel;
use super::shown::Shown;
use crate::browser::engine::reason;
use crate::model::Run;
use crate::widgets::{Binding, Choice, Field, Notice, Notices, action, quiet, reveal};

/// A card's buttons, and its form while that is open.
pub(super) fn controls(shown: Shown, pattern: usize, card: &Card) -> Option<(AnyView, AnyView)> {
    shown.can_edit().then_some(())?;
    let (record, key) = (shown.run.get_value().record, StoredValue::new(card.key.clone()));
    let is_kept = Signal::derive(move || record.get().annotations.kept.contains(&key.get_value()));
    let keep = move |_| {
        record.write_on(|work| {
            let kept = &mut work.annotations.kept;
            _ = kept.remove(&key.get_value()) || kept.insert(key.get_value());
        })
    };
    let is_open = Memo::new(move |_| shown.editing.get() == Some(pattern));
    let (number, modes) = (card.number, Vec::from_iter(card.sides.iter().map(|side| side.mode.clone())));
    let buttons = view! {
        <button type="button" class="quiet keep" aria-pressed=move || is_kept.get().to_string() on:click=keep>"Keep"</button>
        <button type="button" class="quiet" aria-expanded=move || is_open.get().to_string() on:click=move |_| shown.editing.set((!is_open.get()).then_some(pattern))>"Edit"</button>
    };
    Some((
        buttons.into_any(),
        (move || is_open.get().then(|| form(shown, pattern, number, &modes))).into_any(),
    ))
}

fn form(shown: Shown, pattern: usize, number: usize, modes: &[String]) -> AnyView {
    let [mode, label, other] = ["1", "", ""].map(|text| RwSignal::new(text.to_owned()));
    let (frame, notice) = (NodeRef::<html::Div>::new(), RwSignal::new(None));
    // An edit makes the cards anew, so this brings its author back.
    Effect::new(move || {
        if let Some(frame) = frame.get() {
            request_animation_frame(move || {
                drop(frame.focus());
                reveal(&frame);
            });
        }
    });
    let edit = move |change: Change| {
        let (stays, answer) = (!matches!(change, Change::Drop), shown.ask(Question::Edit(number, change)));
        let run = shown.run.get_value();
        spawn_local(async move {
            let edited = match answer.await {
                Ok((Reply::Overview(overview), json)) => run.edited(&json).await.map(|run| (run, overview)),
                answer => Err(reason(answer)),
            };
            match edited {
                Ok((run, overview)) => {
                    let place = overview.cards.iter().position(|card| card.number == number);
                    let place = (place.unwrap_or(pattern.min(overview.cards.len().saturating_sub(1))), stays);
                    shown.hand_over(Sequel::Edited(Arc::new(Run {
                        after_edit: Some((overview.into(), place)),
                        ..run
                    })));
                }
                Err(fault) => _ = notice.try_set(Some(Notice::Fault(fault))),
            }
        });
    };
    let member = move |is_added| {
        edit(Change::Member { mode: mode.get().parse().unwrap_or(0), label: label.get(), is_added })
    };
    let options =
        Vec::from_iter(modes.iter().enumerate().map(|(mode, name)| (mode.to_string(), name.clone())));
    view! {
        <div class="edit-form" data-testid="pattern-editor" node_ref=frame tabindex="-1" role="group" aria-label=format!("Edit pattern {number}")>
            <Choice label="Side" bind=Binding::plain(mode) options />
            <Field label="Member" placeholder="Its label" bind=Binding::plain(label) />
            {action("Add", move || member(true))}
            {action("Remove", move || member(false))}
            <Field label="Merge with pattern" placeholder="Its number" bind=Binding::plain(other) />
            {action("Merge", move || edit(Change::Merge(other.get())))}
            <Notices notice />
            {quiet("Drop this pattern", move || edit(Change::Drop))}
        </div>
    }
    .into_any()
}

/// Stays in view while anything is kept or can be undone.
pub(super) fn bar(shown: Shown) -> Option<AnyView> {
    shown.can_edit().then_some(())?;
    let (record, edits) = shown.run.with_value(|run| (run.record, run.report.edits()));
    let kept = move || {
        let (overview, work) = (shown.overview(), record.get());
        overview.map_or(0, |overview| {
            overview.cards.iter().filter(|card| work.annotations.kept.contains(&card.key)).count()
        })
    };
    let can_undo = !record.peek().undo.is_empty();
    let undo = move || {
        let run = shown.run.get_value();
        spawn_local(async move {
            let Ok(run) = run.undone().await else { return };
            let answer =
                shown.engine.ask(Task::About(Question::Overview(run.voice())), run.data.as_ref(), Some(&run));
            let after_edit = match answer.await {
                Ok((Reply::Overview(overview), _)) => {
                    Some((overview.into(), (shown.last_edited.unwrap_or(0), false)))
                }
                _ => None,
            };
            shown.hand_over(Sequel::Edited(Arc::new(Run { after_edit, ..run })));
        });
    };
    let status = move || format!("{} kept · {}", kept(), counted(edits.into(), "edit"));
    let view = view! {
        <div class="notice remark edits" data-testid="edits" hidden=move || kept() == 0 && !can_undo>
            <span role="status">{status}</span>
            {can_undo.then(|| action("Undo", undo))}
            {action("Fit the rest", move || shown.hand_over(Sequel::Refit(None)))}
        </div>
    };
    Some(view.into_any())
}
