//! A job's row is the truth about it, and the rows that are queued are the queue.

use std::ops::Range;
use std::time::Duration;

use shared::api::JobState;
use strum::{Display, EnumString};

use super::content::Stored;
use super::sql::query;
use super::{Allowance, Content, Error, Result, Storage};

/// The names of a job's parts. Any other is an entry of its D-Wave journal.
pub const UPLOAD: &str = "upload";
pub const RESULT: &str = "result";
/// How long a job on a visitor's token goes unclaimed before it is taken to have lost the token.
const CLAIMING_MILLISECONDS: i64 = 15_000;
/// About what a row takes besides its settings.
const ROW_BYTES: usize = 256;

/// Each has its own workers, so that a small job never waits for a large one.
#[derive(Clone, Copy, Debug, PartialEq, Display, EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum Lane {
    Quick,
    Long,
}

pub struct NewJob<'a> {
    pub id: &'a str,
    pub spec: &'a str,
    pub upload: &'a Content,
    pub on_visitor_token: bool,
    pub lane: Lane,
    /// The trials of each, if it is split.
    pub batches: Vec<Range<usize>>,
    pub allowance: &'a Allowance,
    /// The most jobs that may then be under way: in all, and of this sender.
    pub most: [u32; 2],
}

pub struct JobRow {
    pub state: JobState,
    pub spec: String,
    pub progress: Option<String>,
    pub error: Option<String>,
    pub is_split: bool,
    pub takes_token: bool,
}

