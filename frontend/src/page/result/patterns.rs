//! Each component of a bond, in words.

use std::sync::Arc;

use frontend::{Reply, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::formats::Mode;
use shared::insight::{Group, Pattern};
use shared::network::Network;
use shared::text::{counted, grouped};

use crate::model::Run;
use crate::widgets::{Binding, Choice, Notice, Notices};
use crate::workbench::Bench;

const NAMED: usize = 14;
/// Above this many cells, patterns take long enough to wait until they are asked for.
const EAGER_CELLS: u64 = 1 << 24;

#[component]
pub fn Patterns(run: Arc<Run>, bond: RwSignal<String>) -> impl IntoView {
    let (engine, network, modes) =
        (expect_context::<Bench>().inspector, &run.document.network, run.document.modes());
    let choices: Vec<_> = network
        .bonds()
        .into_iter()
        .map(|bond| (bond.to_owned(), format!("{bond}: {}", beside(network, &modes, bond))))
        .collect();
    let (shape, wanted) = (network.shape(), RwSignal::new(run.document.known() <= EAGER_CELLS));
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
    let list = move || {
        found.with(|found| {
            found
                .iter()
                .enumerate()
                .map(|(component, pattern)| in_words(component, pattern, &modes, &shape))
                .collect_view()
        })
    };
    view! {
        <section class="card" data-testid="patterns">
            <h2>"Patterns"</h2>
            <p class="hint">
                "Each component of a bond is one pattern, and a cell is 1 if any pattern covers it. The labels that it covers most come first."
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
        </section>
    }
    .into_any()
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
            "Covers {}, {} of them alone, and adds {}.",
            counted(ones, "one"),
            if only == ones { "all".into() } else { grouped(only) },
            counted(errors, "error")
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
        <article>
            <h3>"Pattern "{component + 1}</h3>
            <p class="hint">{effect}</p>
            <dl>{pattern.groups.iter().zip(modes).zip(shape).map(row).collect_view()}</dl>
        </article>
    }
}
