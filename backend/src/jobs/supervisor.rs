//! Watching over one job's process.

use std::error::Error;
use std::time::Duration;

use secrecy::{ExposeSecret, SecretString};
use shared::api::JobState;
use tokio::time::{Instant, MissedTickBehavior};

use super::process::Process;
use super::protocol::{Order, Report, Signal};
use super::{Jobs, Rejection, Spec};
use crate::storage::{Lease, UPLOAD};

const HEARTBEAT: Duration = Duration::from_millis(250);
/// The time that a job has to wind up once told to, before it is killed.
const GRACE: Duration = Duration::from_secs(15);
const MAX_CHECK: Duration = Duration::from_secs(60);

impl Jobs {
    fn order(&self, spec: Spec, upload: &[u8]) -> Order {
        let (threads, memory_bytes) = (self.config.job_threads, u64::from(self.config.max_job_memory) << 20);
        Order {
            spec,
            upload_bytes: upload.len(),
            check_only: false,
            parts: Default::default(),
            visitor_token: None,
            threads,
            memory_bytes,
        }
    }

    /// Reads the upload in a process of its own, so that a hostile file cannot hurt the server.
    pub(super) async fn check(&self, spec: &Spec, upload: &[u8]) -> Result<(), Rejection> {
        let _turn = self.checks.acquire().await;
        let mut process =
            Process::start(&Order { check_only: true, ..self.order(spec.clone(), upload) }, upload).await?;
        match tokio::time::timeout(MAX_CHECK, process.next()).await {
            Ok(Some(Report::End { error, .. })) => {
                error.map_or(Ok(()), |error| Err(Rejection::Invalid(error)))
            }
            Ok(_) => Err(Rejection::Invalid(process.cause_of_death().await)),
            Err(_) => {
                Err(Rejection::Invalid("reading the file takes more than the limit of 60 seconds".into()))
            }
        }
    }

    /// Runs a job to its end, or until this process stops or loses the lease.
    pub(super) async fn supervise(&self, lease: Lease, token: Option<SecretString>) {
        // The id is the key to a job, so the log gets only a digest of it.
        let job = &crate::secret::digest(lease.id())[..8];
        tracing::info!(job, "job started");
        let ended = async {
            match self.attend(&lease, token).await? {
                Some((state, error)) if lease.end(state, error.as_deref()).await? => {
                    tracing::info!(job, %state, "job ended")
                }
                _ => lease.release().await?,
            }
            Ok::<_, Box<dyn Error + Send + Sync>>(())
        };
        if let Err(error) = ended.await {
            tracing::error!(job, %error, "job interrupted; it resumes when its lease lapses");
        }
    }

    /// `None` if the job is left for another attempt.
    async fn attend(
        &self,
        lease: &Lease,
        token: Option<SecretString>,
    ) -> Result<Option<(JobState, Option<String>)>, Box<dyn Error + Send + Sync>> {
        let (spec, mut parts) = lease.spec_and_parts().await?;
        let Ok(spec) = serde_json::from_str(&spec) else {
            return Ok(Some((JobState::Failed, Some("the job was made by a newer version".into()))));
        };
        let upload = parts.remove(UPLOAD).unwrap_or_default();
        let parts = parts
            .into_iter()
            .filter_map(|(name, bytes)| Some((name, String::from_utf8(bytes).ok()?)))
            .collect();
        let order = Order {
            parts,
            visitor_token: token.map(|token| token.expose_secret().to_owned()),
            ..self.order(spec, &upload)
        };
        let mut process = Process::start(&order, &upload).await?;
        drop((order, upload));

        let out_of_time = Instant::now() + Duration::from_secs(self.config.max_job_seconds.into());
        let mut heartbeat = tokio::time::interval(HEARTBEAT);
        heartbeat.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (mut progress, mut told): (Option<String>, Option<(Signal, Instant)>) = (None, None);
        let overtime = || {
            Some(format!("the job reached this server's limit of {} seconds", self.config.max_job_seconds))
        };
        loop {
            tokio::select! {
                () = self.stopped() => return Ok(None),
                report = process.next() => match report {
                    Some(Report::Progress(latest)) => progress = Some(latest),
                    Some(Report::Store { name, text }) if lease.store(&name, text.as_bytes()).await? => process.send(&Signal::Stored).await,
                    Some(Report::Store { .. }) => return Ok(None),
                    Some(Report::End { state: JobState::Cancelled, .. }) if matches!(told, Some((Signal::OutOfTime, _))) => return Ok(Some((JobState::Failed, overtime()))),
                    Some(Report::End { state, error }) => return Ok(Some((state, error))),
                    None => return Ok(Some((JobState::Failed, Some(process.cause_of_death().await)))),
                },
                now = heartbeat.tick() => {
                    let Some(cancel) = lease.renew(progress.take().as_deref()).await? else { return Ok(None) };
                    match told {
                        Some((Signal::Cancel, at)) if now > at + GRACE => return Ok(Some((JobState::Cancelled, None))),
                        Some((_, at)) if now > at + GRACE => return Ok(Some((JobState::Failed, overtime()))),
                        None if cancel || now > out_of_time => {
                            let signal = if cancel { Signal::Cancel } else { Signal::OutOfTime };
                            process.send(&signal).await;
                            told = Some((signal, now));
                        }
                        _ => {}
                    }
                }
            }
        }
    }
}
