//! The one search that is under way, in this browser or on the server. It goes on whatever the page shows.

use frontend::Glimpse;
use leptos::prelude::*;
use shared::run::{Progress, TracePoint};

use crate::browser::engine::Engine;
use crate::widgets::{Notice, ServerJob};
use crate::work::Record;

#[derive(Clone, Copy)]
pub struct Search {
    record: RwSignal<Record>,
    pub is_on: RwSignal<bool>,
    pub progress: RwSignal<Option<Progress>>,
    pub trace: RwSignal<Vec<TracePoint>>,
    /// Its best network.
    pub glimpse: RwSignal<Option<Glimpse>>,
    pub job: ServerJob,
    pub engine: Engine,
}

impl Search {
    pub fn new(notice: RwSignal<Option<Notice>>) -> Self {
        let (is_on, progress, trace, glimpse) = Default::default();
        let (record, job, engine) = (RwSignal::new(Record::blank()), ServerJob::new(notice), Engine::new());
        Self { record, is_on, progress, trace, glimpse, job, engine }
    }

    /// The record that its result is for, while it lasts.
    pub fn of(self) -> Option<Record> {
        self.is_on.get().then(|| self.record.get())
    }

    pub fn is_for(self, record: Record) -> bool {
        untrack(|| self.of()) == Some(record)
    }

    /// An earlier search in this browser ends with its best. An earlier job goes on, unwatched.
    pub fn start(self, record: Record) {
        self.engine.cancel();
        self.job.leave();
        self.record.set(record);
        self.is_on.set(true);
        self.progress.set(None);
        self.trace.set(Vec::new());
        self.glimpse.set(None);
    }

    pub fn cancel(self) {
        if !self.job.cancel() {
            self.engine.cancel();
        }
    }

    pub fn advance(self, progress: &Progress) {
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
}
