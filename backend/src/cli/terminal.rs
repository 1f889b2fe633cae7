//! Progress, notices and Ctrl-C.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use shared::run::{Document, Observer, Progress};
use shared::text::counted;

const STEPS: u64 = 1000;

pub(super) static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on, a first Ctrl-C lets the run wind up and keep its result, and a second ends it at once.
pub(super) fn catch_interrupts() {
    // Without the handler, Ctrl-C only loses its first stage.
    let _ = ctrlc::set_handler(|| {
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

/// Drawn only on a terminal, and cleared when dropped.
pub(super) fn progress_bar(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed:>3} {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(steps).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// An observer with a clock and a flag that cancels, and perhaps a progress bar.
pub(crate) struct Stopwatch {
    start: Instant,
    cancelled: &'static AtomicBool,
    bar: Option<ProgressBar>,
}

impl Stopwatch {
    pub fn new(cancelled: &'static AtomicBool) -> Self {
        Self { start: Instant::now(), cancelled, bar: None }
    }

    pub(super) fn with_bar() -> Self {
        Self { bar: Some(progress_bar(STEPS)), ..Self::new(&INTERRUPTED) }
    }
}

impl Observer for Stopwatch {
    fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    fn cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    fn progress(&self, progress: &Progress, _best: Option<&dyn Fn() -> Document>) {
        if let Some(bar) = self.bar.as_ref().filter(|bar| !bar.is_hidden()) {
            bar.set_position((progress.fraction * STEPS as f64) as u64);
            bar.set_message(format!("{}: {}", progress.stage, counted(progress.point.errors, "error")));
        }
    }
}
