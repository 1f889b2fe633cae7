//! Durable jobs. A worker takes a lease on a job's row, and runs the job in a child process.

mod attempt;
mod config;
mod submission;
mod supervisor;
mod sweeps;
mod worker;

use std::sync::Arc;

pub use config::JobConfig;
pub use submission::{Rejection, Sender};
use tokio::sync::{Semaphore, watch};

use crate::child::Inspector;
use crate::dwave;
use crate::storage::Storage;

/// They mostly wait for D-Wave, so a class's worth can run at once.
const MAX_VISITOR_JOBS: u32 = 48;

pub struct Jobs {
    storage: Storage,
    config: JobConfig,
    pub dwave: dwave::Profile,
    pub inspector: Inspector,
    /// Bounds the jobs on visitors' tokens, which bypass the queue.
    visitors: Arc<Semaphore>,
    stopping: watch::Receiver<bool>,
}

impl Jobs {
    pub fn new(
        storage: Storage,
        config: JobConfig,
        dwave: dwave::Profile,
        stopping: watch::Receiver<bool>,
    ) -> Arc<Self> {
        Arc::new(Self {
            inspector: Inspector::new(storage.clone(), config.max_job_memory.into()),
            visitors: Arc::new(Semaphore::new(MAX_VISITOR_JOBS as usize)),
            storage,
            config,
            dwave,
            stopping,
        })
    }

    pub async fn stopped(&self) {
        drop(self.stopping.clone().wait_for(|&stopping| stopping).await);
    }
}
