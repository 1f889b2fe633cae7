//! Following a job on the server.

use std::rc::Rc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::api::{Job, JobState};

use super::{Binding, CopyButton, Field, Notice};
use crate::browser::server;
use crate::route;

const CANCELLED: &str = "Cancelled before there was a result. Run it again when you are ready";

/// The job that a page is showing.
#[derive(Clone, Copy)]
pub struct ServerJob {
    pub id: RwSignal<Option<String>>,
    state: RwSignal<JobState>,
    /// While the server does not answer.
    is_away: RwSignal<bool>,
    notice: RwSignal<Option<Notice>>,
    /// The upload under way: a number of its own, and what shows that the page is busy with it.
    upload: StoredValue<(u32, Option<RwSignal<bool>>)>,
}

impl ServerJob {
    pub fn new(notice: RwSignal<Option<Notice>>) -> Self {
        Self {
            id: RwSignal::new(None),
            state: RwSignal::new(JobState::Done),
            is_away: RwSignal::new(false),
            notice,
            upload: StoredValue::default(),
        }
    }

    /// The new job's id, unless the upload fails, or is cancelled or left meanwhile. Then nobody could
    /// find the job again, so it is ended.
    pub async fn submit(
        self,
        upload: impl Future<Output = Result<String, String>>,
        running: RwSignal<bool>,
    ) -> Option<String> {
        let number = self.upload.get_value().0 + 1;
        self.upload.set_value((number, Some(running)));
        let outcome = upload.await;
        if self.upload.get_value() != (number, Some(running)) {
            drop(server::cancel(&outcome.ok()?).await);
            return None;
        }
        self.end_upload();
        running.set(outcome.is_ok());
        outcome.map_err(|reason| self.notice.set(Some(Notice::Fault(reason)))).ok()
    }

    fn end_upload(self) -> Option<RwSignal<bool>> {
        self.upload.write_value().1.take()
    }

    /// Returns the ended job, unless it cannot be had or the page has turned to something else.
    pub async fn follow(self, id: String, on_change: impl Fn(&Job) + 'static) -> Option<Job> {
        self.id.set(Some(id.clone()));
        self.state.set(JobState::Queued);
        self.is_away.set(false);
        let is_current = move || self.id.get_untracked().as_ref() == Some(&id);
        let (id, is_wanted) = (self.id.get_untracked()?, is_current.clone());
        let listener = move |job: Option<&Job>| {
            if is_wanted() {
                self.is_away.set(job.is_none());
                job.into_iter().for_each(|job| {
                    self.hear(job);
                    on_change(job);
                });
            }
            is_wanted()
        };
        let job = server::follow(&id, Rc::new(listener)).await;
        if !is_current() {
            return None;
        }
        self.state.set(JobState::Done);
        self.notice.set(match &job {
            Ok(Job { state: JobState::Cancelled, result: None, .. }) => Some(Notice::Note(CANCELLED.into())),
            Ok(job) => job.error.clone().map(Notice::Fault),
            Err(reason) => Some(Notice::Fault(reason.clone())),
        });
        job.ok()
    }

    /// A token's fault shows only while the job waits for another.
    fn hear(self, job: &Job) {
        if job.state == JobState::WaitingForToken {
            self.notice.set(job.error.clone().map(Notice::Fault));
        } else if self.state.get_untracked() == JobState::WaitingForToken {
            self.notice.set(None);
        }
        self.state.set(job.state);
    }

    /// Asks the server to end the job. False if none is under way.
    pub fn cancel(self) -> bool {
        if let Some(running) = self.end_upload() {
            running.set(false);
            self.notice.set(Some(Notice::Note(CANCELLED.into())));
            return true;
        }
        let Some(id) = self.id.get_untracked().filter(|_| !self.state.get_untracked().is_final()) else {
            return false;
        };
        spawn_local(async move { self.notice.set(server::cancel(&id).await.err().map(Notice::Fault)) });
        true
    }

    /// Stops showing the job, which goes on.
    pub fn leave(self) {
        self.end_upload();
        self.id.set(None);
        self.state.set(JobState::Done);
    }
}

#[component]
pub fn JobPanel(job: ServerJob) -> impl IntoView {
    let token = RwSignal::new(String::new());
    let resume = move |_| {
        let (id, token) = (job.id.get().unwrap_or_default(), token.get());
        spawn_local(
            async move { job.notice.set(server::resume(&id, &token).await.err().map(Notice::Fault)) },
        );
    };
    let state = Memo::new(move |_| job.state.get());
    let panel = move || {
        match state.get() {
        JobState::WaitingForToken => view! {
            <p class="notice">
                "The job’s token was refused, or the server restarted and had it only in its memory. Enter yours: the job goes on from its stored answers, and pays for none of them twice."
            </p>
            <div class="toolbar">
                <Field label="Token to resume with" secret=true bind=Binding::plain(token) />
                <button type="button" on:click=resume>
                    "Resume"
                </button>
            </div>
        }
        .into_any(),
        JobState::Queued | JobState::Running => view! {
            <p class="hint">
                {if state.get() == JobState::Queued {
                    "Waiting in the server’s queue."
                } else {
                    "Running on the server."
                }} " You can close this page, and open its link later. "
                <CopyButton label="Copy the job’s link" text=|| route::address() />
            </p>
        }
        .into_any(),
        _ => ().into_any(),
    }
    };
    let is_away = move || job.is_away.get() && !state.get().is_final();
    view! {
        {panel}
        <p class="notice" role="status" hidden=move || !is_away()>"The server does not answer. The job is safe there, and this page keeps trying."</p>
    }
    .into_any()
}
