//! The right to run a job. It lapses unless renewed, and then every write through it is refused.

use std::ops::Range;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use shared::api::JobState;

use super::draft::Draft;
use super::sql::{Query, query};
use super::{Allowance, Content, Error, Lane, Result, Storage, UPLOAD};
use crate::secret::unguessable;

/// Takes a job from its owner, and leaves it for the next.
const FREE: &str = "UPDATE jobs SET owner = NULL, changed = (SELECT now FROM clock),
    state = CASE WHEN cancel_asked = 1 THEN 'cancelled' WHEN on_visitor_token = 1 THEN 'waiting-for-token' ELSE 'queued' END";

pub struct Lease {
    storage: Storage,
    id: String,
    /// If this is a batch.
    sweep: Option<String>,
    allowance: Allowance,
    owner: Arc<String>,
    milliseconds: i64,
    start: Instant,
}

/// All that a job starts from.
pub struct JobInputs {
    pub spec: String,
    pub parts: Vec<(String, Content)>,
    /// If it is a batch.
    pub trials: Option<Range<usize>>,
    /// By the other batches of its sweep.
    pub spent: Duration,
}

impl Storage {
    /// Takes the next job of a lane. Senders take turns: a job comes after those with fewer siblings.
    pub async fn claim_next(&self, lane: Lane, duration: Duration) -> Result<Option<Lease>> {
        let next = "SELECT id FROM jobs WHERE state = 'queued' AND on_visitor_token = 0 AND lane = $1
            ORDER BY siblings, changed, first_trial LIMIT 1";
        while let Some((id,)) = self.read_one::<(String,)>(query(next).bind(&lane.to_string())).await? {
            if let Some(lease) = self.claim(&id, lane, false, duration).await? {
                return Ok(Some(lease));
            }
        }
        Ok(None)
    }

    /// Only the holder of a visitor's token can take a job that runs on one, or that waits for any token.
    pub async fn claim_for_visitor(&self, id: &str, duration: Duration) -> Result<Option<Lease>> {
        self.claim(id, Lane::Long, true, duration).await
    }

    /// `None` if the job does not wait for this claimant, or someone else has just taken it.
    async fn claim(
        &self,
        id: &str,
        lane: Lane,
        on_visitor_token: bool,
        duration: Duration,
    ) -> Result<Option<Lease>> {
        let (owner, milliseconds) = (Arc::new(unguessable()), duration.as_millis() as i64);
        let mut owners = self.0.owners.lock().await;
        owners.retain(|owner| owner.strong_count() > 0);
        owners.push(Arc::downgrade(&owner));
        drop(owners);
        let update = query(
            "UPDATE jobs SET state = 'running', error = NULL, owner = $2, lease = (SELECT now FROM clock) + $3, on_visitor_token = $4
             WHERE id = $1 AND lane = $5 AND (state = 'queued' AND on_visitor_token = $4 OR state = 'waiting-for-token' AND $4 = 1)
             RETURNING sweep, sender, allowance",
        );
        let update = update.bind(id).bind(owner.as_str()).bind(milliseconds);
        let update = update.bind(i64::from(on_visitor_token)).bind(&lane.to_string());
        let Some((sweep, sender, bytes)) =
            self.write_returning::<(Option<String>, _, _)>(update).await?.pop()
        else {
            return Ok(None);
        };
        if let Some(sweep) = &sweep {
            let start = query("UPDATE jobs SET state = 'running' WHERE id = $1 AND state = 'queued'");
            // It is only for show.
            drop(self.write(start.bind(sweep)).await);
        }
        Ok(Some(Lease {
            storage: self.clone(),
            id: id.to_owned(),
            sweep,
            allowance: Allowance { sender, bytes },
            owner,
            milliseconds,
            start: Instant::now(),
        }))
    }

    /// Frees the jobs whose owner has gone silent. This process's own are alive, even if the database
    /// was too busy to renew them in time.
    pub async fn recover_jobs(&self) -> Result<()> {
        let alive: String = self
            .0
            .owners
            .lock()
            .await
            .iter()
            .filter_map(Weak::upgrade)
            .map(|owner| format!("{owner} "))
            .collect();
        let update = query(format!(
            "{FREE} WHERE (state = 'running' OR state = 'queued' AND on_visitor_token = 1) AND lane <> 'split'
                 AND lease < (SELECT now FROM clock) AND (owner IS NULL OR $1 NOT LIKE '%' || owner || '%')",
        ));
        self.write(update.bind(&alive)).await?;
        self.settle_sweeps().await
    }
}

impl Lease {
    pub fn id(&self) -> &str {
        &self.id
    }

