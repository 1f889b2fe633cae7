//! A run from its start to its result, in this browser or on the server.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use frontend::{Reply, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::run::{Progress, Request, SolverKind};
use shared::samples::Sample;

use super::WorkbenchState;
use crate::browser::engine::Stop;
use crate::browser::{history, server};
use crate::model::{Data, Run};
use crate::widgets::Notice;

impl WorkbenchState {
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

    pub fn run_sample(self, sample: &Sample) {
        self.open_sample(sample);
        self.solve();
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
            let work = ("settings", serde_json::to_string(&self.request.get_untracked()).unwrap_or_default());
            let (data, credentials) = (self.data.get_untracked(), self.credentials.get_untracked());
            let upload = server::submit(work, data.as_ref(), &credentials, self.inspector);
            if let Some(id) = self.job.submit(upload, self.running).await {
                self.follow(id).await;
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
        self.progress.set(Some(progress.clone()));
        if !progress.counts_errors() {
            return;
        }
        self.trace.update(|trace| {
            // The last point only shows how far the run has come; keep it if its errors were new.
            if matches!(trace[..], [.., before, last] if before.errors == last.errors) {
                trace.pop();
            }
            trace.push(progress.point);
        });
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
}
