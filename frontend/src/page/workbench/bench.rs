//! The workbench's state, and everything that changes it.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use frontend::{Glimpse, Preview, Reply, Source, Summary, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::formats::{Notes, Recipe};
use shared::network::Kind;
use shared::run::{Model, Progress, Request, SolverKind, TracePoint};
use shared::samples::Sample;
use web_sys::{Blob, File};

use crate::browser::engine::{Engine, Stop};
use crate::browser::files;
use crate::browser::history::{self, PastRun};
use crate::browser::server::{self, Credentials};
use crate::model::{Data, Run};
use crate::widgets::{Notice, ServerJob};

/// A larger file is not taken for a result document, which the page itself parses.
const MAX_RESULT_BYTES: f64 = 400e6;

#[derive(Clone, Copy)]
pub struct Bench {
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

impl Bench {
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
            request: RwSignal::new(Request::automatic()),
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

    /// Opens data, or a result document.
    pub fn open_file(self, file: File) {
        spawn_local(async move {
            let start = match file.slice_with_i32_and_i32(0, 64) {
                Ok(start) => files::bytes(&start).await.unwrap_or_default(),
                Err(_) => Vec::new(),
            };
            if file.size() > MAX_RESULT_BYTES
                || !String::from_utf8_lossy(&start)
                    .trim_start_matches(['\u{feff}', ' ', '\n', '\r', '\t'])
                    .starts_with('{')
            {
                return self.open_blob(&file.name(), file.into());
            }
            let json = files::bytes(&file).await;
            if json.as_ref().is_ok_and(|json| !is_result(json)) {
                return self.open_blob(&file.name(), file.into());
            }
            match json.and_then(|json| Run::from_elsewhere(&json)) {
                Ok(run) => self.show(run),
                Err(reason) => self.notice.set(Some(Notice::Fault(reason))),
            }
        });
    }

    pub fn open_blob(self, name: &str, blob: Blob) {
        // A sample's settings were chosen for the sample.
        if let Some(Source::Sample(_) | Source::Planted(_)) =
            self.data.get_untracked().map(|data| data.source)
        {
            self.request.set(Request::automatic());
        }
        let awaited = self.awaited.write_value().take().filter(|(awaited, _)| awaited == name);
        let options = awaited.map(|(_, options)| options).unwrap_or_default();
        self.turn();
        self.load(Data::new(Source::File { name: name.to_owned(), options }, Some(blob)));
    }

    pub fn open_sample(self, sample: &Sample) {
        self.turn();
        self.request.set(sample.request());
        self.load(Data::new(Source::Sample(sample.id.into()), None));
    }

    pub fn run_sample(self, sample: &Sample) {
        self.open_sample(sample);
        self.solve();
    }

    /// Begins a new step, so that Back returns to what is on the bench now.
    pub fn turn(self) {
        self.step.update(|step| *step = js_sys::Date::now().max(*step + 1.0));
    }

    pub fn load(self, data: Data) {
        self.put(Some(data));
    }

    /// Clears the bench for this data, if there is any.
    pub fn put(self, data: Option<Data>) {
        self.clear();
        data.into_iter().for_each(|data| self.read(data));
    }

