//! A run from its start to its result, in this browser or on the server.

use std::cell::RefCell;
use std::rc::Rc;

use frontend::{Reply, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::run::{Request, SolverKind};
use shared::samples::Sample;

use super::WorkbenchState;
use crate::browser::engine::Stop;
use crate::browser::server;
use crate::model::Run;
use crate::widgets::Notice;
use crate::work::Record;

impl WorkbenchState {
    pub fn solve(self) {
        let (record, request) = self.start();
        record.change(|work| work.is_searching = true);
        let best = Rc::new(RefCell::new(None));
        let latest = best.clone();
        let listener = Rc::new(move |reply, bytes| match reply {
            Reply::Progress(progress) => self.search.advance(&progress),
            Reply::BestSoFar(glimpse) => {
                *latest.borrow_mut() = Some(bytes);
                self.search.glimpse.set(glimpse);
            }
            _ => {}
        });
        spawn_local(async move {
            let data = record.data().await;
            let answer = match record.start().await {
                Ok(start) => {
                    self.search.engine.search(Task::Solve(request), data.as_ref(), start, listener).await
                }
                Err(reason) => Err(Stop::Failed(reason)),
            };
            let (json, stop) =
                answer.map_or_else(|stop| (best.take(), Some(stop)), |(_, json)| (Some(json), None));
            match stop {
                Some(Stop::Failed(reason)) => self.notice.set(Some(Notice::Fault(reason))),
                Some(Stop::Cancelled) if json.is_none() && self.search.is_for(record) => {
                    self.notice.set(Some(Notice::Note(
                        "Cancelled before there was a whole network. Change the settings, or start again"
                            .into(),
                    )))
                }
                _ => {}
            }
            self.finish(record, json.as_deref()).await;
        });
    }

    pub fn run_sample(self, sample: &Sample) {
        self.open_sample(sample);
        self.solve();
    }

    /// Runs on the same data. D-Wave costs money, so it waits for its own dialog.
    pub fn rerun(self, request: Request) {
        let is_paid = request.settings.solver == SolverKind::Dwave;
        self.choose(request);
        if is_paid {
            self.notice.set(Some(Notice::Note(
                "The settings are changed. Press Decompose to send them to D-Wave".into(),
            )));
            return window().scroll_to_with_x_and_y(0.0, 0.0);
        }
        self.solve();
    }

    pub fn submit(self) {
        let (record, request) = self.start();
        spawn_local(async move {
            let (mut settings, start) =
                (serde_json::to_string(&request).unwrap_or_default(), record.start().await);
            let Ok(start) = start.map_err(|reason| self.notice.set(Some(Notice::Fault(reason)))) else {
                return self.finish(record, None).await;
            };
            if start.is_some() {
                // The server would take these from the start, where the form has none. A later key overrides them.
                settings
                    .insert_str(1, r#""aim":"rebuild","most_per_row":null,"least_rows":null,"apart":[],"#);
            }
            let (data, credentials) = (record.data().await, self.credentials.get_untracked());
            let upload =
                server::submit(("settings", settings), data.as_ref(), start, &credentials, self.inspector);
            if let Some(id) = self.search.job.submit(upload, self.search.is_on).await {
                record.change(|work| work.job = Some(id.clone()));
                self.follow(record, id).await;
            }
        });
    }

    /// Takes up a search that the current record was left in.
    pub(super) fn resume(self) {
        let record = self.record.get_untracked();
        let work = record.peek();
        if work.outcome.is_some() || self.search.is_for(record) {
            return;
        }
        if let Some(id) = work.job.clone() {
            self.search.start(record);
            spawn_local(self.follow(record, id));
        } else if work.is_searching {
            record.change(|work| work.is_searching = false);
            let back = if work.file.is_some() {
                "Your file and its reading options are back: press"
            } else {
                "Press"
            };
            self.notice.set(Some(Notice::Note(format!(
                "The reload stopped the run. {back} Decompose to start again"
            ))));
        }
    }

    async fn follow(self, record: Record, id: String) {
        let search = self.search;
        let job = search
            .job
            .follow(id, move |job| job.progress.iter().for_each(|progress| search.advance(progress)))
            .await;
        if search.is_for(record) {
            self.finish(record, job.and_then(|job| job.result).as_ref().map(|json| json.get().as_bytes()))
                .await;
        }
    }

    fn start(self) -> (Record, Request) {
        self.branch();
        let record = self.record.get_untracked();
        let request = record.peek().request();
        record.change(|work| (work.request, work.has_chosen) = (Some(request.clone()), false));
        self.notice.set(None);
        self.search.start(record);
        (record, request)
    }

    async fn finish(self, record: Record, json: Option<&[u8]>) {
        match json.map(|json| Run::new(record, json, None)) {
            Some(Ok(run)) => {
                run.inherit();
                run.keep().await;
                self.tidy();
                if record != self.record.get_untracked() && self.notice.with_untracked(Option::is_none) {
                    let note = format!(
                        "The search on {} has ended. Its best is kept under “Past runs”",
                        run.title()
                    );
                    self.notice.set(Some(Notice::Note(note)));
                }
            }
            Some(Err(reason)) => self.notice.set(Some(Notice::Fault(reason))),
            None => {}
        }
        record.change(|work| {
            work.is_searching = false;
            work.job.take_if(|_| work.outcome.is_none());
        });
        if self.search.is_for(record) {
            self.search.is_on.set(false);
        }
    }
}
