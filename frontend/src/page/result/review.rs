//! Tables that the worker makes for review: a result's exceptions, and how it differs from another.

use frontend::{Question, Reply, Source, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::review::ReviewTable;
use web_sys::File;

use super::Sequel;
use super::shown::Shown;
use crate::browser::engine::{Answer, reason};
use crate::browser::files;
use crate::widgets::{Notice, Notices, action, table};

/// Its CSV is saved under `name`.
pub(super) fn review(answer: Answer, name: String) -> AnyView {
    let Ok((Reply::Review(review, _), csv)) = answer else {
        return view! { <Notices notice=Some(Notice::Fault(reason(answer))) /> }.into_any();
    };
    let section = |ReviewTable { title, heads, rows, .. }| view! { <h3>{title.clone()}</h3>{table(title, heads, rows)} };
    let download = (!review.tables.is_empty())
        .then(|| action("Download all (CSV)", move || files::download_bytes(&csv, &name, "csv")));
    view! {
        <div class="review">
            <p role="status">{review.notes.join(" ")}</p>
            {review.tables.into_iter().map(section).collect_view()}
            {download}
        </div>
    }
    .into_any()
}

/// Shows an answer once it has come.
pub(super) fn awaited(
    answer: impl Future<Output = Answer> + 'static,
    show: Box<dyn Fn(Answer) -> AnyView + Send>,
) -> AnyView {
    let slot = RwSignal::new(None);
    spawn_local(async move { _ = slot.try_set(Some(answer.await)) });
    let view = move || {
        slot.track();
        slot.write_untracked()
            .take()
            .map_or_else(|| view! { <p class="hint">"Working it out…"</p> }.into_any(), &show)
    };
    view.into_any()
}

pub(super) fn exceptions(shown: Shown) -> AnyView {
    // Of the result's own data, or of a later file.
    let asked = RwSignal::new_local(None::<Option<File>>);
    let outcome = move || {
        let (run, file) = (shown.run.get_value(), asked.get()?);
        let task =
            file.as_ref().map_or(Task::About(Question::Exceptions), |file| Task::Exceptions(file.name()));
        let answer = shown.engine.about_file(
            task,
            run.data.as_ref().filter(|_| file.is_none()),
            file.clone().map(Into::into),
            &run,
        );
        let show = move |answer: Answer| {
            let can_refit = shown.go_on.is_some() && run.report.document.network.is_cp();
            let later = match (&answer, file.clone()) {
                (Ok((Reply::Review(_, recipe), _)), Some(file)) if can_refit => {
                    let source =
                        Source::File { name: file.name(), options: recipe.clone().unwrap_or_default() };
                    let refit =
                        move || shown.hand_over(Sequel::Refit(Some((source.clone(), file.clone().into()))));
                    Some(action("Fit that file, starting from these patterns", refit))
                }
                _ => None,
            };
            view! { {review(answer, run.file_name("exceptions"))}<div class="actions">{later}</div> }
                .into_any()
        };
        Some(awaited(answer, Box::new(show)))
    };
    let has_data = shown.run.with_value(|run| run.data.is_some());
    view! {
        <section class="card" data-testid="exceptions" hidden=move || shown.overview().is_none_or(|overview| overview.cards.is_empty())>
            <h2>"Exceptions to review"</h2>
            <p class="hint">"What a row has beyond its patterns is missed, and what they claim but it lacks is over-granted. Those that the fewest others share come first."</p>
            <div class="actions">
                {has_data.then(|| action("List the exceptions", move || asked.set(Some(None))))}
                {action("Check a later file…", move || files::choose(move |file| asked.set(Some(Some(file)))))}
            </div>
            {outcome}
        </section>
    }
    .into_any()
}
