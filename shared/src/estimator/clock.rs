//! Keeping to a time limit: the clock, and the time for what follows a search.

use web_time::Instant;

/// A run may overstep its limit by a tenth, or by a second if that is more. These shares of that go to
/// tidying the network, and then to recording its fills. The rest is for the step that is under way.
pub(super) const TIDYING: f64 = 0.3;
pub(super) const FILLS: f64 = 0.7;
/// A network of so few ones and missing cells is tidied in moments, and so however late it is.
pub(super) const ALWAYS_TIDIED: u64 = 1 << 16;

/// The time by which this share of the overtime is gone.
pub(super) fn overtime(time_limit: f64, share: f64) -> f64 {
    time_limit + share * (time_limit / 10.0).max(1.0)
}

#[derive(Default)]
pub(super) struct Clock<'a> {
    pub own: Option<Box<dyn Fn() -> f64 + Sync + 'a>>,
    pub is_timed: bool,
}

impl Clock<'_> {
    /// The seconds from now on. They stay 0 unless they are needed, so that a result is a pure function of its settings.
    pub fn start(&self, time_limit: Option<f64>) -> impl Fn() -> f64 + Sync {
        let start = (self.is_timed || time_limit.is_some()).then(Instant::now);
        move || match (self.own.as_ref().map_or(0.0, |seconds| seconds()), start) {
            (0.0, Some(start)) => start.elapsed().as_secs_f64(),
            (seconds, _) => seconds,
        }
    }
}
