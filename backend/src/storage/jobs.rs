//! A job's row is the truth about it. The queue only says when to look at one, and may say so twice.

use std::collections::HashMap;
use std::time::Duration;

use shared::api::JobState;

use super::Storage;
use crate::secret::unguessable;

/// The names of a job's parts. Any other is an entry of its D-Wave journal.
pub const UPLOAD: &str = "upload";
pub const RESULT: &str = "result";
/// How long a queued job goes before it is put on the queue again, in case its message was lost.
const REMINDER_MILLISECONDS: i64 = 15_000;

pub struct JobRow {
    pub state: JobState,
    pub spec: String,
    pub progress: Option<String>,
    pub error: Option<String>,
}

/// The right to run a job. It lapses unless renewed, and then every write through it is refused.
pub struct Lease {
    storage: Storage,
    id: String,
    owner: String,
    milliseconds: i64,
}

impl Storage {
    /// The jobs that are waiting for a worker or have one.
    pub async fn active_jobs(&self) -> sqlx::Result<i64> {
        sqlx::query_scalar("SELECT COUNT(*) FROM jobs WHERE state IN ('queued', 'running')")
            .fetch_one(&self.pool)
            .await
    }

    /// False if the storage is full.
    pub async fn add_job(
        &self,
        id: &str,
        spec: &str,
        upload: &[u8],
        on_visitor_token: bool,
    ) -> sqlx::Result<bool> {
        let mut transaction = self.pool.begin().await?;
        let insert = sqlx::query(
            "INSERT INTO jobs (id, state, spec, on_visitor_token, lease, changed)
             SELECT $1, 'queued', $2, $3, now + $4, now FROM clock, stored WHERE bytes + $5 <= $6",
        );
        let insert = insert
            .bind(id)
            .bind(spec)
            .bind(i64::from(on_visitor_token))
            .bind(REMINDER_MILLISECONDS)
            .bind(upload.len() as i64)
            .bind(self.capacity);
        if insert.execute(&mut *transaction).await?.rows_affected() == 0 {
            return Ok(false);
        }
        let part = sqlx::query("INSERT INTO job_parts (job, name, size, bytes) VALUES ($1, $2, $3, $4)");
        part.bind(id).bind(UPLOAD).bind(upload.len() as i64).bind(upload).execute(&mut *transaction).await?;
        transaction.commit().await.map(|()| true)
    }

    pub async fn job(&self, id: &str) -> sqlx::Result<Option<JobRow>> {
        let select = sqlx::query_as("SELECT state, spec, progress, error FROM jobs WHERE id = $1").bind(id);
        let row: Option<(String, _, _, _)> = select.fetch_optional(&self.pool).await?;
        Ok(row.map(|(state, spec, progress, error)| JobRow {
            state: state.parse().unwrap_or(JobState::Failed),
            spec,
            progress,
            error,
        }))
    }

    pub async fn job_result(&self, id: &str) -> sqlx::Result<Option<Vec<u8>>> {
        sqlx::query_scalar("SELECT bytes FROM job_parts WHERE job = $1 AND name = $2")
            .bind(id)
            .bind(RESULT)
            .fetch_optional(&self.pool)
            .await
    }

    /// Ends a job that is not running, and asks the owner of one that is to end it.
    pub async fn cancel_job(&self, id: &str) -> sqlx::Result<()> {
        let update = sqlx::query(
            "UPDATE jobs SET cancel_asked = 1, changed = (SELECT now FROM clock),
                 state = CASE WHEN state = 'running' THEN state ELSE 'cancelled' END
             WHERE id = $1 AND state IN ('queued', 'running', 'waiting-for-token')",
        );
        update.bind(id).execute(&self.pool).await.map(drop)
    }

    /// Takes a job that waits for a worker, if no one else just did. Only the holder of a
    /// visitor's token can take a job that runs on one.
    pub async fn claim_job(
        &self,
        id: &str,
        with_visitor_token: bool,
        duration: Duration,
    ) -> sqlx::Result<Option<Lease>> {
        let lease = Lease {
            storage: self.clone(),
            id: id.to_owned(),
            owner: unguessable(),
            milliseconds: duration.as_millis() as i64,
        };
        let update = sqlx::query(
            "UPDATE jobs SET state = 'running', owner = $2, lease = (SELECT now FROM clock) + $3
             WHERE id = $1 AND on_visitor_token = $4 AND state IN ('queued', 'waiting-for-token')",
        );
        let update =
            update.bind(id).bind(&lease.owner).bind(lease.milliseconds).bind(i64::from(with_visitor_token));
        Ok((update.execute(&self.pool).await?.rows_affected() == 1).then_some(lease))
    }

