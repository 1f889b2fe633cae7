//! What is stored, for the operator and for metrics.

use std::time::{Duration, SystemTime};

use super::sql::query;
use super::{Result, Storage};

pub struct Census {
    pub shares: i64,
    /// By state.
    pub jobs: Vec<(String, i64)>,
    pub bytes: i64,
    pub quota: i64,
}

/// A share or a job.
pub struct Entry {
    pub id: String,
    /// When a share was made, or a job last changed.
    pub time: SystemTime,
    pub bytes: i64,
    /// A share's title, or a job's state.
    pub about: String,
}

impl Storage {
    pub async fn census(&self) -> Result<Census> {
        let totals =
            query("SELECT (SELECT COUNT(*) FROM shares), stored.bytes, quota.bytes FROM stored, quota");
        let (shares, bytes, quota) = self.read_one(totals).await?.unwrap_or_default();
        let jobs =
            self.read(query("SELECT state, COUNT(*) FROM jobs WHERE sweep IS NULL GROUP BY state")).await?;
        Ok(Census { shares, jobs, bytes, quota })
    }

    /// The oldest first.
    pub async fn list_shares(&self) -> Result<Vec<Entry>> {
        self.list("SELECT id, created, size, title FROM shares ORDER BY created").await
    }

    /// The oldest first.
    pub async fn list_jobs(&self) -> Result<Vec<Entry>> {
        let [sweep, of_batch] = ["sweep", "batch.sweep"].map(|column| self.since_schema_2(column));
        self.list(&format!(
            "SELECT id, changed, (SELECT CAST(COALESCE(SUM(job_parts.size), 0) AS BIGINT) FROM job_parts
                 WHERE job = jobs.id OR job IN (SELECT id FROM jobs batch WHERE {of_batch} = jobs.id)), state
             FROM jobs WHERE {sweep} IS NULL ORDER BY changed",
        ))
        .await
    }

    async fn list(&self, select: &str) -> Result<Vec<Entry>> {
        let entry = |(id, time, bytes, about): (_, i64, _, _)| Entry {
            id,
            time: SystemTime::UNIX_EPOCH + Duration::from_millis(time.max(0) as u64),
            bytes,
            about,
        };
        Ok(self.read(query(select)).await?.into_iter().map(entry).collect())
    }
}
