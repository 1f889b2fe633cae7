//! The workbench's state: one piece of work, and what is loaded from its record.

use std::sync::Arc;

use frontend::{Preview, Question, Reply, Summary, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::formats::Notes;
use shared::network::Kind;
use shared::run::{Model, Request};

use super::search::Search;
use crate::browser::engine::{Engine, reason};
use crate::browser::server::Credentials;
use crate::model::{Data, Run};
use crate::widgets::Notice;
use crate::work::{self, Record, Work};

#[derive(Clone, Copy)]
pub struct WorkbenchState {
    pub record: RwSignal<Record>,
    // These follow the record. To change one, change that.
    pub request: Memo<Request>,
    pub data: RwSignal<Option<Data>>,
    /// `None` while the data is being read.
    pub preview: RwSignal<Option<Arc<Preview>>>,
    pub run: RwSignal<Option<Arc<Run>>>,
    /// Whether the search is this record's.
    pub running: Memo<bool>,
    pub search: Search,
    pub credentials: RwSignal<Credentials>,
    pub notice: RwSignal<Option<Notice>>,
    /// The run that the current one is compared with.
    pub rival: RwSignal<Option<Arc<Run>>>,
    /// A worker besides the search's, so that a result can be explored while another is being found.
    pub inspector: Engine,
}

impl WorkbenchState {
    pub fn new() -> Self {
        let (data, preview, credentials, run, rival, notice) = Default::default();
        let (record, search) = (RwSignal::new(Record::blank()), Search::new(notice));
        let request = Memo::new(move |_| record.get().get().request());
        let running = Memo::new(move |_| search.of() == Some(record.get()));
        let workbench = Self {
            record,
            request,
            data,
            preview,
            run,
            running,
            search,
            credentials,
            notice,
            rival,
            inspector: Engine::new(),
        };
        let contents = Memo::new(move |_| {
            let work = workbench.work();
            (record.get(), work.source.clone(), work.file, work.outcome.is_some())
        });
        Effect::new(move || {
            let wanted = contents.get();
            untrack(|| workbench.unload());
            spawn_local(async move { workbench.load(&|| contents.get_untracked() == wanted).await });
        });
        workbench
    }

    pub fn work(self) -> Arc<Work> {
        self.record.get().get()
    }

    /// What was read, once it has been and unless it was refused.
    pub fn summary(self) -> Option<Summary> {
        self.preview.get().and_then(|preview| preview.read.clone().ok())
    }

    pub fn change(self, edit: impl FnOnce(&mut Work)) {
        self.record.get_untracked().change(edit);
    }

    /// Sets the form's settings, as a person's own choice.
    pub fn choose(self, request: Request) {
        self.change(|work| (work.request, work.has_chosen) = (Some(request), true));
    }

    /// Puts a piece of work on the workbench. It is a step of its own, so Back returns to the one before.
    pub fn show(self, record: Record) {
        self.record.set(record);
        self.rival.set(None);
        self.notice.set(None);
    }

    /// Begins a piece of work.
    pub fn begin(self, work: Work) {
        self.show(Record::of(work));
        self.tidy();
    }

    /// Begins one that goes on from the current one, and takes its names along.
    pub fn go_on(self, mut work: Work) {
        let earlier = self.record.get_untracked();
        work.annotations.renamed = earlier.peek().annotations.renamed.clone();
        self.begin(work);
        let record = self.record.get_untracked();
        spawn_local(async move {
            if earlier.peek().annotations.names.is_empty() {
                return;
            }
            let Ok(run) = earlier.run().await else { return };
            let answer = self.inspector.ask(Task::About(Question::LooseNames), None, Some(&run));
            if let Ok((Reply::LooseNames(names), _)) = answer.await {
                record.change(|work| work.loose_names.extend(names));
            }
        });
    }

    /// Makes sure that a change to the data or a new run spoils no run that there is.
    pub fn branch(self) {
        let (record, work) = untrack(|| (self.record.get(), self.work()));
        if work.is_run() || self.running.get_untracked() {
            self.go_on(work.sequel());
            // The form's changes went with the sequel, so the run gets its own settings back.
            if work.outcome.is_some() {
                record.change(|work| (work.request, work.has_chosen) = (None, false));
            }
        }
    }

    pub fn go_home(self) {
        if untrack(|| !self.is_empty()) {
            self.show(Record::blank());
        }
        window().scroll_to_with_x_and_y(0.0, 0.0);
    }

    pub fn is_empty(self) -> bool {
        let work = self.work();
        work.source.is_none() && !work.is_run()
    }

    pub fn tidy(self) {
        spawn_local(work::tidy(self.record.get_untracked()));
    }

    /// Takes away what the record no longer has. A file stays while it is read in another way.
    fn unload(self) {
        let (work, data) = (self.work(), self.data.get());
        self.run.set(None);
        if data.as_ref().is_some_and(|data| data.key != work.file.map_or(0, |file| file.key)) {
            self.data.set(None);
        }
        if self.data.get().map(|data| data.source) != work.source || self.summary().is_none() {
            self.preview.set(None);
        }
    }

    async fn load(self, is_wanted: &dyn Fn() -> bool) {
        let record = self.record.get_untracked();
        let (work, data) = (record.peek(), record.data().await);
        let run = if work.outcome.is_some() { Some(record.run().await) } else { None };
        if !is_wanted() {
            return;
        }
        if let (None, Some(name)) = (&data, work.file_name()) {
            let note =
                format!("This browser did not keep {name}. Choose it again, and it will be read as before");
            self.notice.set(Some(Notice::Note(note)));
        }
        if self.preview.with_untracked(Option::is_none) {
            self.data.set(data.clone());
            data.into_iter().for_each(|data| self.read(data));
        }
        match run {
            Some(Ok(run)) => {
                if record.peek().request.is_none() {
                    record.change(|work| work.request = Some(run.report.asked().unwrap_or_default()));
                }
                self.run.set(Some(run));
            }
            Some(Err(reason)) => self.notice.set(Some(Notice::Fault(reason))),
            None => {}
        }
    }

    fn read(self, data: Data) {
        let answer = self.inspector.ask(Task::Preview, Some(&data), None);
        spawn_local(async move {
            let preview = match answer.await {
                Ok((Reply::Preview(preview), _)) => *preview,
                answer => Preview { notes: Notes::default(), read: Err(reason(answer).into()) },
            };
            let is_current = self.record.get_untracked().peek().source.as_ref() == Some(&data.source);
            if is_current && self.data.get_untracked() == Some(data) {
                self.suit_network(preview.read.as_ref().map_or(0, |summary| summary.shape.len()));
                self.preview.set(Some(Arc::new(preview)));
                self.search.engine.warm_up();
            }
        });
    }

    /// A train of two modes is a matrix product, and only two modes make one.
    fn suit_network(self, order: usize) {
        let request = self.request.get_untracked();
        let model = match (request.model, order) {
            (Model::Tree(Kind::Tt), 2) => Model::Tree(Kind::Matrix),
            (Model::Tree(Kind::Matrix), 3..) => Model::Tree(Kind::Tt),
            _ => return,
        };
        self.change(|work| work.request.get_or_insert(request).model = model);
    }
}
