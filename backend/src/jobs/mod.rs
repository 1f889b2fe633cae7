//! Durable jobs. apalis hands a job's id to a worker, which takes a lease on the job and runs it in
//! a child process.

mod attempt;
mod config;
mod queue;
mod submission;
mod supervisor;
mod sweeps;
mod worker;

use std::sync::Arc;

pub use config::JobConfig;
use queue::Queue;
pub use submission::{Rejection, Sender};
use tokio::sync::{Semaphore, watch};

use crate::child::Inspector;
use crate::storage::{Location, Storage};
use crate::{dwave, secret};

/// They mostly wait for D-Wave, so a class's worth can run at once.
const MAX_VISITOR_JOBS: u32 = 48;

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

    /// If this fails, [`tend`](Self::tend) makes up for it.
    async fn enqueue(&self, id: &str) {
        if let Err(error) = async { self.queue.push(self.storage.waiting(Some(id)).await?).await }.await {
            tracing::error!(%error, "a job could not be queued yet");
        }
    }

    pub async fn stopped(&self) {
        drop(self.stopping.clone().wait_for(|&stopping| stopping).await);
    }
}
