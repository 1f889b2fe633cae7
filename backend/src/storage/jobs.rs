//! A job's row is the truth about it. The queue only says when to look at one, and may say so twice.

use std::ops::Range;
use std::time::Duration;

use shared::api::JobState;
use strum::{Display, EnumString};

use super::content::Stored;
use super::{Content, Error, Result, Storage};

/// The names of a job's parts. Any other is an entry of its D-Wave journal.
pub const UPLOAD: &str = "upload";
pub const RESULT: &str = "result";
/// How long a job on a visitor's token goes unclaimed before it is taken to have lost the token.
const CLAIMING_MILLISECONDS: i64 = 15_000;
/// About what a row takes besides its settings.
const ROW_BYTES: usize = 256;

/// Each has its own queue and workers, so that a small job never waits for a large one.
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
    /// Tells senders apart.
    pub sender: &'a str,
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

/// A job or a batch that should be on a queue.
pub struct Waiting {
    pub id: String,
    pub lane: Lane,
    /// The times that it has gone back on the queue.
    pub turn: i64,
    /// The work of the same sender that came before it.
    pub siblings: usize,
}

impl Storage {
    pub async fn add_job(&self, job: NewJob<'_>) -> Result<()> {
        let NewJob { id, spec, upload, sender, most: [most, most_of_sender], .. } = job;
        let lane = if job.batches.is_empty() { job.lane.to_string() } else { "split".into() };
        let insert = sqlx::query(
            "INSERT INTO jobs (id, state, spec, on_visitor_token, lease, changed, lane, sender, size, siblings)
             SELECT $1, 'queued', $2, $3, now + $4, now, $5, $6, $7,
                 (SELECT COUNT(*) FROM jobs WHERE state IN ('queued', 'running') AND sender = $6) FROM clock",
        );
        let insert =
            insert.bind(id).bind(spec).bind(i64::from(job.on_visitor_token)).bind(CLAIMING_MILLISECONDS);
        let insert = insert.bind(lane).bind(sender).bind((spec.len() + ROW_BYTES) as i64);
        let part =
            sqlx::query("INSERT INTO job_parts (job, name, size, bytes, blob) VALUES ($1, $2, $3, $4, $5)");
        let mut change = upload.adoption().then(insert).then(upload.bound_to(part.bind(id).bind(UPLOAD)));
        for (number, trials) in job.batches.iter().enumerate() {
            // No path of the API takes an id with a dot.
            let insert = sqlx::query(
                "INSERT INTO jobs (id, state, spec, on_visitor_token, lease, changed, size, siblings, sweep, first_trial, trials)
                 SELECT $2, 'queued', '', 0, 0, changed, $3, siblings + $4, id, $5, $6 FROM jobs WHERE id = $1",
            );
            let insert =
                insert.bind(id).bind(format!("{id}.{number}")).bind(ROW_BYTES as i64).bind(number as i64);
            change = change.then(insert.bind(trials.start as i64).bind(trials.len() as i64));
        }
        let at_most = |most: u32, sender: Option<&str>| {
            let check = sqlx::query(
                "UPDATE quota SET bytes = bytes WHERE $1 >= (SELECT COUNT(*) FROM jobs
                     WHERE state IN ('queued', 'running') AND sweep IS NULL AND sender = COALESCE($2, sender))",
            );
            check.bind(i64::from(most)).bind(sender)
        };
        let change = change
            .within_quota()
            .unless(at_most(most, None), Error::QueueFull(most))
            .unless(at_most(most_of_sender, Some(sender)), Error::TooManyJobs(most_of_sender));
        self.add(change, upload.bytes.len()).await
    }

    /// Saves a client an upload that [`add_job`](Self::add_job) would refuse.
    pub async fn check_queue(&self, most: u32) -> Result<()> {
        let count =
            sqlx::query("SELECT COUNT(*) FROM jobs WHERE state IN ('queued', 'running') AND sweep IS NULL");
        let (jobs,): (i64,) = self.read_one(count).await?.unwrap_or_default();
        if jobs < most.into() { Ok(()) } else { Err(Error::QueueFull(most)) }
    }

    pub async fn job(&self, id: &str) -> Result<Option<JobRow>> {
        let select = sqlx::query(
            "SELECT state, spec, progress, error, lane, on_visitor_token FROM jobs WHERE id = $1",
        );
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
            let select = sqlx::query("SELECT size, bytes, blob FROM job_parts WHERE job = $1 AND name = $2");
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

    /// All that should be on a queue, or only what belongs to one job.
    pub async fn waiting(&self, job: Option<&str>) -> Result<Vec<Waiting>> {
        let select = sqlx::query(
            "SELECT id, lane, turn, siblings FROM jobs WHERE state = 'queued' AND on_visitor_token = 0
                 AND COALESCE(sweep, id) = COALESCE($1, sweep, id) ORDER BY changed, first_trial",
        );
        let waiting = |(id, lane, turn, siblings): (String, String, i64, i64)| {
            Some(Waiting { id, lane: lane.parse().ok()?, turn, siblings: siblings as usize })
        };
        Ok(self.read(select.bind(job)).await?.into_iter().filter_map(waiting).collect())
    }

    /// Queues the jobs that were left waiting because the server's own token was refused.
    pub async fn retry_server_token(&self) -> Result<()> {
        let update =
            "UPDATE jobs SET state = 'queued' WHERE state = 'waiting-for-token' AND on_visitor_token = 0";
        self.write(sqlx::query(update)).await.map(drop)
    }

    /// Ends a job that is not running, and asks the owner of one that is to end it.
    pub async fn cancel_job(&self, id: &str) -> Result<()> {
        let update = sqlx::query(
            "UPDATE jobs SET cancel_asked = 1, changed = (SELECT now FROM clock),
                 state = CASE WHEN state = 'running' THEN state ELSE 'cancelled' END
             WHERE (id = $1 OR sweep = $1) AND state IN ('queued', 'running', 'waiting-for-token')",
        );
        self.write(update.bind(id)).await?;
        self.settle_sweeps().await
    }

    /// Deletes a job in any state; its owner then finds the lease lost. False if there is no such job.
    pub async fn delete_job(&self, id: &str) -> Result<bool> {
        let blobs = self.read(sqlx::query("SELECT blob FROM job_parts WHERE job = $1").bind(id)).await?;
        let delete = || sqlx::query("DELETE FROM jobs WHERE id = $1 AND sweep IS NULL RETURNING id").bind(id);
        let was_there = !self.delete::<(String,)>(delete).await?.is_empty();
        if was_there {
            self.erase_at_once(&blobs).await;
        }
        Ok(was_there)
    }

    /// Deletes the uploads and journals of ended jobs, and jobs that nobody has touched for `age`.
    pub async fn expire_jobs(&self, age: Duration) -> Result<()> {
        let parts = || {
            let delete = sqlx::query(
                "DELETE FROM job_parts WHERE name <> $1
                     AND job IN (SELECT id FROM jobs WHERE state IN ('done', 'cancelled', 'failed')) RETURNING job",
            );
            delete.bind(RESULT)
        };
        let jobs = || {
            let delete = sqlx::query(
                "DELETE FROM jobs WHERE state NOT IN ('queued', 'running') AND sweep IS NULL
                     AND changed < (SELECT now FROM clock) - $1 RETURNING id",
            );
            delete.bind(i64::try_from(age.as_millis()).unwrap_or(i64::MAX))
        };
        let deleted: [Vec<(String,)>; 2] = [self.delete(parts).await?, self.delete(jobs).await?];
        if deleted.iter().any(|rows| !rows.is_empty()) {
            self.0.litter.notify_one();
        }
        Ok(())
    }
}