    /// A batch has its sweep's settings and upload.
    pub async fn inputs(&self) -> Result<JobInputs> {
        let whole = self.sweep.as_ref().unwrap_or(&self.id);
        let select = query(
            "SELECT (SELECT spec FROM jobs WHERE id = $2), first_trial, trials,
                 (SELECT CAST(COALESCE(SUM(spent), 0) AS BIGINT) FROM jobs WHERE sweep = $2) FROM jobs WHERE id = $1",
        );
        let (spec, first, count, spent): (_, i64, i64, i64) =
            self.storage.read_one(select.bind(&self.id).bind(whole)).await?.ok_or(Error::LeaseLost)?;
        let select =
            query("SELECT name, size, bytes, blob FROM job_parts WHERE job = $1 OR job = $2 AND name = $3");
        let parts = self.storage.read(select.bind(&self.id).bind(whole).bind(UPLOAD)).await?;
        Ok(JobInputs {
            spec,
            parts: parts
                .into_iter()
                .map(|(name, size, bytes, blob)| (name, (size, bytes, blob).into()))
                .collect(),
            trials: self.sweep.as_ref().map(|_| first as usize..(first + count) as usize),
            spent: Duration::from_millis(spent as u64),
        })
    }

    /// Returns whether the job is to be cancelled.
    pub async fn renew(&self, progress: Option<&str>) -> Result<bool> {
        let update = self.query(
            "UPDATE jobs SET lease = (SELECT now FROM clock) + $3, progress = COALESCE($4, progress)
             WHERE id = $1 AND owner = $2 RETURNING cancel_asked",
        );
        Ok(self.number(update.bind(self.milliseconds).bind(progress)).await? == 1)
    }

    pub fn draft(&self) -> Draft {
        self.storage.draft(&self.allowance)
    }

    pub async fn store(&self, name: &str, content: &Content) -> Result<()> {
        let fence = self.query("UPDATE jobs SET owner = owner WHERE id = $1 AND owner = $2");
        let upsert = query(
            "INSERT INTO job_parts (job, name, size, bytes, blob) VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (job, name) DO UPDATE SET size = excluded.size, bytes = excluded.bytes, blob = excluded.blob",
        );
        let upsert = content.bound_to(upsert.bind(&self.id).bind(name));
        let change =
            content.adoption().unless(fence, Error::LeaseLost).then(upsert).within_quota(&self.allowance);
        self.storage.add(change, content.bytes.len()).await?;
        if content.blob.is_some() {
            // It has most likely taken the place of another.
            self.storage.0.litter.notify_one();
        }
        Ok(())
    }

    /// Returns the times that the job's process has died, this one included.
    pub async fn count_crash(&self) -> Result<i64> {
        self.number(
            self.query(
                "UPDATE jobs SET crashes = crashes + 1 WHERE id = $1 AND owner = $2 RETURNING crashes",
            ),
        )
        .await
    }

    /// Whether other jobs are waiting for a worker of this lane.
    pub async fn is_in_the_way(&self, lane: Lane) -> Result<bool> {
        let select = query("SELECT id FROM jobs WHERE state = 'queued' AND lane = $1 LIMIT 1");
        Ok(self.storage.read_one::<(String,)>(select.bind(&lane.to_string())).await?.is_some())
    }

    /// Leaves the job ended, waiting for a token, or queued in the long lane.
    pub async fn end(&self, state: JobState, progress: Option<&str>, error: Option<&str>) -> Result<()> {
        let update = self.query(
            "UPDATE jobs SET state = CASE WHEN cancel_asked = 1 AND $3 IN ('queued', 'waiting-for-token') THEN 'cancelled' ELSE $3 END,
                 progress = COALESCE($4, progress), error = $5, spent = $6,
                 owner = NULL, lane = 'long', changed = (SELECT now FROM clock)
             WHERE id = $1 AND owner = $2 RETURNING spent",
        );
        let update = update
            .bind(&state.to_string())
            .bind(progress)
            .bind(error.map(|error| error.replace('\0', " ")).as_deref());
        self.number(update.bind(self.start.elapsed().as_millis() as i64)).await?;
        if self.sweep.is_some() {
            // If this fails, recovering the jobs does it.
            drop(self.storage.settle_sweeps().await);
        }
        match state {
            JobState::Queued => self.storage.wake_all_workers().await,
            _ => self.storage.0.litter.notify_one(),
        }
        Ok(())
    }

    /// Hands the job back, so that another worker need not wait for the lease to lapse.
    pub async fn release(&self) -> Result<()> {
        self.storage.write(self.query(&format!("{FREE} WHERE id = $1 AND owner = $2"))).await?;
        self.storage.wake_all_workers().await;
        Ok(())
    }

    /// With the job as `$1` and its owner as `$2`.
    fn query(&self, sql: &str) -> Query {
        query(sql).bind(&self.id).bind(self.owner.as_str())
    }

    /// What an update of the job's row returns.
    async fn number(&self, update: Query) -> Result<i64> {
        self.storage.write_returning(update).await?.pop().map(|(number,)| number).ok_or(Error::LeaseLost)
    }
}
