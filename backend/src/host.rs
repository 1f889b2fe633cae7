//! What a run on this machine gets from it, whether it is a command or a job.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use shared::run::Observer;

pub fn all_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// An observer with a clock, and a flag that cancels.
pub struct Stopwatch {
    start: Instant,
    cancelled: &'static AtomicBool,
}

impl Stopwatch {
    pub fn new(cancelled: &'static AtomicBool) -> Self {
        Self { start: Instant::now(), cancelled }
    }
}

impl Observer for Stopwatch {
    fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    fn cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }
}
