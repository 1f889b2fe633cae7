//! A result, explained: the verdict, the patterns and their uses first, and the solver last.
//!
//! It knows nothing of the page that shows it. That page gives it a way to run again.

mod candidates;
mod card;
mod comparison;
mod course;
mod downloads;
mod figures;
mod forecast;
mod mosaic;
mod names;
mod network;
mod newcomers;
mod patterns;
mod qpu;
mod share;
mod shown;
mod solver;
mod tuning;
mod verdict;
mod zoom;

use std::sync::Arc;

pub use card::{numeral, sides, standing};
pub use comparison::Comparison;
pub use downloads::save;
use leptos::prelude::*;
use shared::run::Request;
use shown::Shown;
pub use tuning::open_up;

use crate::model::Run;
use crate::widgets::{Notices, Slices};

#[component]
pub fn ResultView(run: Arc<Run>, rerun: Callback<Request>) -> impl IntoView {
    let (shown, document) = (Shown::new(&run, rerun), &run.report.document);
    let failure = RwSignal::new(None);
    view! {
        <div class="stage" data-testid="result">
            <section class="card">
                <div class="heading">
                    <h2 class="subject">{run.title()}</h2>
                    <div class="actions">{downloads::downloads(&run, failure)}{share::share(&run)}</div>
                </div>
                <Notices notice=failure />
                {verdict::verdict(shown)}
                {names::loose(shown)}
                <div class="findings">{mosaic::mosaic(shown)}{patterns::patterns(shown)}</div>
            </section>
            <div class="uses">{forecast::forecast(&run)}{newcomers::newcomers(shown)}</div>
            <section class="card">
                <h2>"The network behind the patterns"</h2>
                <p class="hint">{run.method()}</p>
                {figures::figures(shown)}
                <network::NetworkExplorer run=run.clone() />
                {course::charts(shown)}
            </section>
            <section class="card" data-testid="cells">
                <h2>"Cell by cell"</h2>
                <Slices shape=document.network.shape() modes=document.abridged_modes() data=run.data.clone() run=Some(run.clone()) />
            </section>
            {candidates::candidates(&run.report)}
            {document.qpu.is_some().then(|| view! { <qpu::QpuCard run=run.clone() /> })}
            {solver::solver(&run)}
        </div>
    }
    .into_any()
}
