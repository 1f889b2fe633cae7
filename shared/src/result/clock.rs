//! Keeping to a time limit: time for an observer that has none, and for what follows a search.

use web_time::Instant;

use super::{Observer, Progress, Report};

/// A run may overstep its limit by a tenth, or by a second if that is more. These shares of that go to
/// tidying the network, and then to recording its fills. The rest is for the step that is under way.
pub(crate) const TIDYING: f64 = 0.3;
pub(crate) const FILLS: f64 = 0.7;
/// A network of so few ones and missing cells is tidied in moments, and so however late it is.
pub(crate) const ALWAYS_TIDIED: u64 = 1 << 16;

/// The time by which this share of the overtime is gone.
pub(crate) fn overtime(time_limit: f64, share: f64) -> f64 {
    time_limit + share * (time_limit / 10.0).max(1.0)
}

/// An observer's clock stands at 0 unless it gives one, and a time limit would then never come.
pub(crate) struct Clocked<'a> {
    observer: &'a dyn Observer,
    start: Option<Instant>,
}

impl<'a> Clocked<'a> {
    /// Without a time limit it adds nothing, so that the result stays a pure function of its settings.
    pub fn new(observer: &'a dyn Observer, time_limit: Option<f64>) -> Self {
        Self { observer, start: time_limit.map(|_| Instant::now()) }
    }
}

impl Observer for Clocked<'_> {
    fn seconds(&self) -> f64 {
        match (self.observer.seconds(), self.start) {
            (0.0, Some(start)) => start.elapsed().as_secs_f64(),
            (seconds, _) => seconds,
        }
    }

    fn cancelled(&self) -> bool {
        self.observer.cancelled()
    }

    fn report(&self, progress: &Progress, best: Option<&dyn Fn() -> Report>) {
        self.observer.report(progress, best);
    }
}
