//! A sweep's state, and running it on a pool of workers or on the server.

use std::cell::Cell;
use std::rc::Rc;

use frontend::{Reply, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::api::{Job, JobState};
use shared::experiment::{Outcome, Outcomes, SweepRequest};
use shared::limits;
use shared::solve::Crew;

use crate::browser::engine::{Engine, Stop, cores};
use crate::browser::server::{self, Credentials};
use crate::model::Data;
use crate::widgets::{Notice, ServerJob};

const MAX_WORKERS: usize = Crew::WIDEST;
/// What a trial may take for each of its cells, and a worker for each byte of the data's file.
const BYTES: u64 = 8;
const CANCELLED: &str = "Cancelled. The charts keep the trials that were done; run it again for the rest";

#[derive(Clone, Copy)]
pub struct Lab {
    /// As the form has it.
    pub draft: RwSignal<SweepRequest>,
    pub own_data: RwSignal<bool>,
    /// The sweep that the outcomes belong to.
    pub shown: RwSignal<Option<SweepRequest>>,
    pub outcomes: RwSignal<Vec<Outcome>>,
    pub running: RwSignal<bool>,
    pub notice: RwSignal<Option<Notice>>,
    pub job: ServerJob,
    pool: [Engine; MAX_WORKERS],
}

impl Lab {
    pub fn new() -> Self {
        let (draft, own_data, shown, outcomes, running, notice) = Default::default();
        Self {
            draft,
            own_data,
            shown,
            outcomes,
            running,
            notice,
            job: ServerJob::new(notice),
            pool: std::array::from_fn(|_| Engine::new()),
        }
    }

    /// False, with a notice, if the sweep cannot be run.
    fn begin(self, request: &SweepRequest) -> bool {
        let fault = request.sweep.validate().err();
        if fault.is_none() {
            self.job.leave();
            self.outcomes.set(Vec::new());
            self.shown.set(Some(request.clone()));
        }
        self.running.set(fault.is_none());
        self.notice.set(fault.map(Notice::Fault));
        self.running.get_untracked()
    }

    pub fn run_here(self, request: SweepRequest, data: Option<Data>) {
        if !self.begin(&request) {
            return;
        }
        let trials = request.sweep.trials();
        let shapes = trials.iter().map(|trial| &trial.shape).chain(&request.sweep.data_shape);
        let cells = shapes.map(|shape| limits::cells(shape)).max().unwrap_or(0);
        let file = data.as_ref().and_then(|data| data.blob.as_ref()).map_or(0, |file| file.size() as u64);
        let workers = limits::workers(BYTES * (cells + file)).min(cores()).min(MAX_WORKERS);
        let (trials, next, working) = (trials.len(), Rc::new(Cell::new(0)), Rc::new(Cell::new(workers)));
        for engine in self.pool.into_iter().take(workers) {
            let (request, data, next, working) =
                (request.clone(), data.clone(), next.clone(), working.clone());
            spawn_local(async move {
                while next.get() < trials {
                    match engine
                        .ask(Task::Trial(request.clone(), next.replace(next.get() + 1)), data.as_ref(), None)
                        .await
                    {
                        Ok((Reply::Outcome(outcome), _)) => {
                            self.outcomes.update(|outcomes| outcomes.push(outcome))
                        }
                        answer => {
                            next.set(trials);
                            if let Err(Stop::Failed(reason)) = answer {
                                self.cancel();
                                self.notice.set(Some(Notice::Fault(reason)));
                            }
                        }
                    }
                }
                if working.replace(working.get() - 1) == 1 {
                    self.pool.into_iter().skip(1).for_each(Engine::close);
                    self.running.set(false);
                }
            });
        }
    }

    pub async fn run_on_server(self, request: SweepRequest, data: Option<Data>, credentials: Credentials) {
        if !self.begin(&request) {
            return;
        }
        let work = ("sweep", serde_json::to_string(&request).unwrap_or_default());
        let upload = server::submit(work, data.as_ref(), None, &credentials, self.pool[0]);
        if let Some(id) = self.job.submit(upload, self.running).await {
            self.follow(id).await;
        }
    }

    pub async fn follow(self, id: String) {
        self.running.set(true);
        let refresh = move |job: &Job| {
            let id = job.id.clone();
            spawn_local(async move { server::job(&id).await.into_iter().for_each(|job| self.take(job)) });
        };
        if let Some(job) = self.job.follow(id, refresh).await {
            if job.state == JobState::Cancelled && job.result.is_some() {
                self.notice.set(Some(Notice::Note(CANCELLED.into())));
            }
            self.take(job);
        }
        self.running.set(false);
    }

    fn take(self, job: Job) {
        let Outcomes { outcomes } = job
            .result
            .and_then(|json| serde_json::from_slice(json.get().as_bytes()).ok())
            .unwrap_or_default();
        // Replies can overtake one another.
        if self.job.id.get_untracked() == Some(job.id)
            && outcomes.len() >= self.outcomes.with_untracked(Vec::len)
        {
            // A job does not tell its objective, but whoever sent it or linked to it does.
            let mut shown = self.shown.get_untracked().unwrap_or_else(|| self.draft.get_untracked());
            self.shown.set(job.sweep.map(|sweep| {
                shown.sweep = sweep;
                shown
            }));
            self.outcomes.set(outcomes);
        }
    }

    pub fn cancel(self) {
        if !self.job.cancel() {
            self.pool.into_iter().for_each(Engine::cancel);
            self.notice.set(Some(Notice::Note(CANCELLED.into())));
        }
    }
}
