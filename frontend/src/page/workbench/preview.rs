//! What was read, before anything is solved.

use std::sync::Arc;

use frontend::{Preview, Source, Summary};
use leptos::prelude::*;
use shared::formats::{Mode, Role};
use shared::samples::Sample;
use shared::text::{self, counted, elided, grouped, percent};

use super::WorkbenchState;
use super::reading::{Corrections, ReadingOptions, TableEditor, remarks};
use crate::command::command_line;
use crate::model::readable;
use crate::widgets::{CommandLine, Facts, Slices};

const SHOWN_LABELS: usize = 6;

#[component]
pub fn PreviewPanel() -> impl IntoView {
    let workbench = expect_context::<WorkbenchState>();
    // A file keeps its card while it is read in other ways.
    let origin = Memo::new(move |_| {
        let data = workbench.data.get()?;
        Some((data.key, Some(data.source).filter(|source| !matches!(source, Source::File { .. }))))
    });
    move || origin.get().map(|(_, other)| card(workbench, other.is_none()))
}

fn card(workbench: WorkbenchState, is_file: bool) -> AnyView {
    let corrections = Corrections::new(workbench);
    let preview = Memo::new_with_compare(
        move |last: Option<&Option<Arc<Preview>>>| workbench.preview.get().or(last.cloned().flatten()),
        |old, new| {
            old.map(|old| old.as_ref().map(Arc::as_ptr)) != new.map(|new| new.as_ref().map(Arc::as_ptr))
        },
    );
    let has_table = Memo::new(move |_| preview.get().is_some_and(|preview| preview.notes.excerpt.is_some()));
    let is_reading = move || workbench.preview.with(Option::is_none);
    let summary = Memo::new(move |_| preview.get().and_then(|preview| preview.read.clone().ok()));
    let title = move || {
        preview.get().map(|preview| {
            preview.read.as_ref().map_or("This could not be read", |summary| &summary.name).to_owned()
        })
    };
    let about = move || match workbench.data.get().map(|data| data.source) {
        _ if is_reading() => "Reading…".into(),
        Some(Source::Sample(id)) => Sample::find(&id)
            .map(|sample| format!("{} {}", sample.about, sample.credit.unwrap_or_default()))
            .unwrap_or_default(),
        _ => preview.get().map(|preview| preview.notes.format.clone()).unwrap_or_default(),
    };
    // Once there is a result, it shows the data beside the reconstruction, and has its own command line.
    let brief = Memo::new(move |_| workbench.work().outcome.is_some() || workbench.running.get());
    let tensor = move || {
        let (data, mut summary) = (workbench.data.get_untracked(), preview.get()?.read.clone().ok()?);
        summary.input.modes = summary.input.modes.into_iter().map(readable).collect();
        let Summary { shape, input, .. } = summary.clone();
        let picture = move || {
            (!brief.get()).then(|| view! { <Slices shape=shape.clone() modes=input.modes.clone() data=data.clone() run=None /> })
        };
        Some(
            view! { <div class="tensor" data-testid="tensor">{has_table.get().then(|| view! { <h3>"The tensor that it gives"</h3> })}{described(summary, is_file.then_some(corrections))}{picture}</div> },
        )
    };
    let command = Signal::derive(move || {
        let line = |summary: Summary| {
            workbench.request.with(|request| {
                command_line(&summary.name, summary.recipe.as_ref(), request, &workbench.work())
            })
        };
        summary.get().map(line).unwrap_or_default()
    });
    let has_command = Memo::new(move |_| is_file && !brief.get() && summary.with(Option::is_some));
    let is_open = RwSignal::new(false);
    // A refusal is never folded away.
    let can_fold =
        Memo::new(move |_| brief.get() && preview.get().is_none_or(|preview| preview.read.is_ok()));
    // A run that begins folds it again.
    Effect::new(move || {
        workbench.running.track();
        is_open.set(false);
    });
    let roles = move || {
        let credit = match workbench.data.get()?.source {
            Source::Sample(id) => Sample::find(&id)?.credit,
            _ => None,
        };
        Some(format!("{} {}", in_brief(&*preview.get()?)?, credit.unwrap_or_default()))
    };
    view! {
        <section class="card reading" data-testid="preview" class:brief=move || can_fold.get() && !is_open.get() aria-busy=move || is_reading().to_string()>
            <p class="remark" hidden=move || !can_fold.get()>
                <span><b>"What was read: "</b>{roles}</span>
                <button type="button" aria-expanded=move || is_open.get().to_string() on:click=move |_| is_open.update(|is_open| *is_open = !*is_open)>
                    {if is_file { "See or change" } else { "See more" }}
                </button>
            </p>
            <div class="heading">
                <div>
                    {move || title().map(|title| view! { <h2>{title}</h2> })}
                    <p class="hint" role="status">{about}</p>
                </div>
                <button type="button" hidden=move || !corrections.can_undo() on:click=move |_| corrections.undo()>"Undo"</button>
            </div>
            {move || preview.get().map(|preview| remarks(&preview, corrections))}
            <div class="outcome" class:beside=has_table>
                {move || has_table.get().then(|| view! { <TableEditor preview corrections /> })}
                {tensor}
            </div>
            {is_file.then(|| view! { <ReadingOptions preview corrections /> })}
            {move || has_command.get().then(|| view! { <CommandLine text=command /> })}
        </section>
    }
    .into_any()
}

