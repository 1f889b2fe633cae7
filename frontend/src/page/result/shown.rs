use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use frontend::{Question, Reply, Task};
use leptos::prelude::*;
use shared::run::{Annotations, Request};
use shared::story::Overview;

use super::Sequel;
use crate::browser::engine::{Answer, Engine, reason};
use crate::model::Run;

/// What the parts of a result share.
#[derive(Clone, Copy)]
pub(super) struct Shown {
    pub run: StoredValue<Arc<Run>>,
    /// `None` until the worker has found the patterns.
    pub overview: RwSignal<Option<Result<Arc<Overview>, String>>>,
    /// The names of the patterns and of the columns, as they are by now.
    pub wording: Memo<Annotations>,
    /// The pattern that the figure singles out.
    pub focus: RwSignal<Option<usize>>,
    /// The pattern under the pointer, among the cards and in the figure.
    pub pointed_card: RwSignal<Option<usize>>,
    pub pointed_tile: RwSignal<Option<usize>>,
    pub engine: Engine,
    /// Absent without the data.
    pub rerun: Option<Callback<Request>>,
    pub go_on: Option<UnsyncCallback<Sequel>>,
    /// The pattern whose form is open, and the one that was edited last.
    pub editing: RwSignal<Option<usize>>,
    pub last_edited: Option<usize>,
}

impl Shown {
    /// Also asks the worker for the overview.
    pub fn new(run: &Arc<Run>, rerun: Callback<Request>, go_on: Option<UnsyncCallback<Sequel>>) -> Self {
        let (focus, pointed_card, pointed_tile) = Default::default();
        let (overview, place) = run.after_edit.clone().unzip();
        let overview = RwSignal::new(overview.map(Ok));
        let (engine, rerun) = (Engine::inspector(), run.data.is_some().then_some(rerun));
        let record = run.record;
        let wording = Memo::new(move |_| {
            let mut annotations = record.get().annotations.clone();
            (annotations.note, annotations.kept) = Default::default();
            annotations
        });
        let shown = Self {
            wording,
            run: StoredValue::new(run.clone()),
            overview,
            focus,
            pointed_card,
            pointed_tile,
            engine,
            rerun,
            go_on,
            editing: RwSignal::new(place.and_then(|(pattern, is_open)| is_open.then_some(pattern))),
            last_edited: place.map(|(pattern, _)| pattern),
        };
        let (voice, is_known) = (run.voice(), Cell::new(place.is_some()));
        let renamed = Memo::new(move |_| wording.read().renamed.clone());
        shown.keep_asking(
            move || renamed.with(|_| (!is_known.take()).then_some(Question::Overview(voice))),
            move |answer| {
                shown.overview.try_set(Some(match answer {
                    Ok((Reply::Overview(overview), _)) => Ok(Arc::from(overview)),
                    answer => Err(reason(answer)),
                }));
            },
        );
        shown
    }

    pub fn ask(self, question: Question) -> impl Future<Output = Answer> + use<> {
        let run = self.run.get_value();
        self.engine.ask(Task::About(question), run.data.as_ref(), Some(&run))
    }

    /// Asks again whenever the question changes.
    pub fn keep_asking(
        self,
        question: impl Fn() -> Option<Question> + 'static,
        receive: impl Fn(Answer) + 'static,
    ) {
        let run = self.run.get_value();
        let task = Box::new(move || question().map(Task::About));
        self.engine.keep_up(task, run.data.clone(), Some(run), Rc::new(move |_, answer| receive(answer)));
    }

    pub fn can_edit(self) -> bool {
        self.go_on.is_some()
            && self.run.with_value(|run| run.data.is_some() && run.report.document.network.is_cp())
    }

    pub fn hand_over(self, sequel: Sequel) {
        // Until an edited result's picture is drawn, its place is held, or the cards would jump.
        if let (Some(body), Ok(Some(pictures))) = (document().body(), document().query_selector(".pictures"))
        {
            drop(
                web_sys::HtmlElement::style(&body)
                    .set_property("--held", &format!("{}px", pictures.client_height() + 1)),
            );
        }
        self.go_on.map(|go_on| go_on.try_run(sequel));
    }

    /// The pattern whose card must show: the one that is singled out, or else the one that was edited last.
    pub fn in_view(self) -> Option<usize> {
        self.focus.get().or(self.last_edited)
    }

    /// That on a pattern's card.
    pub fn number(self, pattern: usize) -> usize {
        self.run.with_value(|run| run.report.number(pattern))
    }

    pub fn overview(self) -> Option<Arc<Overview>> {
        self.overview.get()?.ok()
    }
}
