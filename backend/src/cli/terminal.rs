//! Progress, notices and Ctrl-C.

use std::io::Write;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use shared::Control;
use shared::text::{counted, duration, share};

use super::signals;

/// Of a bar that shows a fraction.
pub(super) const STEPS: u64 = 1000;
/// Judging the best network takes a moment, and is done again after this many times as long.
const JUDGING_PAUSE: u32 = 50;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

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

/// Timed, and cancelled by Ctrl-C.
pub(super) fn control<'a>(threads: Option<NonZeroUsize>) -> Control<'a> {
    let control = Control::new().timed().cancel_when(interrupted);
    match threads {
        Some(threads) => control.threads(threads.get()),
        None => control,
    }
}

/// As [`control`], with a bar that says how good the best network is.
pub(super) fn control_with_bar<'a>(threads: Option<NonZeroUsize>) -> Control<'a> {
    let (bar, mut next_verdict) = (progress_bar(STEPS), Instant::now());
    control(threads).on_progress(move |progress, best| {
        if bar.is_hidden() {
            return;
        }
        bar.set_position((progress.fraction * STEPS as f64) as u64);
        if !progress.counts_errors() {
            return bar.set_message(progress.stage.clone());
        }
        bar.set_message(format!("{}: {}", progress.stage, counted(progress.point.errors, "error")));
        let now = Instant::now();
        if let Some(verdict) = best.filter(|_| now >= next_verdict).and_then(|best| best().report().verdict())
        {
            let precision = verdict.precision.map_or("none".into(), share);
            bar.set_prefix(format!(
                "{} explained, {precision} true, description {} | ",
                share(verdict.explained),
                share(verdict.description)
            ));
            next_verdict = now + JUDGING_PAUSE * now.elapsed();
        }
    })
}