    /// Puts data beside whatever else is on the bench.
    pub fn read(self, data: Data) {
        let answer = self.inspector.ask(Task::Preview, Some(&data), None);
        let key = data.key;
        self.data.set(Some(data));
        spawn_local(async move {
            let preview = match answer.await {
                Ok((Reply::Preview(preview), _)) => *preview,
                answer => Preview {
                    notes: Notes::default(),
                    read: Err(answer.err().map(Stop::reason).unwrap_or_default().into()),
                },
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

    fn begin(self) {
        if self.run.with_untracked(Option::is_some) {
            self.turn();
        }
        self.job.leave();
        self.running.set(true);
        self.progress.set(None);
        self.trace.set(Vec::new());
        self.glimpse.set(None);
        self.run.set(None);
        self.notice.set(None);
    }

    fn advance(self, progress: &Progress) {
        self.trace.update(|trace| {
            // The last point only shows how far the run has come; keep it if its errors were new.
            if matches!(trace[..], [.., before, last] if before.errors == last.errors) {
                trace.pop();
            }
            trace.push(progress.point);
        });
        self.progress.set(Some(progress.clone()));
    }

    pub fn solve(self) {
        let Some(data) = self.data.get_untracked() else { return };
        self.begin();
        let (step, best) = (self.step.get_untracked(), Rc::new(RefCell::new(None)));
        let latest = best.clone();
        let listener = Rc::new(move |reply, bytes| match reply {
            Reply::Progress(progress) => self.advance(&progress),
            Reply::BestSoFar(glimpse) => {
                *latest.borrow_mut() = Some(bytes);
                self.glimpse.set(glimpse);
            }
            _ => {}
        });
        let answer =
            self.solver.follow(Task::Solve(self.request.get_untracked()), Some(&data), None, listener);
        spawn_local(async move {
            let (json, stop) =
                answer.await.map_or_else(|stop| (best.take(), Some(stop)), |(_, json)| (Some(json), None));
            let key = self.data.with_untracked(|current| current.as_ref().map(|current| current.key));
            if (self.step.get_untracked(), key) != (step, Some(data.key)) {
                return;
            }
            self.notice.set(match stop {
                Some(Stop::Failed(reason)) => Some(Notice::Fault(reason)),
                Some(Stop::Cancelled) if json.is_none() => Some(Notice::Note(
                    "Cancelled before there was a whole network. Change the settings, or start again".into(),
                )),
                _ => None,
            });
            self.finish(json.as_deref(), Some(data)).await;
        });
    }

    /// Runs on the same data. D-Wave costs money, so it waits for its own dialog.
    pub fn rerun(self, request: Request) {
        let is_paid = request.settings.solver == SolverKind::Dwave;
        self.request.set(request);
        if is_paid {
            self.notice.set(Some(Notice::Note(
                "The settings are changed. Press Decompose to send them to D-Wave".into(),
            )));
            return window().scroll_to_with_x_and_y(0.0, 0.0);
        }
        self.solve();
    }

    pub fn submit(self) {
        self.begin();
        spawn_local(async move {
            let (settings, data) = (
                serde_json::to_string(&self.request.get_untracked()).unwrap_or_default(),
                self.data.get_untracked(),
            );
            match server::submit(
                ("settings", settings),
                data.as_ref(),
                &self.credentials.get_untracked(),
                self.inspector,
            )
            .await
            {
                Ok(id) => self.follow(id).await,
                Err(reason) => {
                    self.notice.set(Some(Notice::Fault(reason)));
                    self.running.set(false);
                }
            }
        });
    }

    pub async fn follow(self, id: String) {
        self.running.set(true);
        let job = self
            .job
            .follow(id.clone(), move |job| job.progress.iter().for_each(|progress| self.advance(progress)))
            .await;
        if self.job.id.get_untracked() == Some(id) {
            self.finish(
                job.and_then(|job| job.result).as_ref().map(|json| json.get().as_bytes()),
                self.data.get_untracked(),
            )
            .await;
        }
    }

    pub fn cancel(self) {
        if !self.job.cancel() {
            self.solver.cancel();
        }
    }

    async fn finish(self, json: Option<&[u8]>, data: Option<Data>) {
        self.running.set(false);
        match json.map(|json| Run::made_here(json, data).map(Arc::new)) {
            Some(Ok(run)) => {
                self.run.set(Some(run.clone()));
                if history::add(&run).await.is_err() {
                    self.notice.set(Some(Notice::Note(
                        "This browser would not store the run. Download the result to keep it".into(),
                    )));
                }
                self.list_past().await;
            }
            Some(Err(reason)) => self.notice.set(Some(Notice::Fault(reason))),
            None => {}
        }
    }

    pub async fn list_past(self) {
        self.past.set(history::list().await.unwrap_or_default());
    }
}

/// Records begin with a brace too, but their `format`, if they have one, is no small number beside a
/// network. A result that is damaged further on still counts, so that the fault is named.
fn is_result(json: &[u8]) -> bool {
    let start: String = String::from_utf8_lossy(&json[..json.len().min(64)]).split_whitespace().collect();
    let has = |key: &str| json.windows(key.len()).any(|text| text == key.as_bytes());
    let version = start.trim_start_matches('\u{feff}').strip_prefix(r#"{"format":"#);
    has(r#""format""#) && has(r#""nodes""#) && has(r#""network""#)
        || version.is_some_and(|rest| rest.starts_with(|char: char| char.is_ascii_digit()))
}
