//! What a process does for as long as it runs: taking jobs that wait, and tending the rest.

use std::sync::Arc;
use std::time::Duration;

use tokio::task::JoinSet;
use tokio::time::sleep;

use super::{Jobs, MAX_VISITOR_JOBS};
use crate::storage::{self, CONNECTING, Lane};

/// The shortest pause between two looks for expired jobs, and the longest.
const EXPIRING: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(60)];
const AFTER_FAILURE: Duration = Duration::from_secs(1);

impl Jobs {
    /// Runs jobs and tends them, until the process is told to stop.
    pub async fn work(self: &Arc<Self>) {
        let lanes = (0..self.config.workers).flat_map(|_| [Lane::Quick, Lane::Long]);
        let workers = JoinSet::from_iter(lanes.map(|lane| self.clone().take_jobs(lane)));
        tokio::select! {
            () = self.stopped() => {}
            () = self.recover() => {}
            () = self.expire() => {}
            () = self.storage.tend() => {}
        }
        workers.join_all().await;
        drop(self.visitors.acquire_many(MAX_VISITOR_JOBS).await);
    }

    async fn take_jobs(self: Arc<Self>, lane: Lane) {
        let mut wakeups = self.storage.wakeups();
        while !*self.stopping.borrow() {
            // Before the look, so that a job that comes during it is not missed.
            wakeups.mark_unchanged();
            match self.storage.claim_next(lane, self.config.lease()).await {
                Ok(Some(lease)) => self.supervise(lease, lane, None).await,
                Ok(None) => tokio::select! {
                    _ = wakeups.changed() => {}
                    () = self.stopped() => {}
                },
                Err(error) => {
                    tracing::error!(%error, "no job could be taken");
                    drop(tokio::time::timeout(AFTER_FAILURE, self.stopped()).await);
                }
            }
        }
    }

    /// Frees the jobs of workers that have died, and makes up for any wake-up that was lost.
    async fn recover(&self) {
        // The configuration is read at the start, so this is when the token may have been put right.
        if let Err(error) = self.storage.retry_server_token().await {
            tracing::error!(%error, "jobs that wait for the server's token go on waiting");
        }
        let pause = self.config.lease() / 4;
        loop {
            let round = async {
                if self.storage.has_jobs_under_way().await? {
                    // Even if recovering fails, a job may be waiting.
                    let recovered = self.storage.recover_jobs().await;
                    self.storage.wake_own_workers();
                    recovered?;
                }
                storage::Result::Ok(())
            };
            if let Err(error) = round.await {
                tracing::error!(%error, "tending the jobs failed");
                // No lease could be renewed either, so their owners go first once the database is back.
                while matches!(self.storage.check_health().await, Err(storage::Error::Unreachable)) {
                    sleep(AFTER_FAILURE).await;
                }
                sleep(CONNECTING).await;
            }
            sleep(pause).await;
        }
    }

    async fn expire(&self) {
        loop {
            if let Err(error) = self.storage.expire_jobs(self.config.keep_jobs).await {
                tracing::error!(%error, "old jobs could not be deleted");
            }
            sleep((self.config.keep_jobs / 4).clamp(EXPIRING[0], EXPIRING[1])).await;
        }
    }
}
