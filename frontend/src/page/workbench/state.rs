//! The workbench's state, and putting data or a result on it.

use std::sync::Arc;

use frontend::{Glimpse, Preview, Reply, Summary, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::formats::{Notes, Recipe};
use shared::network::Kind;
use shared::run::{Aim, Model, Progress, Request, TracePoint};

use crate::browser::engine::{Engine, reason};
use crate::browser::history::{self, PastRun};
use crate::browser::server::Credentials;
use crate::model::{Data, Run};
use crate::widgets::{Notice, ServerJob};

#[derive(Clone, Copy)]
pub struct WorkbenchState {
    /// When the current step in the history began, in milliseconds since 1970.
    pub step: RwSignal<f64>,
    /// A file that a reload lost, and how it was read.
    pub awaited: StoredValue<Option<(String, Box<Recipe>)>>,
    pub data: RwSignal<Option<Data>>,
    /// `None` while the data is being read.
    pub preview: RwSignal<Option<Arc<Preview>>>,
    pub request: RwSignal<Request>,
    pub credentials: RwSignal<Credentials>,
    pub running: RwSignal<bool>,
    pub progress: RwSignal<Option<Progress>>,
    pub trace: RwSignal<Vec<TracePoint>>,
    /// While a run is under way, its best network.
    pub glimpse: RwSignal<Option<Glimpse>>,
    pub job: ServerJob,
    pub notice: RwSignal<Option<Notice>>,
    pub run: RwSignal<Option<Arc<Run>>>,
    /// The run that the current one is compared with.
    pub rival: RwSignal<Option<Arc<Run>>>,
    pub past: RwSignal<Vec<PastRun>>,
    /// Two workers, so that a result can be explored while another is being found.
    pub inspector: Engine,
    pub solver: Engine,
}

impl WorkbenchState {
    pub fn new() -> Self {
        let notice = RwSignal::new(None);
        let (data, preview, glimpse, credentials, running, progress, trace, run, rival, past) =
            Default::default();
        let (job, inspector, solver) = (ServerJob::new(notice), Engine::new(), Engine::new());
        Self {
            step: RwSignal::new(js_sys::Date::now()),
            awaited: StoredValue::default(),
            data,
            preview,
            request: RwSignal::new(Request::aimed(Aim::Auto)),
            credentials,
            running,
            progress,
            trace,
            glimpse,
            job,
            notice,
            run,
            rival,
            past,
            inspector,
            solver,
        }
    }

    /// What was read, once it has been and unless it was refused.
    pub fn summary(self) -> Option<Summary> {
        self.preview.get().and_then(|preview| preview.read.clone().ok())
    }

    /// Begins a new step, so that Back returns to what is on the workbench now.
    pub fn turn(self) {
        self.step.update(|step| *step = js_sys::Date::now().max(*step + 1.0));
    }

    pub fn load(self, data: Data) {
        self.put(Some(data));
    }

    /// Clears the workbench for this data, if there is any.
    pub fn put(self, data: Option<Data>) {
        self.clear();
        data.into_iter().for_each(|data| self.read(data));
    }

    /// Puts data beside whatever else is on the workbench.
    pub fn read(self, data: Data) {
        let answer = self.inspector.ask(Task::Preview, Some(&data), None);
        let key = data.key;
        self.data.set(Some(data));
        spawn_local(async move {
            let preview = match answer.await {
                Ok((Reply::Preview(preview), _)) => *preview,
                answer => Preview { notes: Notes::default(), read: Err(reason(answer).into()) },
            };
            if self.data.with_untracked(|data| data.as_ref().is_some_and(|data| data.key == key)) {
                self.suit_network(preview.read.as_ref().map_or(0, |summary| summary.shape.len()));
                self.preview.set(Some(Arc::new(preview)));
                self.solver.warm_up();
            }
        });
    }

    /// A train of two modes is a matrix product, and only two modes make one.
    fn suit_network(self, order: usize) {
        self.request.update(|request| match (request.model, order) {
            (Model::Tree(Kind::Tt), 2) => request.model = Model::Tree(Kind::Matrix),
            (Model::Tree(Kind::Matrix), 3..) => request.model = Model::Tree(Kind::Tt),
            _ => {}
        });
    }

    /// Takes up a result, with its settings and its data.
    pub fn show(self, run: Arc<Run>) {
        self.turn();
        self.request.set(run.report.asked().unwrap_or_default());
        self.put(run.data.clone());
        self.run.set(Some(run));
    }

    pub fn clear(self) {
        self.solver.cancel();
        self.job.leave();
        self.running.set(false);
        self.data.set(None);
        self.preview.set(None);
        self.run.set(None);
        self.rival.set(None);
        self.notice.set(None);
    }

    pub async fn list_past(self) {
        self.past.set(history::list().await.unwrap_or_default());
    }
}
