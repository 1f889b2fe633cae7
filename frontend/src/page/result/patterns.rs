//! Each component of a bond, in words.

use std::sync::Arc;

use frontend::{Reply, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::formats::Mode;
use shared::insight::{Group, Pattern};
use shared::network::Network;
use shared::text::{counted, grouped, share};

use crate::model::Run;
use crate::widgets::{Binding, Choice, Notice, Notices};
use crate::workbench::Bench;

const NAMED: usize = 14;
/// The cards that are shown at first, and that each press adds.
const PAGE: usize = 12;
/// The single lines that are named.
const NAMED_LINES: usize = 300;
/// Above this many cells, a tree's patterns take long enough to wait until they are asked for.
const EAGER_CELLS: u64 = 1 << 24;

#[component]
pub fn Patterns(run: Arc<Run>, bond: RwSignal<String>) -> impl IntoView {
    let (engine, network, modes) =
        (expect_context::<Bench>().inspector, &run.report.document.network, run.report.document.modes());
    let choices: Vec<_> = network
        .bonds()
        .into_iter()
        .map(|bond| (bond.to_owned(), format!("{bond}: {}", beside(network, &modes, bond))))
        .collect();
    let (shape, wanted) =
        (network.shape(), RwSignal::new(network.is_cp() || run.report.document.known() <= EAGER_CELLS));
    let (found, notice) = (RwSignal::new(Vec::<Pattern>::new()), RwSignal::new(None));
    Effect::new(move || {
        let Some(answer) = wanted
            .get()
            .then(|| engine.ask(Task::Patterns { bond: bond.get() }, run.data.as_ref(), Some(&run)))
        else {
            return;
        };
        spawn_local(async move {
            match answer.await {
                Ok((Reply::Patterns(patterns), _)) => drop(found.try_set(patterns)),
                answer => drop(notice.try_set(answer.err().map(|stop| Notice::Fault(stop.reason())))),
            }
        });
    });
    let (shown, modes) = (RwSignal::new(PAGE), StoredValue::new(modes));
    let list = move || {
        let card = |(component, pattern): (usize, &Pattern)| {
            modes.with_value(|modes| in_words(component, pattern, modes, &shape))
        };
        found.with(|found| {
            found
                .iter()
                .enumerate()
                .filter(|(_, pattern)| !is_apart(pattern))
                .take(shown.get())
                .map(card)
                .collect_view()
        })
    };
    let unshown = move || {
        found
            .with(|found| found.iter().filter(|pattern| !is_apart(pattern)).count())
            .saturating_sub(shown.get())
    };
    let lines = move || found.with(|found| modes.with_value(|modes| single_lines(found, modes)));
    view! {
        <section class="card" data-testid="patterns">
            <h2>"Patterns"</h2>
            <p class="hint">
                "Each component of a bond is one pattern, and a cell is 1 if any pattern covers it. The labels that matter most to it come first."
            </p>
            {(choices.len() > 1)
                .then(|| {
                    view! {
                        <div class="toolbar">
                            <Choice label="Bond" bind=Binding::plain(bond) options=choices />
                        </div>
                    }
                })}
            <button type="button" hidden=wanted on:click=move |_| wanted.set(true)>
                "Work out the patterns"
            </button>
            <Notices notice />
            <div class="patterns">{list}</div>
            <div hidden=move || unshown() == 0>
                <button type="button" on:click=move |_| shown.update(|shown| *shown += 4 * PAGE)>
                    {move || format!("Show more ({} left)", unshown())}
                </button>
            </div>
            {lines}
        </section>
    }
    .into_any()
}

/// A short line is as easily read on a card.
fn is_apart(pattern: &Pattern) -> bool {
    pattern.is_line() && pattern.cells > NAMED as u64
}

fn single_lines(patterns: &[Pattern], modes: &[Mode]) -> Option<AnyView> {
    let name = |pattern: &Pattern| {
        let fixed = pattern.groups.iter().zip(modes).filter(|(group, _)| group.size == 1);
        let labels: Vec<String> =
            fixed.map(|(group, mode)| format!("{} {}", mode.name, mode.label(group.leaders[0]))).collect();
        format!("{} ({})", labels.join(", "), grouped(pattern.cells))
    };
    let lines: Vec<&Pattern> = patterns.iter().filter(|pattern| is_apart(pattern)).collect();
    let names: Vec<String> = lines.iter().take(NAMED_LINES).map(|line| name(line)).collect();
    let view = view! {
        <details data-testid="single-lines" open=lines.len() == patterns.len()>
            <summary>{counted(lines.len() as u64, "single line")}</summary>
            <p class="hint">"Each of these only repeats one row or column of the data, with this many cells. That says that it is common, and nothing of what goes with it."</p>
            <p>{names.join(" · ")}{(lines.len() > NAMED_LINES).then_some(" · …")}</p>
        </details>
    };
    (!lines.is_empty()).then(|| view.into_any())
}

/// The modes next to a bond.
fn beside(network: &Network, modes: &[Mode], bond: &str) -> String {
    let labels = network.nodes_on(bond).into_iter().flat_map(|node| &network.nodes[node].indices);
    let names: Vec<&str> =
        labels.filter_map(|label| Some(modes[network.mode(label)?].name.as_str())).collect();
    if names.is_empty() { "between inner nodes".into() } else { names.join(" – ") }
}

fn in_words(component: usize, pattern: &Pattern, modes: &[Mode], shape: &[usize]) -> impl IntoView + use<> {
    let effect = match (pattern.ones, pattern.only_ones, pattern.errors) {
        (Some(ones), Some(only), Some(errors)) => format!(
            "Covers {} ({} of its cells), {} of them alone, and adds {}.",
            counted(ones, "one"),
            share(ones as f64 / pattern.cells.max(1) as f64),
            if only == ones { "all".into() } else { grouped(only) },
            counted(errors, "false one")
        ),
        _ => format!("Covers {}.", counted(pattern.cells, "cell")),
    };
    let row = |((Group { size, leaders }, mode), &all): ((&Group, &Mode), &usize)| {
        let named: Vec<String> = leaders.iter().take(NAMED).map(|&index| mode.label(index)).collect();
        let members = match size - named.len() {
            _ if *size == all && mode.labels.is_none() => format!("all {all}"),
            0 => named.join(", "),
            more => format!("{}, and {} more", named.join(", "), grouped(more as u64)),
        };
        view! {
            <dt>{mode.name.clone()}</dt>
            <dd>{members}</dd>
        }
    };
    view! {
        <article data-testid="pattern">
            <h3>"Pattern "{component + 1}</h3>
            <p class="hint">{effect}</p>
            <dl>{pattern.groups.iter().zip(modes).zip(shape).map(row).collect_view()}</dl>
        </article>
    }
}
