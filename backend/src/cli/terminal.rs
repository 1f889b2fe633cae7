//! Progress, notices and Ctrl-C.

use std::io::Write;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use shared::run::{Observer, Progress, Report};
use shared::text::{counted, duration, share};

use super::signals;
use crate::host::Stopwatch;

const STEPS: u64 = 1000;
/// Judging the best network takes a moment, and is done again after this many times as long.
const JUDGING_PAUSE: u32 = 50;

pub(super) static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on, a first Ctrl-C lets the run wind up and keep its result, and a second ends it at once.
pub(super) fn catch_interrupts() {
    // Without the handler, Ctrl-C only loses its first stage.
    let _ = signals::on_stop(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
    });
}

pub(super) fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// One line on standard error. Unlike `eprintln!`, it does not panic on a closed pipe.
pub(super) fn say(line: impl AsRef<str>) {
    let _ = writeln!(std::io::stderr(), "{}", line.as_ref().replace(char::is_control, " "));
}

/// Says so if reading has taken long enough to look like a time limit that was broken.
pub(super) fn note_reading(start: Instant, time_limit: Option<f64>) {
    let seconds = start.elapsed().as_secs_f64();
    if time_limit.is_some() && seconds >= 0.5 {
        say(format!("note: Reading took {}, which the time limit does not count.", duration(seconds)));
    }
}

/// Drawn only on a terminal, and cleared when dropped.
pub(super) fn progress_bar(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:12} {percent:>3}% {elapsed:>3} {prefix}{wide_msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(steps).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// An observer that Ctrl-C cancels, with a progress bar.
pub(super) struct Display {
    stopwatch: Stopwatch,
    bar: ProgressBar,
    /// When the bar is next told what the best network explains.
    next_verdict: Mutex<Instant>,
}

impl Display {
    pub fn new() -> Self {
        Self {
            stopwatch: Stopwatch::new(&INTERRUPTED),
            bar: progress_bar(STEPS),
            next_verdict: Mutex::new(Instant::now()),
        }
    }
}

impl Observer for Display {
    fn seconds(&self) -> f64 {
        self.stopwatch.seconds()
    }

    fn cancelled(&self) -> bool {
        self.stopwatch.cancelled()
    }

    fn report(&self, progress: &Progress, best: Option<&dyn Fn() -> Report>) {
        let bar = &self.bar;
        if bar.is_hidden() {
            return;
        }
        bar.set_position((progress.fraction * STEPS as f64) as u64);
        bar.set_message(format!("{}: {}", progress.stage, counted(progress.point.errors, "error")));
        let (Ok(mut next), Some(best), now) = (self.next_verdict.lock(), best, Instant::now()) else {
            return;
        };
        if let Some(verdict) = (now >= *next).then(best).and_then(|best| best.verdict()) {
            let precision = verdict.precision.map_or("none".into(), share);
            bar.set_prefix(format!(
                "{} explained, {precision} true, description {} | ",
                share(verdict.explained),
                share(verdict.description)
            ));
            *next = now + JUDGING_PAUSE * now.elapsed();
        }
    }
}
