use std::sync::{Mutex, PoisonError};

use frontend::{Glimpse, Reply};
use shared::figures::diagram;
use shared::run::{Observer, Progress, Report};

const PROGRESS_SECONDS: f64 = 0.08;

/// Posts progress, and the best result so far: cancelling ends the worker without asking it.
pub struct Reporter {
    start: f64,
    /// When progress is next due, and the errors of the result last sent with when it may be replaced.
    sent: Mutex<(f64, u64, f64)>,
}

impl Reporter {
    pub fn start() -> Self {
        Self { start: now(), sent: Mutex::new((0.0, u64::MAX, 0.0)) }
    }
}

impl Observer for Reporter {
    fn seconds(&self) -> f64 {
        now() - self.start
    }

    fn report(&self, progress: &Progress, best: Option<&dyn Fn() -> Report>) {
        let (next_progress, errors, next_best) =
            &mut *self.sent.lock().unwrap_or_else(PoisonError::into_inner);
        let now = progress.point.seconds;
        if let Some(best) = best.filter(|_| progress.point.errors != *errors && now >= *next_best) {
            let best = best();
            crate::post(&Reply::BestSoFar(glimpse(&best)), best.to_json().as_bytes());
            // At most a twentieth of the time goes into these.
            (*errors, *next_best) = (progress.point.errors, now + 20.0 * (self.seconds() - now));
        }
        if now >= *next_progress {
            *next_progress = now + PROGRESS_SECONDS;
            crate::post(&Reply::Progress(progress.clone()), &[]);
        }
    }
}

fn glimpse(report: &Report) -> Option<Glimpse> {
    let verdict = report.verdict().filter(|verdict| verdict.fit.explained() > 0)?.to_string();
    let diagram = diagram(&report.document.network, &report.document.modes());
    Some(Glimpse { verdict, structure: report.structure(), diagram })
}

fn now() -> f64 {
    crate::scope().performance().map_or(0.0, |performance| performance.now() / 1000.0)
}
