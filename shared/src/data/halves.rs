//! A second thread for the passes over large data. The outcome is the same either way.

use std::thread;

/// Below so many bytes or cells, a second thread gains nothing.
pub(crate) const LARGE: usize = 1 << 22;

pub(crate) fn both<A, B: Send>(
    size: usize,
    first: impl FnOnce() -> A,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut second, mut outcome) = (Some(second), None);
    let mut run = || outcome = second.take().map(|second| second());
    let first = match size > LARGE && cfg!(not(target_arch = "wasm32")) {
        true => thread::scope(|scope| {
            // If no thread can be had, the work is still there afterwards.
            drop(thread::Builder::new().spawn_scoped(scope, &mut run));
            first()
        }),
        false => first(),
    };
    (first, outcome.or_else(|| second.map(|second| second())).expect("it ran, or is still there"))
}
