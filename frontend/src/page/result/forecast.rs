//! The likeliest missing ones, and the most surprising ones.

use std::rc::Rc;
use std::sync::Arc;

use frontend::{Lists, Reply, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::predict::Guess;
use shared::text::{counted, whole_share};

use crate::browser::engine::{Engine, Stop, reason};
use crate::browser::files;
use crate::model::Run;
use crate::widgets::{Notice, Notices, table};

pub(super) fn forecast(run: &Arc<Run>) -> Option<AnyView> {
    let data = run.data.clone()?;
    // It takes seconds, so it has a worker of its own.
    let (engine, name) = (Engine::new(), run.file_name("likeliest"));
    on_cleanup(move || engine.close());
    let (progress, notice) = (RwSignal::new(None::<f64>), RwSignal::new(None));
    let (lists, csv) = (RwSignal::new(None::<Lists>), StoredValue::new(Vec::new()));
    let act = move |_| {
        if lists.with(Option::is_some) {
            return csv.with_value(|csv| files::download_bytes(csv, &name, "csv"));
        }
        if progress.with(Option::is_some) {
            return engine.cancel();
        }
        let listener = Rc::new(move |reply, _| {
            if let Reply::Drawn(fraction) = reply {
                progress.try_set(Some(fraction));
            }
        });
        progress.set(Some(0.0));
        notice.set(None);
        let answer = engine.follow(Task::Predict, Some(&data), None, listener);
        spawn_local(async move {
            match answer.await {
                Ok((Reply::Lists(found), bytes)) => {
                    csv.try_set_value(bytes);
                    lists.try_set(Some(found));
                    engine.close();
                }
                Err(Stop::Cancelled) => {}
                answer => drop(notice.try_set(Some(Notice::Fault(reason(answer))))),
            }
            progress.try_set(None);
        });
    };
    // One button throughout, so that the focus stays on it.
    let label = move || match (lists.with(Option::is_some), progress.with(Option::is_some)) {
        (true, _) => "Download the likeliest (CSV)",
        (_, true) => "Stop",
        _ => "List them",
    };
    let modes = Vec::from_iter(run.report.document.abridged_modes().into_iter().map(|mode| mode.name));
    let tables = move || {
        let Lists { networks, likeliest, surprising } = lists.get()?;
        let about = format!(
            "Each chance is the average of {}. They rank cells well, but are not exact odds.",
            counted(networks as u64, "network")
        );
        Some(view! {
            <h4>"Likeliest to be a one, though it is not"</h4>
            {guesses("The likeliest missing ones", &modes, likeliest)}
            <h4>"The most surprising ones"</h4>
            {guesses("The most surprising ones", &modes, surprising)}
            <p class="hint">{about}</p>
        })
    };
    let view = view! {
        <section data-testid="forecast">
            <h3>"What is missing, and what is odd?"</h3>
            <p class="hint">"Many networks vote on each cell. That finds the ones that the data may lack, and those that nothing else in it would suggest."</p>
            <div><button type="button" on:click=act>{label}</button></div>
            <progress aria-label="Networks drawn" hidden=move || progress.with(Option::is_none) value=progress></progress>
            <Notices notice />
            {tables}
        </section>
    };
    Some(view.into_any())
}

fn guesses(label: &'static str, modes: &[String], guesses: Vec<Guess>) -> AnyView {
    let row = |guess: Guess| [guess.columns(), vec![whole_share(guess.score)]].concat();
    table(label, [modes, &["Data".into(), "Chance".into()]].concat(), guesses.into_iter().map(row).collect())
}
