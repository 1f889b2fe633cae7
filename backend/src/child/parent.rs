//! The parent process, which hears of a fit's progress and keeps D-Wave's journal.

use std::collections::HashMap;
use std::io::{self, BufRead, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use shared::Control;
use shared::run::Progress;

use super::protocol::{Part, Report, Signal};
use crate::dwave::Journal;
use crate::storage::RESULT;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
const SNAPSHOT_INTERVAL: Duration = Duration::from_secs(2);

static CANCELLED: AtomicBool = AtomicBool::new(false);

pub(super) struct Parent {
    /// What an earlier attempt stored.
    pub parts: HashMap<String, Vec<u8>>,
    /// Whether this attempt has added to the journal.
    has_written: AtomicBool,
    acknowledgements: Mutex<mpsc::Receiver<()>>,
    start: Instant,
}

impl Parent {
    pub fn listen(parts: HashMap<String, Vec<u8>>) -> Self {
        let (stored, acknowledgements) = mpsc::channel();
        std::thread::spawn(move || {
            for line in io::stdin().lock().lines().map_while(Result::ok) {
                match serde_json::from_str(&line) {
                    Ok(Signal::Stored) => drop(stored.send(())),
                    _ => CANCELLED.store(true, Ordering::Relaxed),
                }
            }
            // The parent is gone, and another will take the job over.
            std::process::exit(1);
        });
        Self {
            parts,
            has_written: false.into(),
            acknowledgements: acknowledgements.into(),
            start: Instant::now(),
        }
    }

    /// Whether earlier attempts wrote to the journal, and whether this one has.
    pub fn journal_writers(&self) -> [bool; 2] {
        [self.parts.keys().any(|name| name != RESULT), self.has_written.load(Ordering::Relaxed)]
    }

    pub fn store(&self, name: &str, bytes: &[u8], is_needed: bool) -> Result<(), String> {
        let acknowledgements = self.acknowledgements.lock().unwrap_or_else(PoisonError::into_inner);
        Self::tell(
            &Report::Store(Part { name: name.to_owned(), size: bytes.len() as u64, is_needed }),
            bytes,
        );
        acknowledgements.recv().map_err(|_| "the worker is gone".to_owned())
    }

    pub fn tell_progress(&self, progress: &Progress) {
        Self::tell(&Report::Progress(serde_json::to_string(progress).unwrap_or_default()), &[]);
    }

    /// If the parent is gone, the thread that reads its signals ends this process.
    pub fn tell(report: &Report, bytes: &[u8]) {
        let (mut output, line) = (io::stdout().lock(), serde_json::to_string(report).unwrap_or_default());
        drop(writeln!(output, "{line}").and_then(|()| output.write_all(bytes)).and_then(|()| output.flush()));
    }

    /// Since the job began, its reading included.
    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    pub fn cancelled() -> bool {
        CANCELLED.load(Ordering::Relaxed)
    }

    /// Timed, and cancelled by the parent.
    pub fn control<'a>(threads: Option<usize>) -> Control<'a> {
        threads.into_iter().fold(Control::new().timed().cancel_when(Self::cancelled), Control::threads)
    }

    /// As [`control`](Self::control), on the job's clock. The parent hears of the progress, and stores the
    /// best network so far.
    pub fn control_with_reports(&self, threads: Option<usize>) -> Control<'_> {
        let [mut next_progress, mut next_snapshot] = [Instant::now(); 2];
        Self::control(threads).clock(|| self.seconds()).on_progress(move |progress, best| {
            let now = Instant::now();
            if now >= next_progress {
                next_progress = now + PROGRESS_INTERVAL;
                self.tell_progress(progress);
            }
            if let Some(best) = best.filter(|_| now >= next_snapshot) {
                drop(self.store(RESULT, best().to_json().as_bytes(), false));
                // Counted from here, or a large network would leave no time between its snapshots.
                next_snapshot = Instant::now() + SNAPSHOT_INTERVAL;
            }
        })
    }
}

impl Journal for &Parent {
    fn read(&mut self, key: &str) -> Option<String> {
        self.parts.get(key).map(|entry| String::from_utf8_lossy(entry).into_owned())
    }

    fn write(&mut self, key: &str, entry: String) -> Result<(), String> {
        self.has_written.store(true, Ordering::Relaxed);
        self.store(key, entry.as_bytes(), true)
    }
}