/// `550 × 7 cells with 1,795 ones, 7 columns to describe by.`
fn in_brief(preview: &Preview) -> Option<String> {
    let Summary { shape, input, .. } = preview.read.as_ref().ok()?;
    let columns = |role: Role, fate: &str| {
        let all = preview.notes.excerpt.iter().flat_map(|excerpt| &excerpt.columns);
        let count = all.filter(|column| column.role == Some(role)).count() as u64;
        if count > 0 { format!(", {} {fate}", counted(count, "column")) } else { String::new() }
    };
    let (describing, left_out) = (columns(Role::Describe, "to describe by"), columns(Role::Skip, "left out"));
    Some(format!("{} cells with {}{describing}{left_out}.", text::shape(shape), counted(input.ones, "one")))
}

/// With `corrections`, the modes can be moved.
fn described(Summary { shape, input, .. }: Summary, corrections: Option<Corrections>) -> AnyView {
    let cells: u64 = shape.iter().map(|&size| size as u64).product();
    let facts = [
        ("Shape", text::shape(&shape)),
        ("Cells", grouped(cells)),
        ("Ones", grouped(input.ones)),
        ("Density", percent(input.ones as f64 / input.known.max(1) as f64)),
        ("Missing", grouped(cells - input.known)),
    ];
    let modes = input
        .modes
        .iter()
        .enumerate()
        .map(|(position, mode)| mode_row(mode, position, &shape, corrections))
        .collect_view();
    let is_listed = corrections.is_some() || input.modes.iter().any(|mode| mode.labels.is_some());
    view! { <Facts facts />{is_listed.then(|| view! { <ol class="modes">{modes}</ol> })} }.into_any()
}

fn mode_row(
    mode: &Mode,
    position: usize,
    shape: &[usize],
    corrections: Option<Corrections>,
) -> impl IntoView + use<> {
    let (size, order) = (shape[position], shape.len());
    let labels: Vec<String> =
        mode.labels.iter().flatten().take(SHOWN_LABELS).map(|label| elided(label, 24)).collect();
    let labels = if labels.is_empty() {
        String::new()
    } else {
        format!(": {}{}", labels.join(", "), if size > SHOWN_LABELS { ", …" } else { "" })
    };
    let button = |arrow: &'static str, direction: &str, other: Option<usize>| {
        let (corrections, other) = (corrections?, other.filter(|&other| other < order));
        let swap = move |_| {
            let mut recipe = corrections.recipe();
            if recipe.modes.len() != order {
                recipe.modes = (1..=order).map(|mode| mode.to_string()).collect();
            }
            recipe.modes.swap(position, other.unwrap_or(position));
            corrections.replace(recipe);
        };
        Some(view! {
            <button
                type="button"
                class="quiet"
                aria-label=format!("Move {} {direction}", mode.name)
                disabled=other.is_none()
                on:click=swap
            >
                {arrow}
            </button>
        })
    };
    let (earlier, later) =
        (button("↑", "earlier", position.checked_sub(1)), button("↓", "later", Some(position + 1)));
    view! {
        <li>
            {earlier}{later}<b>{mode.name.clone()}</b><span>{counted(size as u64, "value")}{labels}</span>
        </li>
    }
}
