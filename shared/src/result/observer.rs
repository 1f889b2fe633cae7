//! What the caller hears of a run, and how it ends one.

use serde::{Deserialize, Serialize};

use super::{Document, Report, TracePoint};

/// The engine's only link to the outside: it has no I/O of its own.
pub trait Observer: Sync {
    /// Since the run began. While this is 0, a time limit goes by the system's clock.
    fn seconds(&self) -> f64 {
        0.0
    }

    fn cancelled(&self) -> bool {
        false
    }

    /// Called many times a second. Once there is a whole network, `best` builds its result.
    fn progress(&self, _progress: &Progress, _best: Option<&dyn Fn() -> Document>) {}

    /// What the engine calls: [`progress`](Self::progress), with the whole report on offer.
    fn report(&self, progress: &Progress, best: Option<&dyn Fn() -> Report>) {
        let document = best.map(|best| move || best().document);
        self.progress(progress, document.as_ref().map(|document| document as _));
    }
}

/// No progress and no cancelling, and no clock unless there is a time limit.
pub struct Unobserved;

impl Observer for Unobserved {}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// From 0 to 1. A gain buys more time, so this can stand still.
    pub fraction: f64,
    pub stage: String,
    #[serde(flatten)]
    pub point: TracePoint,
}
