//! One child process of a job: storing what it reports, and keeping its lease and its limits meanwhile.

use std::time::Duration;

use secrecy::{ExposeSecret, SecretString};
use shared::api::JobState;
use tokio::sync::watch;
use tokio::time::{Instant, sleep};

use super::JobConfig;
use crate::child::{Death, Limits, Part, Process, Report, Run, SMALL_MEGABYTES, Signal, Spec, Task};
use crate::dwave::deprecations;
use crate::storage::{self, Error, Lane, Lease, Storage};

/// After this, a job in the quick lane gives way to any that waits there.
pub(super) const QUICK: Duration = Duration::from_secs(10);
pub(super) const RETRY: Duration = Duration::from_millis(500);
const HEARTBEAT: Duration = Duration::from_millis(250);
/// The time that a job has to wind up once told to, before it is killed.
const GRACE: Duration = Duration::from_secs(15);

/// Evaluates a step on the storage until it succeeds, or fails for a reason that will not pass.
macro_rules! retrying {
    ($step:expr) => {
        retrying!($step, crate::storage::Error::is_passing)
    };
    ($step:expr, $will_pass:expr) => {
        loop {
            match $step {
                Err(error) if $will_pass(&error) => tracing::warn!(%error, "a job is waiting for the storage"),
                outcome => break outcome,
            }
            tokio::time::sleep(super::attempt::RETRY).await;
        }
    };
}
pub(super) use retrying;

pub(super) enum Outcome {
    Ended(JobState, Option<String>),
    Crashed,
    /// It belongs in the long lane.
    Outgrown,
}

/// Why the child was told to stop.
#[derive(Clone, Copy, PartialEq)]
enum Stop {
    Cancelled,
    OutOfTime,
}

pub(super) struct Attempt<'a> {
    storage: &'a Storage,
    config: &'a JobConfig,
    lease: &'a Lease,
    lane: Lane,
    progress: watch::Sender<Option<String>>,
    stop: watch::Sender<Option<Stop>>,
}

impl<'a> Attempt<'a> {
    pub fn new(storage: &'a Storage, config: &'a JobConfig, lease: &'a Lease, lane: Lane) -> Self {
        Self {
            storage,
            config,
            lease,
            lane,
            progress: watch::Sender::default(),
            stop: watch::Sender::default(),
        }
    }

    pub fn progress(&self) -> Option<String> {
        self.progress.borrow().clone()
    }

    /// An error means that the lease is lost.
    pub async fn run(&self, token: Option<&SecretString>) -> storage::Result<Outcome> {
        let (inputs, config) = (retrying!(self.lease.inputs().await)?, self.config);
        let Ok(mut spec) = serde_json::from_str::<Spec>(&inputs.spec) else {
            return Ok(failed("the job was made by a newer version".into()));
        };
        let (is_paid, megabytes) = (spec.work.dwave_budget().is_some(), config.max_job_memory.into());
        let limits = match self.lane {
            Lane::Quick => {
                Limits { megabytes: SMALL_MEGABYTES.min(megabytes), processor_seconds: None, niceness: 5 }
            }
            Lane::Long => Limits { megabytes, processor_seconds: None, niceness: 15 },
        };
        let visitor_token = token.map(|token| token.expose_secret().to_owned());
        let task =
            Task::RunJob(spec, Run { visitor_token, threads: config.job_threads, trials: inputs.trials });
        let allowed = Duration::from_secs(config.max_job_seconds.into()).saturating_sub(inputs.spent);
        if allowed.is_zero() {
            return Ok(self.stopped(Stop::OutOfTime));
        }
        let _hurry = (self.lane == Lane::Quick).then(|| self.storage.right_of_way());
        let running = async {
            match Process::start(task, limits, inputs.parts, self.storage).await {
                Ok(process) => self.converse(process, is_paid).await,
                Err(error) => {
                    tracing::error!(%error, "a job's process could not be started");
                    Ok(Outcome::Crashed)
                }
            }
        };
        tokio::select! {
            outcome = running => outcome,
            outcome = self.keep_watch(allowed) => outcome,
        }
    }

