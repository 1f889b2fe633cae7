//! Seeing a job through, over as many attempts as it deserves.

use std::time::Duration;

use secrecy::SecretString;
use shared::api::JobState;

use super::Jobs;
use super::attempt::{Attempt, Outcome, retrying};
use crate::storage::{self, Lane, Lease};

/// A process that is killed from outside deserves another try. One that dies this often has a fault.
const MAX_CRASHES: i64 = 5;
/// Also gives a server that is being stopped together with its children the time to notice.
const AFTER_CRASH: Duration = Duration::from_millis(300);

impl Jobs {
    /// Runs a job to its end, or until this process stops or loses the lease.
    pub(super) async fn supervise(&self, lease: Lease, lane: Lane, token: Option<SecretString>) {
        // The id is the key to a job, so the log gets only a digest of it.
        let job = &crate::secret::digest(lease.id())[..8];
        tracing::info!(job, %lane, "job started");
        let ended = tokio::select! {
            biased;
            () = self.stopped() => lease.release().await.map(|()| JobState::Running),
            ended = self.see_through(&lease, lane, token.as_ref()) => ended,
        };
        match ended {
            Ok(state) if state.is_final() => tracing::info!(job, %state, "job ended"),
            Ok(_) => {}
            Err(error) => tracing::warn!(job, %error, "job left"),
        }
    }

    /// Returns the state that it leaves the job in.
    async fn see_through(
        &self,
        lease: &Lease,
        lane: Lane,
        token: Option<&SecretString>,
    ) -> storage::Result<JobState> {
        loop {
            let attempt = Attempt::new(&self.storage, &self.config, lease, lane);
            let (state, error) = match attempt.run(token).await? {
                Outcome::Ended(state, error) => (state, error),
                Outcome::Outgrown => (JobState::Queued, None),
                Outcome::Crashed => {
                    tokio::time::sleep(AFTER_CRASH).await;
                    if retrying!(lease.count_crash().await)? < MAX_CRASHES {
                        continue;
                    }
                    (
                        JobState::Failed,
                        Some(format!("the job's process ended unexpectedly {MAX_CRASHES} times")),
                    )
                }
            };
            let progress = attempt.progress();
            return retrying!(lease.end(state, progress.as_deref(), error.as_deref()).await).map(|()| state);
        }
    }
}
