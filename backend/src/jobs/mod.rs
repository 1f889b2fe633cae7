//! Durable jobs. apalis hands a job's id to a worker, which takes a lease on the job and runs it in
//! a child process: that is what makes limits on memory and time enforceable.

pub mod child;
mod process;
mod protocol;
mod queue;
mod supervisor;

use std::sync::Arc;
use std::time::Duration;

pub use protocol::{Spec, Work};
use queue::Queue;
use secrecy::SecretString;
use tokio::sync::{Semaphore, watch};

use crate::storage::{Location, Storage};
use crate::{dwave, secret};

/// How a process runs jobs.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Jobs")]
pub struct JobConfig {
    /// Jobs to run at once; 0 leaves them to separate workers
    #[arg(long, default_value_t = 2)]
    pub workers: usize,
    /// Threads for each job [default: all cores]
    #[arg(long, value_name = "N")]
    pub job_threads: Option<usize>,
    /// The longest that a job runs; it then keeps its best network
    #[arg(long, default_value_t = 900, value_name = "SECONDS")]
    pub max_job_seconds: u32,
    /// The most memory for one job
    #[arg(long, default_value_t = 4096, value_name = "MB")]
    pub max_job_memory: u32,
    /// How long an ended job is kept
    #[arg(long, default_value_t = 604_800, value_name = "SECONDS")]
    pub keep_jobs: u32,
    /// How long after its worker falls silent a job is taken over
    #[arg(long, default_value_t = 10, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    pub lease: u32,
}

pub struct Jobs {
    storage: Storage,
    queue: Queue,
    config: JobConfig,
    pub dwave: dwave::Config,
    /// Bounds the processes that check uploads.
    checks: Semaphore,
    /// Bounds the jobs on visitors' tokens, which bypass the queue.
    visitors: Arc<Semaphore>,
    stopping: watch::Receiver<bool>,
}

/// Why a job was not taken.
#[derive(Debug, thiserror::Error)]
pub enum Rejection {
    #[error("{0}")]
    Invalid(String),
    #[error("the server's storage is full; try again once older jobs have expired")]
    StorageFull,
    #[error("the server is running as many jobs on visitors' tokens as it can; try again in a minute")]
    Busy,
    #[error(transparent)]
    Database(#[from] sqlx::Error),
    #[error(transparent)]
    Process(#[from] std::io::Error),
}

/// They mostly wait for D-Wave, so a class's worth can run at once.
const MAX_VISITOR_JOBS: u32 = 48;

impl Jobs {
    pub async fn open(
        location: &Location,
        storage: Storage,
        config: JobConfig,
        dwave: dwave::Config,
        stopping: watch::Receiver<bool>,
    ) -> Result<Arc<Self>, queue::Error> {
        let queue = Queue::open(location).await?;
        let (checks, visitors) =
            (Semaphore::new(config.workers.max(2)), Arc::new(Semaphore::new(MAX_VISITOR_JOBS as usize)));
        Ok(Arc::new(Self { storage, queue, config, dwave, checks, visitors, stopping }))
    }

    /// Checks a job and stores it. Once this returns its id, the job survives a crash.
    pub async fn submit(
        self: &Arc<Self>,
        spec: Spec,
        upload: &[u8],
        token: Option<SecretString>,
    ) -> Result<String, Rejection> {
        self.check(&spec, upload).await?;
        if token.is_some() && self.visitors.available_permits() == 0 {
            return Err(Rejection::Busy);
        }
        let id = secret::unguessable();
        if !self
            .storage
            .add_job(
                &id,
                &serde_json::to_string(&spec).map_err(std::io::Error::from)?,
                upload,
                token.is_some(),
            )
            .await?
        {
            return Err(Rejection::StorageFull);
        }
        match token {
            Some(token) => drop(self.run_on_token(&id, token).await?),
            None => self.enqueue(&id).await,
        }
        Ok(id)
    }

    /// Runs a job here and now: a visitor's token never leaves this process's memory, so no other
    /// worker could. False if the job is not waiting for one.
    pub async fn run_on_token(self: &Arc<Self>, id: &str, token: SecretString) -> Result<bool, Rejection> {
        let permit = self.visitors.clone().try_acquire_owned().map_err(|_| Rejection::Busy)?;
        let Some(lease) = self.storage.claim_job(id, true, self.lease()).await? else { return Ok(false) };
        let jobs = self.clone();
        tokio::spawn(async move {
            jobs.supervise(lease, Some(token)).await;
            drop(permit);
        });
        Ok(true)
    }

    /// Works on the queue and tends the jobs, until the process is told to stop.
    pub async fn work(self: &Arc<Self>) {
        let workers = futures_util::future::join_all((0..self.config.workers).map(|_| self.consume()));
        tokio::join!(workers, self.tend());
        drop(self.visitors.acquire_many(MAX_VISITOR_JOBS).await);
    }

    async fn consume(self: &Arc<Self>) {
        while !self.pause(Duration::ZERO).await {
            if let Err(error) = self.queue.consume(self.clone()).await {
                tracing::error!(%error, "the queue failed; connecting again");
                self.pause(Duration::from_secs(1)).await;
            }
        }
    }

    /// What apalis calls with a job's id.
    async fn take(&self, id: &str) -> sqlx::Result<()> {
        if let Some(lease) = self.storage.claim_job(id, false, self.lease()).await? {
            self.supervise(lease, None).await;
        }
        Ok(())
    }

    async fn tend(&self) {
        for tick in 0u64.. {
            let chores = async {
                for id in self.storage.recover_jobs().await? {
                    self.enqueue(&id).await;
                }
                if tick % 4 == 0 {
                    self.storage.expire_jobs(Duration::from_secs(self.config.keep_jobs.into())).await?;
                }
                if tick % 1000 == 0 { self.queue.forget_delivered().await } else { Ok(()) }
            };
            if let Err(error) = chores.await {
                tracing::error!(%error, "tending the jobs failed");
            }
            if self.pause(self.lease() / 4).await {
                break;
            }
        }
    }

    /// A job whose message is lost is put on the queue again by [`tend`](Self::tend).
    async fn enqueue(&self, id: &str) {
        if let Err(error) = self.queue.push(id).await {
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

    fn lease(&self) -> Duration {
        Duration::from_secs(self.config.lease.into())
    }
}
