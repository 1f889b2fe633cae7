//! A sweep may be split into batches of trials. Each has a row of its own, which is run like any job's.

use super::sql::query;
use super::{RESULT, Result, Storage};

pub struct Batch {
    pub trials: usize,
    pub is_done: bool,
    pub progress: Option<String>,
    pub seconds: f64,
}

impl Storage {
    pub async fn batches(&self, sweep: &str) -> Result<Vec<Batch>> {
        let select =
            query("SELECT trials, state, progress, spent FROM jobs WHERE sweep = $1 ORDER BY first_trial");
        let batch = |(trials, state, progress, spent): (i64, String, _, i64)| Batch {
            trials: trials as usize,
            is_done: state == "done",
            progress,
            seconds: spent as f64 / 1000.0,
        };
        Ok(self.read(select.bind(sweep)).await?.into_iter().map(batch).collect())
    }

    /// In the order of their trials. A batch has too few of them to need a blob.
    pub async fn batch_results(&self, sweep: &str) -> Result<Vec<(Vec<u8>,)>> {
        let select = query(
            "SELECT bytes FROM jobs JOIN job_parts ON job = id WHERE sweep = $1 AND name = $2 ORDER BY first_trial",
        );
        self.read(select.bind(sweep).bind(RESULT)).await
    }

    /// Cancels the rest of each sweep in which a batch has failed, and ends those that have no batch left to run.
    pub(super) async fn settle_sweeps(&self) -> Result<()> {
        let cancel = query(
            "UPDATE jobs SET cancel_asked = 1, state = CASE WHEN state = 'running' THEN state ELSE 'cancelled' END
             WHERE state IN ('queued', 'running') AND cancel_asked = 0
                 AND sweep IN (SELECT sweep FROM jobs WHERE state = 'failed')",
        );
        self.write(cancel).await?;
        // The ended states sort as cancelled, done, failed.
        let end = query(
            "UPDATE jobs SET changed = (SELECT now FROM clock),
                 error = (SELECT MIN(error) FROM jobs batch WHERE batch.sweep = jobs.id),
                 state = (SELECT CASE WHEN MAX(state) = 'failed' THEN 'failed' ELSE MIN(state) END
                     FROM jobs batch WHERE batch.sweep = jobs.id)
             WHERE state IN ('queued', 'running') AND lane = 'split' AND NOT EXISTS
                 (SELECT 1 FROM jobs batch WHERE batch.sweep = jobs.id AND batch.state IN ('queued', 'running'))",
        );
        self.write(end).await.map(drop)
    }
}
