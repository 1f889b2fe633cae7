//! Splitting a sweep into batches for all workers, and showing them as one job.

use std::ops::Range;

use shared::experiment::{Outcomes, SweepRequest};
use shared::run::Progress;

use super::Jobs;
use crate::child::{Work, sweep_progress};
use crate::storage::{Batch, Content, Result};

/// Enough for many workers to end together.
const BATCHES: [usize; 2] = [16, 64];
/// Between those bounds. Starting a batch takes about 12 ms.
const TRIALS_PER_BATCH: usize = 16;

/// None unless it is a sweep. One with a QPU budget stays whole, since each trial may spend only what
/// those before it have left.
pub(super) fn batches(work: &Work) -> Vec<Range<usize>> {
    let trials = match work {
        Work::Sweep(SweepRequest { sweep, .. }) if sweep.budget.is_none() => sweep.trials().len(),
        _ => 0,
    };
    let count = (trials / TRIALS_PER_BATCH).clamp(BATCHES[0], BATCHES[1]).min(trials);
    (0..count).map(|batch| batch * trials / count..(batch + 1) * trials / count).collect()
}

impl Jobs {
    /// `None` until a trial is done.
    pub async fn progress_of_batches(&self, sweep: &str) -> Result<Option<Progress>> {
        let done = |batch: &Batch| {
            let progress =
                batch.progress.as_ref().and_then(|json| serde_json::from_str::<Progress>(json).ok());
            let fraction =
                if batch.is_done { 1.0 } else { progress.map_or(0.0, |progress| progress.fraction) };
            (fraction * batch.trials as f64).round() as usize
        };
        let batches = self.storage.batches(sweep).await?;
        let (done, trials) = (batches.iter().map(done).sum(), batches.iter().map(|batch| batch.trials).sum());
        Ok((done > 0).then(|| sweep_progress(done, trials, batches.iter().map(|batch| batch.seconds).sum())))
    }

    pub async fn result_of_batches(&self, sweep: &str) -> Result<Option<Content>> {
        let results = self.storage.batch_results(sweep).await?;
        let parsed = results.iter().filter_map(|(json,)| serde_json::from_slice::<Outcomes>(json).ok());
        let all = Outcomes { outcomes: parsed.flat_map(|batch| batch.outcomes).collect() };
        Ok(serde_json::to_vec(&all).ok().filter(|_| !all.outcomes.is_empty()).map(Content::from))
    }
}
