//! What a process does for as long as it runs: taking jobs from the queues, and tending the rest.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Mutex;

use super::{Jobs, MAX_VISITOR_JOBS, queue};
use crate::storage::{self, CONNECTING, Claimant, Lane};

/// The longest pause between two rounds of [`Jobs::tend`].
const TENDING: Duration = Duration::from_millis(2500);

impl Jobs {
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
                while matches!(self.storage.check_health().await, Err(storage::Error::Unreachable)) {
                    tokio::time::sleep(pause).await;
                }
                tokio::time::sleep(CONNECTING).await;
            }
            tokio::time::sleep(pause).await;
        }
    }

    /// Returns early, with true, if the process is stopping.
    async fn pause(&self, duration: Duration) -> bool {
        tokio::time::timeout(duration, self.stopped()).await.is_ok()
    }
}
