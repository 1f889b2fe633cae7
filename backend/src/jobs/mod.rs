//! Durable jobs. apalis hands a job's id to a worker, which takes a lease on the job and runs it in
//! a child process.

mod attempt;
mod config;
mod queue;
mod submission;
mod supervisor;
mod sweeps;

use std::sync::Arc;
use std::time::Duration;

pub use config::JobConfig;
use queue::Queue;
use secrecy::SecretString;
pub use submission::{Rejection, Sender};
use tokio::sync::{Mutex, Semaphore, watch};

use crate::child::Inspector;
use crate::storage::{Claimant, Lane, Location, Storage};
use crate::{dwave, secret};

/// They mostly wait for D-Wave, so a class's worth can run at once.
const MAX_VISITOR_JOBS: u32 = 48;
/// The longest pause between two rounds of [`Jobs::tend`].
const TENDING: Duration = Duration::from_millis(2500);

pub struct Jobs {
    storage: Storage,
    queue: Queue,
    config: JobConfig,
    pub dwave: dwave::Profile,
    pub inspector: Inspector,
    /// Bounds the jobs on visitors' tokens, which bypass the queue.
    visitors: Arc<Semaphore>,
    /// Keeps senders' addresses out of the database.
    salt: String,
    stopping: watch::Receiver<bool>,
}

impl Jobs {
    pub async fn open(
        location: &Location,
        storage: Storage,
        config: JobConfig,
        dwave: dwave::Profile,
        stopping: watch::Receiver<bool>,
    ) -> Result<Arc<Self>, queue::Error> {
        Ok(Arc::new(Self {
            queue: Queue::open(location).await?,
            inspector: Inspector::new(storage.clone(), config.max_job_memory.into()),
            visitors: Arc::new(Semaphore::new(MAX_VISITOR_JOBS as usize)),
            salt: secret::unguessable(),
            storage,
            config,
            dwave,
            stopping,
        }))
    }

    /// Runs a job here and now: a visitor's token never leaves this process's memory, so no other
    /// worker could. False if the job is not waiting for one.
    pub async fn run_on_token(self: &Arc<Self>, id: &str, token: SecretString) -> Result<bool, Rejection> {
        let permit = self.visitors.clone().try_acquire_owned().map_err(|_| Rejection::Busy)?;
        let claim = self.storage.claim_job(id, Claimant::Visitor, self.config.lease());
        let (Some(lease), jobs) = (claim.await?, self.clone()) else { return Ok(false) };
        tokio::spawn(async move {
            jobs.supervise(lease, Lane::Long, Some(token)).await;
            drop(permit);
        });
        Ok(true)
    }

    /// Works on the queues and tends the jobs, until the process is told to stop.
    pub async fn work(self: &Arc<Self>) {
        let lanes = (0..self.config.workers).flat_map(|_| [Lane::Quick, Lane::Long]);
        let workers = futures_util::future::join_all(lanes.map(|lane| self.consume(lane)));
        let tending = async {
            tokio::select! {
                () = self.stopped() => {}
                () = self.tend() => {}
                () = self.storage.tend() => {}
            }
        };
        tokio::join!(workers, tending);
        drop(self.visitors.acquire_many(MAX_VISITOR_JOBS).await);
    }

    async fn consume(self: &Arc<Self>, lane: Lane) {
        // apalis drops its work when the queue fails, so a job runs on a task of its own, which holds this.
        let busy = Arc::new(Mutex::new(()));
        while !self.pause(Duration::ZERO).await {
            let (jobs, turn, stopping) = (self.clone(), busy.clone(), self.clone());
            let take = move |id: String| {
                let (jobs, turn) = (jobs.clone(), turn.clone());
                async move {
                    let _turn = turn.lock().await;
                    if let Some(lease) =
                        jobs.storage.claim_job(&id, Claimant::Worker(lane), jobs.config.lease()).await?
                    {
                        jobs.supervise(lease, lane, None).await;
                    }
                    Ok(())
                }
            };
            if let Err(error) = self.queue.consume(lane, take, async move { stopping.stopped().await }).await
            {
                tracing::error!(%error, "the queue failed; connecting again");
                self.pause(Duration::from_secs(1)).await;
            }
            drop(busy.lock().await);
        }
    }

    async fn tend(&self) {
        // The configuration is read at the start, so this is when the token may have been put right.
        if let Err(error) = self.storage.retry_server_token().await {
            tracing::error!(%error, "jobs that wait for the server's token go on waiting");
        }
        let pause = TENDING.min(self.config.lease() / 4);
        loop {
            let chores = async {
                self.storage.recover_jobs().await?;
                self.queue.replenish(self.storage.waiting(None).await?).await?;
                Ok::<_, queue::Error>(self.storage.expire_jobs(self.config.keep_jobs).await?)
            };
            if let Err(error) = chores.await {
                tracing::error!(%error, "tending the jobs failed");
                // No lease could be renewed either, so their owners go first once the database is back.
                while matches!(self.storage.check_health().await, Err(crate::storage::Error::Unreachable)) {
                    tokio::time::sleep(pause).await;
                }
                tokio::time::sleep(crate::storage::CONNECTING).await;
            }
            tokio::time::sleep(pause).await;
        }
    }

    /// If this fails, [`tend`](Self::tend) makes up for it.
    async fn enqueue(&self, id: &str) {
        if let Err(error) = async { self.queue.push(self.storage.waiting(Some(id)).await?).await }.await {
            tracing::error!(%error, "a job could not be queued yet");
        }
    }

    /// Returns early, with true, if the process is stopping.
    async fn pause(&self, duration: Duration) -> bool {
        tokio::time::timeout(duration, self.stopped()).await.is_ok()
    }

    pub async fn stopped(&self) {
        drop(self.stopping.clone().wait_for(|&stopping| stopping).await);
    }
}