    /// Renews the lease, and stops the child when it should stop. Returns if the child must go at once.
    async fn keep_watch(&self, allowed: Duration) -> storage::Result<Outcome> {
        let (mut start, mut told) = (Instant::now(), None);
        loop {
            let beat = Instant::now();
            sleep(HEARTBEAT).await;
            let is_cancelled = match self.lease.renew(self.progress().as_deref()).await {
                // Only the row can say that the lease is lost. The job is not charged for the wait.
                Err(error) if error.is_passing() => {
                    tracing::warn!(%error, "a lease could not be renewed");
                    start += beat.elapsed();
                    continue;
                }
                renewed => renewed?,
            };
            match told {
                Some((stop, at)) if beat > at + GRACE => return Ok(self.stopped(stop)),
                None if is_cancelled || start.elapsed() > allowed => {
                    let stop = if is_cancelled { Stop::Cancelled } else { Stop::OutOfTime };
                    self.stop.send_replace(Some(stop));
                    told = Some((stop, Instant::now()));
                }
                None if self.lane == Lane::Quick
                    && start.elapsed() > QUICK
                    && self.lease.is_in_the_way(self.lane).await.unwrap_or(false) =>
                {
                    return Ok(Outcome::Outgrown);
                }
                _ => {}
            }
        }
    }

    async fn converse(&self, mut process: Process, is_paid: bool) -> storage::Result<Outcome> {
        let mut stop = self.stop.subscribe();
        if stop.borrow().is_some() {
            stop.mark_changed();
        }
        loop {
            let report = tokio::select! {
                report = process.next() => report,
                _ = stop.changed() => {
                    process.send(&Signal::Stop).await;
                    continue;
                }
            };
            let told = *self.stop.borrow();
            match (report, told) {
                (Some(Report::Progress(latest)), _) => drop(self.progress.send_replace(Some(latest))),
                (Some(Report::Deprecation(notice)), _) => deprecations::show(&notice),
                (Some(Report::Store(part)), _) => match self.store(&mut process, &part, is_paid).await {
                    Ok(()) => process.send(&Signal::Stored).await,
                    Err(Error::LeaseLost) => return Err(Error::LeaseLost),
                    Err(_) if !part.is_needed => process.send(&Signal::Stored).await,
                    Err(Error::Erased) => return Ok(Outcome::Crashed),
                    Err(error) => return Ok(failed(format!("the job's result could not be kept: {error}"))),
                },
                (Some(Report::End { state: JobState::Cancelled, .. }) | None, Some(stop)) => {
                    return Ok(self.stopped(stop));
                }
                (Some(Report::End { state, error }), _) => return Ok(Outcome::Ended(state, error)),
                (None, None) => return Ok(self.died(process.cause_of_death().await)),
            }
        }
    }

    /// Reads the whole part from the child, even if it cannot be stored. What was paid for waits for room.
    async fn store(&self, process: &mut Process, part: &Part, is_paid: bool) -> storage::Result<()> {
        let will_pass = |error: &Error| {
            part.is_needed
                && (error.is_passing()
                    || is_paid && matches!(error, Error::OverQuota | Error::OverAllowance(_)))
        };
        let (mut draft, mut left, mut appended) = (self.lease.draft(), part.size, Ok(()));
        while left > 0 {
            // If the child has died, its next report tells.
            let Some(mut piece) = process.read_piece(&mut left).await else { return Ok(()) };
            if appended.is_ok() {
                appended = retrying!(draft.append(&std::mem::take(&mut piece)).await, will_pass);
            }
        }
        appended?;
        let content = retrying!(draft.finish().await, will_pass)?;
        retrying!(self.lease.store(&part.name, &content).await, will_pass)
    }

    fn stopped(&self, stop: Stop) -> Outcome {
        match stop {
            Stop::Cancelled => Outcome::Ended(JobState::Cancelled, None),
            Stop::OutOfTime => failed(format!(
                "the job reached this server's limit of {} seconds",
                self.config.max_job_seconds
            )),
        }
    }

    fn died(&self, death: Death) -> Outcome {
        match death {
            Death::OutOfMemory if self.lane == Lane::Quick => Outcome::Outgrown,
            Death::OutOfMemory => {
                let limit = self.config.max_job_memory;
                failed(format!("the job needs more than this server's limit of {limit} MB of memory"))
            }
            Death::OutOfTime | Death::Crash => Outcome::Crashed,
        }
    }
}

fn failed(error: String) -> Outcome {
    Outcome::Ended(JobState::Failed, Some(error))
}
