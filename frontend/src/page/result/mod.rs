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
mod network;
mod newcomers;
mod patterns;
mod qpu;
mod share;
mod tuning;
mod verdict;

use std::sync::Arc;

pub use card::{numeral, sides};
pub use comparison::Comparison;
pub use downloads::save;
use frontend::{Question, Reply, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
pub use share::remembered_key;
use shared::run::Request;
use shared::story::{Overview, Voice};

use crate::browser::engine::{Answer, Engine, Stop};
use crate::model::Run;
use crate::widgets::{Notice, Slices};

/// What the parts of a result share.
#[derive(Clone, Copy)]
struct Shown {
    run: StoredValue<Arc<Run>>,
    /// `None` until the worker has found the patterns.
    overview: RwSignal<Option<Result<Arc<Overview>, String>>>,
    /// The pattern that the figure singles out.
    focus: RwSignal<Option<usize>>,
    /// The pattern under the pointer, among the cards and in the figure.
    pointed_card: RwSignal<Option<usize>>,
    pointed_tile: RwSignal<Option<usize>>,
    engine: Engine,
    /// Absent without the data.
    rerun: Option<Callback<Request>>,
}

impl Shown {
    fn ask(self, question: Question) -> impl Future<Output = Answer> + use<> {
        let run = self.run.get_value();
        self.engine.ask(Task::About(question), run.data.as_ref(), Some(&run))
    }

    /// Asks again whenever the question changes.
    fn keep_asking(
        self,
        question: impl Fn() -> Option<Question> + 'static,
        receive: impl Fn(Answer) + 'static,
    ) {
        let run = self.run.get_value();
        let task = Box::new(move || question().map(Task::About));
        self.engine.keep_up(
            task,
            run.data.clone(),
            Some(run),
            std::rc::Rc::new(move |_, answer| receive(answer)),
        );
    }

    fn overview(self) -> Option<Arc<Overview>> {
        self.overview.get()?.ok()
    }
}

#[component]
pub fn ResultView(run: Arc<Run>, rerun: Callback<Request>) -> impl IntoView {
    let (overview, focus, pointed_card, pointed_tile) = Default::default();
    let (engine, rerun) = (Engine::inspector(), run.data.is_some().then_some(rerun));
    let shown = Shown {
        run: StoredValue::new(run.clone()),
        overview,
        focus,
        pointed_card,
        pointed_tile,
        engine,
        rerun,
    };
    let answer = shown.ask(Question::Overview(if run.foreign { Voice::Guest } else { Voice::Owner }));
    spawn_local(async move {
        shown.overview.try_set(Some(match answer.await {
            Ok((Reply::Overview(overview), _)) => Ok(Arc::from(overview)),
            answer => Err(reason(answer)),
        }));
    });
    let document = &run.report.document;
    view! {
        <div class="stage" data-testid="result">
            <section class="card">
                <div class="heading">
                    <h2 class="subject">{run.title()}</h2>
                    <div class="actions">{downloads::downloads(&run)}{share::share(&run)}</div>
                </div>
                {verdict::verdict(shown)}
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
            {course::solver(&run)}
        </div>
    }
    .into_any()
}

/// Why an answer is not the one that was wanted.
fn reason(answer: Answer) -> String {
    answer.err().map(Stop::reason).unwrap_or_default()
}

fn fault(answer: Answer) -> Option<Notice> {
    Some(Notice::Fault(reason(answer)))
}
