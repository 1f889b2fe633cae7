//! A result, explained: what was found, how sure that is, who is in it, how to take it away, and the network last.
//!
//! It knows nothing of the page that shows it. That page gives it a way to run again.

mod candidates;
mod card;
mod chip;
mod comparison;
mod course;
mod downloads;
mod editing;
mod figures;
mod forecast;
mod mosaic;
mod names;
mod network;
mod newcomers;
mod patterns;
mod pictures;
mod qpu;
mod renaming;
mod review;
mod share;
mod shown;
mod solver;
mod tuning;
mod verdict;
mod who;
mod zoom;

use std::sync::Arc;

pub use card::{numeral, sides, standing};
pub use comparison::Comparison;
pub use downloads::{Kind, save};
use frontend::Source;
use leptos::html;
use leptos::prelude::*;
use shared::network::Kind::Matrix;
use shared::run::{Model, Request};
use shown::Shown;
pub use tuning::open_up;
use web_sys::Blob;

use crate::model::{Run, readable};
use crate::widgets::{Fold, Slices};

/// What follows from a result.
pub enum Sequel {
    /// It is its record's result by now.
    Edited(Arc<Run>),
    /// A run that starts from it, on its own data or on a later file.
    Refit(Option<(Source, Blob)>),
}

/// Without `go_on`, its patterns cannot be edited.
#[component]
pub fn ResultView(
    run: Arc<Run>,
    rerun: Callback<Request>,
    #[prop(optional)] go_on: Option<UnsyncCallback<Sequel>>,
) -> impl IntoView {
    let (shown, end) = (Shown::new(&run, rerun, go_on), NodeRef::<html::Section>::new());
    let extent = move || shown.overview().map(|overview| format!(" · {}", overview.extent));
    let skip = move |_| {
        if let Some(end) = end.get_untracked() {
            drop(end.focus());
            end.scroll_into_view();
        }
    };
    view! {
        <div class="stage" data-testid="result">
            <section class="card">
                <div class="heading">
                    <div class="subject"><h2>{run.title()}</h2>{extent}</div>
                    <button type="button" class="quiet" on:click=skip>"Download or share ↓"</button>
                </div>
                {verdict::verdict(shown)}
                {names::loose(shown)}
                {pictures::pictures(shown)}
                {patterns::patterns(shown)}
            </section>
            {move || verdict::sureness(shown)}
            {who::who(shown)}
            {review::exceptions(shown)}
            <section class="card" node_ref=end tabindex="-1">
                <h2>"Take it away"</h2>
                <div class="toolbar">
                    <label class="field title">
                        <span>"Title of the slide and the link"</span>
                        {share::title_field(&run).1}
                    </label>
                    <div class="actions">{downloads::downloads(shown)}{share::share(&run)}</div>
                </div>
                <div class="uses">{forecast::forecast(&run)}{newcomers::newcomers(shown)}</div>
            </section>
            {network(shown)}
        </div>
    }
    .into_any()
}

/// A diagram of blocks says nothing that their cards do not, so theirs is folded away.
fn network(shown: Shown) -> AnyView {
    let run = shown.run.get_value();
    let document = &run.report.document;
    let body = view! {
        <section class="card">
            <h2>"The network behind the patterns"</h2>
            <p class="hint">{run.method()}</p>
            {figures::figures(shown)}
            <network::NetworkExplorer run=run.clone() />
            {course::charts(shown)}
        </section>
        {document.qpu.is_some().then(|| view! { <qpu::QpuCard run=run.clone() /> })}
        <section class="card" data-testid="cells">
            <h2>"Cell by cell"</h2>
            <Slices shape=document.network.shape() modes=Vec::from_iter(document.modes().into_iter().map(readable)) data=run.data.clone() run=Some(run.clone()) />
        </section>
        {candidates::candidates(&run.report)}
        {solver::solver(&run)}
    };
    let is_tree =
        !document.network.is_cp() || matches!(run.report.model(), Some(Model::Tree(kind)) if kind != Matrix);
    if is_tree || document.qpu.is_some() {
        return body.into_any();
    }
    Fold::new("open.network").view("The network, its errors and the search".into_any(), body.into_any())
}