impl Storage {
    pub async fn add_job(&self, job: NewJob<'_>) -> Result<()> {
        let NewJob { id, spec, upload, allowance, most: [most, most_of_sender], .. } = job;
        let sender = allowance.sender.as_str();
        let lane = if job.batches.is_empty() { job.lane.to_string() } else { "split".into() };
        let insert = query(
            "INSERT INTO jobs (id, state, spec, on_visitor_token, lease, changed, lane, sender, allowance, size, siblings)
             SELECT $1, 'queued', $2, $3, now + $4, now, $5, $6, $7, $8, (SELECT COUNT(*) FROM jobs
                 WHERE state IN ('queued', 'running') AND sweep IS NULL AND sender = $6) FROM clock",
        );
        let insert =
            insert.bind(id).bind(spec).bind(i64::from(job.on_visitor_token)).bind(CLAIMING_MILLISECONDS);
        let insert =
            insert.bind(&lane).bind(sender).bind(allowance.bytes).bind((spec.len() + ROW_BYTES) as i64);
        let part = query("INSERT INTO job_parts (job, name, size, bytes, blob) VALUES ($1, $2, $3, $4, $5)");
        let mut change = upload.adoption().then(insert).then(upload.bound_to(part.bind(id).bind(UPLOAD)));
        for (number, trials) in job.batches.iter().enumerate() {
            // No path of the API takes an id with a dot.
            let insert = query(
                "INSERT INTO jobs (id, state, spec, on_visitor_token, lease, changed, sender, allowance, size, siblings, sweep, first_trial, trials)
                 SELECT $2, 'queued', '', 0, 0, changed, sender, allowance, $3, siblings + $4, id, $5, $6 FROM jobs WHERE id = $1",
            );
            let insert =
                insert.bind(id).bind(&format!("{id}.{number}")).bind(ROW_BYTES as i64).bind(number as i64);
            change = change.then(insert.bind(trials.start as i64).bind(trials.len() as i64));
        }
        let at_most = |most: u32, sender: Option<&str>| {
            let check = query(
                "UPDATE quota SET bytes = bytes WHERE $1 >= (SELECT COUNT(*) FROM jobs
                     WHERE state IN ('queued', 'running') AND sweep IS NULL AND sender = COALESCE($2, sender))",
            );
            check.bind(i64::from(most)).bind(sender)
        };
        let change = change
            .within_quota(allowance)
            .unless(at_most(most, None), Error::QueueFull(most))
            .unless(at_most(most_of_sender, Some(sender)), Error::TooManyJobs(most_of_sender));
        self.add(change, upload.bytes.len()).await?;
        self.wake_all_workers().await;
        Ok(())
    }

    /// Saves a client an upload that [`add_job`](Self::add_job) would refuse.
    pub async fn check_queue(&self, most: u32) -> Result<()> {
        let count = query("SELECT COUNT(*) FROM jobs WHERE state IN ('queued', 'running') AND sweep IS NULL");
        let (jobs,): (i64,) = self.read_one(count).await?.unwrap_or_default();
        if jobs < most.into() { Ok(()) } else { Err(Error::QueueFull(most)) }
    }

    pub async fn job(&self, id: &str) -> Result<Option<JobRow>> {
        let select =
            query("SELECT state, spec, progress, error, lane, on_visitor_token FROM jobs WHERE id = $1");
        let row: Option<(String, _, _, _, String, i64)> = self.read_one(select.bind(id)).await?;
        Ok(row.map(|(state, spec, progress, error, lane, on_visitor_token)| JobRow {
            state: state.parse().unwrap_or(JobState::Failed),
            spec,
            progress,
            error,
            is_split: lane == "split",
            takes_token: state == "waiting-for-token" || on_visitor_token == 1 && state == "queued",
        }))
    }

    /// If the job may still replace its result, this one is kept until it has been read.
    pub async fn job_result(&self, id: &str, may_change: bool) -> Result<Option<Content>> {
        for _ in 0..3 {
            let select = query("SELECT size, bytes, blob FROM job_parts WHERE job = $1 AND name = $2");
            let result = self.read_one::<Stored>(select.bind(id).bind(RESULT)).await?.map(Content::from);
            match result.as_ref().and_then(|result| result.blob.clone()).filter(|_| may_change) {
                None => return Ok(result),
                Some(blob) if self.keep_for_now(&blob).await? => {
                    return Ok(
                        result.map(|result| Content { _hold: Some(self.hold(&blob, false)), ..result })
                    );
                }
                Some(_) => {}
            }
        }
        Err(Error::Erased)
    }

    /// All that an idle process asks of the database.
    pub async fn has_jobs_under_way(&self) -> Result<bool> {
        let select = query("SELECT id FROM jobs WHERE state IN ('queued', 'running') LIMIT 1");
        Ok(self.read_one::<(String,)>(select).await?.is_some())
    }

    /// Queues the jobs that were left waiting because the server's own token was refused.
    pub async fn retry_server_token(&self) -> Result<()> {
        let update =
            "UPDATE jobs SET state = 'queued' WHERE state = 'waiting-for-token' AND on_visitor_token = 0";
        self.write(query(update)).await.map(drop)
    }

    /// Ends a job that is not running, and asks the owner of one that is to end it.
    pub async fn cancel_job(&self, id: &str) -> Result<()> {
        let update = query(
            "UPDATE jobs SET cancel_asked = 1, changed = (SELECT now FROM clock),
                 state = CASE WHEN state = 'running' THEN state ELSE 'cancelled' END
             WHERE (id = $1 OR sweep = $1) AND state IN ('queued', 'running', 'waiting-for-token')",
        );
        self.write(update.bind(id)).await?;
        self.0.litter.notify_one();
        self.settle_sweeps().await
    }

    /// Deletes a job in any state; its owner then finds the lease lost. False if there is no such job.
    pub async fn delete_job(&self, id: &str) -> Result<bool> {
        let [blob, sweep] = ["blob", "sweep"].map(|column| self.since_schema_2(column));
        let blobs = self.read(query(format!("SELECT {blob} FROM job_parts WHERE job = $1")).bind(id)).await?;
        let delete =
            || query(format!("DELETE FROM jobs WHERE id = $1 AND {sweep} IS NULL RETURNING id")).bind(id);
        let was_there = !self.delete::<(String,)>(delete).await?.is_empty();
        if was_there {
            self.erase_at_once(&blobs).await;
        }
        Ok(was_there)
    }

    /// Deletes the uploads and journals of ended jobs.
    pub(super) async fn delete_spent_parts(&self) -> Result<()> {
        let sql = "DELETE FROM job_parts WHERE name <> $1
            AND job IN (SELECT id FROM jobs WHERE state IN ('done', 'cancelled', 'failed')) RETURNING job";
        self.delete::<(String,)>(|| query(sql).bind(RESULT)).await.map(drop)
    }

    /// Deletes the jobs that nobody has touched for `age`.
    pub async fn expire_jobs(&self, age: Duration) -> Result<()> {
        let sql = "DELETE FROM jobs WHERE state NOT IN ('queued', 'running') AND sweep IS NULL
            AND changed < (SELECT now FROM clock) - $1 RETURNING id";
        let age = i64::try_from(age.as_millis()).unwrap_or(i64::MAX);
        if !self.delete::<(String,)>(|| query(sql).bind(age)).await?.is_empty() {
            self.0.litter.notify_one();
        }
        Ok(())
    }
}
