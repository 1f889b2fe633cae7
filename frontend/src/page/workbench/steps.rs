//! The workbench's steps in the browser's history, so that Back and a reload return to them.
//!
//! Each file, sample and further run is a step. The history holds a [`Mark`] for it, and the page
//! remembers what was on the workbench. After a reload, that comes from what the browser has stored.

use std::sync::Arc;

use frontend::Source;
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::{Deserialize, Serialize};
use shared::run::Request;

use super::{WorkbenchState, address};
use crate::browser::{files, history, shelf};
use crate::model::{Data, Run};
use crate::route;
use crate::widgets::Notice;

const REMEMBERED: usize = 20;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Mark {
    step: f64,
    /// If the data is a file: its name, and how it is read.
    file: Option<Source>,
    /// The id of a result.
    run: Option<f64>,
    /// Whether a search was under way in this browser.
    running: bool,
}

struct Memory {
    step: f64,
    data: Option<Data>,
    request: Request,
    run: Option<Arc<Run>>,
}

/// It outlasts the workbench's visits to other pages.
#[derive(Clone, Copy)]
pub struct Trail(StoredValue<Vec<Memory>>);

impl Trail {
    pub fn new() -> Self {
        Self(StoredValue::default())
    }

    /// Goes to the step that the history is at, and from then on keeps the history up with the workbench.
    pub fn connect(self, workbench: WorkbenchState) {
        let is_restoring = RwSignal::new(false);
        let is_blank = workbench.data.with_untracked(Option::is_none)
            && workbench.job.id.with_untracked(Option::is_none);
        match current_mark() {
            Some(mark)
                if mark.step == workbench.step.get_untracked() || self.recall(workbench, mark.step) => {}
            Some(mark) => {
                workbench.clear();
                workbench.step.set(mark.step);
                address::restore(workbench, mark.run.is_none());
                is_restoring.set(true);
                spawn_local(async move {
                    fetch_back(workbench, mark).await;
                    is_restoring.try_set(false);
                });
            }
            None if is_blank && workbench.run.with_untracked(Option::is_none) => {
                address::restore(workbench, true)
            }
            None => {}
        }
        Effect::new(move || {
            if !is_restoring.get() {
                self.record(workbench);
            }
        });
        shelve(workbench);
    }

    fn record(self, workbench: WorkbenchState) {
        let (step, data, run) = (workbench.step.get(), workbench.data.get(), workbench.run.get());
        let mark = Mark {
            step,
            file: data
                .as_ref()
                .map(|data| data.source.clone())
                .filter(|source| matches!(source, Source::File { .. })),
            run: run.as_ref().map(|run| run.id),
            running: workbench.running.get() && workbench.job.id.with(Option::is_none),
        };
        let is_new = current_mark().is_some_and(|last| last.step != step);
        route::write(&address::query(workbench), serde_json::to_string(&mark).ok(), is_new);
        self.0.update_value(|trail| {
            trail.retain(|memory| memory.step != step);
            trail.drain(..trail.len().saturating_sub(REMEMBERED));
            // A job is followed again from the address.
            let has_job = run.is_none() && workbench.job.id.with(Option::is_some);
            trail.extend((!has_job).then(|| Memory { step, data, request: workbench.request.get(), run }));
        });
    }

    /// False if the page does not remember the step.
    fn recall(self, workbench: WorkbenchState, step: f64) -> bool {
        let copy = |memory: &Memory| (memory.data.clone(), memory.request.clone(), memory.run.clone());
        let memory = self.0.with_value(|trail| trail.iter().find(|memory| memory.step == step).map(copy));
        let Some((data, request, run)) = memory else { return false };
        workbench.step.set(step);
        workbench.request.set(run.as_ref().and_then(|run| run.report.asked()).unwrap_or(request));
        workbench.put(data);
        workbench.run.set(run);
        true
    }
}

fn current_mark() -> Option<Mark> {
    serde_json::from_str(&route::state()?).ok()
}

/// Keeps the step's file on the shelf, unless a stored run holds it.
fn shelve(workbench: WorkbenchState) {
    let file = Memo::new(move |_| match workbench.run.get() {
        Some(run) => (workbench.step.get(), run.foreign.then(|| run.blob.clone())),
        None => (workbench.step.get(), workbench.data.get().and_then(|data| data.blob)),
    });
    Effect::new(move || {
        let (step, file) = file.get();
        if file.is_some() || workbench.run.with_untracked(Option::is_some) {
            spawn_local(async move {
                drop(match file {
                    Some(file) => shelf::keep(step, &file).await,
                    None => shelf::forget(step).await,
                })
            });
        }
    });
}

async fn fetch_back(workbench: WorkbenchState, Mark { step, file, run, running }: Mark) {
    let (past, blob) = (history::list().await.unwrap_or_default(), shelf::fetch(step).await);
    let found = match (past.iter().find(|past| Some(past.entry.id) == run), &blob) {
        (Some(past), _) => past.open().await.ok(),
        (None, Some(blob)) if run.is_some() => {
            files::bytes(blob).await.and_then(|json| Run::from_elsewhere(&json)).ok()
        }
        _ => None,
    };
    let has_job = workbench.job.id.with_untracked(Option::is_some);
    if workbench.step.get_untracked() != step || workbench.running.get_untracked() && !has_job {
        return;
    }
    let stopped = if running { "The reload stopped the run. " } else { "" };
    let note = match (found, file, blob) {
        (Some(found), ..) => {
            if workbench.data.with_untracked(Option::is_none) {
                workbench.put(found.data.clone());
            }
            return workbench.run.set(Some(found));
        }
        (None, Some(source), Some(blob)) => {
            workbench.read(Data::new(source, Some(blob)));
            running.then(|| {
                format!("{stopped}Your file and its reading options are back: press Decompose to start again")
            })
        }
        (None, Some(Source::File { name, options }), None) => {
            let note = format!(
                "{stopped}This browser did not keep {name}. Choose it again, and it will be read as before"
            );
            workbench.awaited.set_value(Some((name, options)));
            Some(note)
        }
        _ => running.then(|| format!("{stopped}Press Decompose to start again")),
    };
    if let Some(note) = note {
        workbench.notice.set(Some(Notice::Note(note)));
    }
}
