//! Trying a request again, for as long as that makes sense.

use std::time::{Duration, Instant};

use shared::solve::Interrupt;

use super::Fault;

const MAX_TRIES: u32 = 8;
/// Pauses double from twice this, up to the longest.
pub(super) const SHORTEST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(4);

/// How one request failed.
pub(super) enum Miss {
    /// A 429, a 5xx or a dropped connection. Worth another try, perhaps after the wait that the server
    /// asked for.
    Passing(String, Option<Duration>),
    Lasting(Fault),
}

/// The time left for one problem.
pub(super) struct Patience<'a> {
    allowed: Duration,
    start: Instant,
    interrupt: &'a Interrupt<'a>,
}

impl<'a> Patience<'a> {
    pub fn new(allowed: Duration, interrupt: &'a Interrupt<'a>) -> Self {
        Self { allowed, start: Instant::now(), interrupt }
    }

    pub fn pause(&self, pause: Duration) -> Result<(), Fault> {
        let start = Instant::now();
        loop {
            if (self.interrupt)() {
                return Err(Fault::Interrupted);
            }
            if self.start.elapsed() >= self.allowed {
                return Err(Fault::Deadline(self.allowed.as_secs()));
            }
            match pause.checked_sub(start.elapsed()) {
                Some(left) => std::thread::sleep(left.min(SHORTEST_PAUSE)),
                None => return Ok(()),
            }
        }
    }

    /// A few times, for a request on which no money rides.
    pub fn retry<T>(&self, attempt: impl FnMut() -> Result<T, Miss>) -> Result<T, Fault> {
        self.repeat(MAX_TRIES, attempt)
    }

    /// Until the deadline, for a problem that has been submitted.
    pub fn persist<T>(&self, attempt: impl FnMut() -> Result<T, Miss>) -> Result<T, Fault> {
        self.repeat(u32::MAX, attempt)
    }

    fn repeat<T>(&self, most: u32, mut attempt: impl FnMut() -> Result<T, Miss>) -> Result<T, Fault> {
        let (mut tries, mut pause) = (0, SHORTEST_PAUSE);
        loop {
            (tries, pause) = (tries + 1, LONGEST_PAUSE.min(2 * pause));
            match attempt() {
                Ok(value) => return Ok(value),
                Err(Miss::Lasting(fault)) => return Err(fault),
                Err(Miss::Passing(reason, _)) if tries == most => return Err(Fault::Unreachable(reason)),
                Err(Miss::Passing(_, asked)) => self.pause(asked.unwrap_or_default().max(pause))?,
            }
        }
    }
}