    /// Frees the jobs whose owner has gone silent, and returns those to put on the queue again.
    pub async fn recover_jobs(&self) -> sqlx::Result<Vec<String>> {
        let update = sqlx::query_as(
            "UPDATE jobs SET owner = NULL, lease = (SELECT now FROM clock) + $1, changed = (SELECT now FROM clock),
                 state = CASE WHEN cancel_asked = 1 THEN 'cancelled' WHEN on_visitor_token = 1 THEN 'waiting-for-token' ELSE 'queued' END
             WHERE state IN ('queued', 'running') AND lease < (SELECT now FROM clock)
             RETURNING id, state",
        );
        let rows: Vec<(String, String)> = update.bind(REMINDER_MILLISECONDS).fetch_all(&self.pool).await?;
        Ok(rows.into_iter().filter(|(_, state)| state == "queued").map(|(id, _)| id).collect())
    }

    /// Deletes the uploads and journals of ended jobs, and jobs that nobody has touched for `age`.
    pub async fn expire_jobs(&self, age: Duration) -> sqlx::Result<()> {
        let parts = sqlx::query(
            "DELETE FROM job_parts WHERE name <> $1 AND job IN (SELECT id FROM jobs WHERE state IN ('done', 'cancelled', 'failed'))",
        );
        parts.bind(RESULT).execute(&self.pool).await?;
        let jobs = sqlx::query(
            "DELETE FROM jobs WHERE state NOT IN ('queued', 'running') AND changed < (SELECT now FROM clock) - $1",
        );
        jobs.bind(age.as_millis() as i64).execute(&self.pool).await.map(drop)
    }
}

impl Lease {
    pub fn id(&self) -> &str {
        &self.id
    }

    pub async fn spec_and_parts(&self) -> sqlx::Result<(String, HashMap<String, Vec<u8>>)> {
        let pool = &self.storage.pool;
        let spec =
            sqlx::query_scalar("SELECT spec FROM jobs WHERE id = $1").bind(&self.id).fetch_one(pool).await?;
        let parts = sqlx::query_as("SELECT name, bytes FROM job_parts WHERE job = $1")
            .bind(&self.id)
            .fetch_all(pool)
            .await?;
        Ok((spec, parts.into_iter().collect()))
    }

    /// Returns whether the job is to be cancelled, or `None` if the lease is lost.
    pub async fn renew(&self, progress: Option<&str>) -> sqlx::Result<Option<bool>> {
        let update = sqlx::query_scalar(
            "UPDATE jobs SET lease = (SELECT now FROM clock) + $3, progress = COALESCE($4, progress)
             WHERE id = $1 AND owner = $2 RETURNING cancel_asked",
        );
        let asked: Vec<i64> = update
            .bind(&self.id)
            .bind(&self.owner)
            .bind(self.milliseconds)
            .bind(progress)
            .fetch_all(&self.storage.pool)
            .await?;
        Ok(asked.first().map(|&asked| asked == 1))
    }

    /// False if the lease is lost.
    pub async fn store(&self, name: &str, bytes: &[u8]) -> sqlx::Result<bool> {
        let upsert = sqlx::query(
            "INSERT INTO job_parts (job, name, size, bytes) SELECT id, $3, $4, $5 FROM jobs WHERE id = $1 AND owner = $2
             ON CONFLICT (job, name) DO UPDATE SET size = excluded.size, bytes = excluded.bytes",
        );
        let upsert = upsert.bind(&self.id).bind(&self.owner).bind(name).bind(bytes.len() as i64).bind(bytes);
        Ok(upsert.execute(&self.storage.pool).await?.rows_affected() == 1)
    }

    /// False if the lease is lost.
    pub async fn end(&self, state: JobState, error: Option<&str>) -> sqlx::Result<bool> {
        let update = sqlx::query(
            "UPDATE jobs SET state = $3, error = $4, owner = NULL, changed = (SELECT now FROM clock) WHERE id = $1 AND owner = $2",
        );
        let update = update
            .bind(&self.id)
            .bind(&self.owner)
            .bind(state.to_string())
            .bind(error.map(|error| error.replace('\0', " ")));
        Ok(update.execute(&self.storage.pool).await?.rows_affected() == 1)
    }

    /// Lets the lease lapse now, so that another worker need not wait for it.
    pub async fn release(&self) -> sqlx::Result<()> {
        let update = sqlx::query("UPDATE jobs SET lease = 0 WHERE id = $1 AND owner = $2")
            .bind(&self.id)
            .bind(&self.owner);
        update.execute(&self.storage.pool).await.map(drop)
    }
}
