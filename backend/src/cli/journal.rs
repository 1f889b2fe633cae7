//! The D-Wave calls of a run, kept in a file so that the same command can go on without paying again.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use serde_json::json;
use sha2::{Digest, Sha256};
use shared::run::Ending;
use shared::sparse::Tensor;

use super::failure::Failure;
use super::files::at_fault;
use super::output::Output;
use super::terminal::{interrupted, say};
use crate::dwave::{Config, DwaveQpu, Fault, Journal, Profile, SOLVER_KEY, deprecations};
use crate::secret::digest;

/// A line for each entry, of which a later one overrides an earlier.
pub(super) struct JournalFile {
    path: PathBuf,
    file: File,
    profile: Profile,
    entries: Mutex<HashMap<String, String>>,
}

impl JournalFile {
    /// Its name comes from all that decides the calls, so that another run never meets them. `settings`
    /// should leave out the budget, which only decides where they end.
    pub fn open(
        output: &Output,
        profile: Profile,
        settings: &impl Serialize,
        data: Option<&Tensor>,
    ) -> Result<Self, Failure> {
        let Config { endpoint, solver, .. } = &profile.config;
        let run = json!([env!("CARGO_PKG_VERSION"), endpoint, solver, settings, data.map(checksum)]);
        let mut path = output.path().unwrap_or(Path::new("boolweave")).as_os_str().to_owned();
        path.push(format!(".{}.journal", &digest(run.to_string())[..8]));
        let path = PathBuf::from(path);
        let read = || {
            let (mut file, mut bytes) =
                (File::options().read(true).append(true).create(true).open(&path)?, Vec::new());
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(io::Error::other("the same run is under way in another process"));
            }
            file.read_to_end(&mut bytes).map(|_| (file, bytes))
        };
        let (file, bytes) = read().map_err(|error| at_fault(&path, error))?;
        // A line that a crash cut short was never relied on.
        let entries = bytes.split(|&byte| byte == b'\n').flat_map(serde_json::from_slice).collect();
        let journal = Self { path, file, profile, entries: Mutex::new(entries) };
        if journal.has_calls() {
            say(format!(
                "note: Going on from the calls in {}, which are not paid again.",
                journal.path.display()
            ));
        }
        Ok(journal)
    }

    pub fn connect(&self) -> Result<DwaveQpu<&Self>, Failure> {
        deprecations::show_with(|notice| say(format!("note: D-Wave warns of a deprecation: {notice}")));
        Ok(DwaveQpu::open(&self.profile, self, &interrupted)?)
    }

    /// Keeps the calls if the run can go on from them, and says so.
    pub fn close(&self, ending: &Ending) {
        let command = match ending {
            Ending::Done | Ending::TimeLimit => return self.entries().clear(),
            Ending::Failed(reason) if *reason == Fault::GraphChanged.to_string() => {
                return self.entries().clear();
            }
            Ending::Failed(_) | Ending::Cancelled => "The same command",
            Ending::Budget => "The same command with a higher --qpu-budget",
        };
        if self.has_calls() {
            let path = self.path.display();
            say(format!(
                "note: {command} resumes the run without paying again. Delete {path} to start afresh."
            ));
        }
    }

    fn entries(&self) -> MutexGuard<'_, HashMap<String, String>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn has_calls(&self) -> bool {
        self.entries().keys().any(|key| key != SOLVER_KEY)
    }
}

fn checksum(data: &Tensor) -> Vec<u8> {
    let sizes = data.shape().iter().map(|&size| size as u64).chain([data.count_ones()]);
    let words = sizes.chain(data.ones()).chain(data.missing());
    words.fold(Sha256::new(), |sum, word| sum.chain_update(word.to_le_bytes())).finalize().to_vec()
}

impl Drop for JournalFile {
    fn drop(&mut self) {
        if !self.has_calls() {
            drop(std::fs::remove_file(&self.path));
        }
    }
}

impl Journal for &JournalFile {
    fn read(&mut self, key: &str) -> Option<String> {
        self.entries().get(key).cloned()
    }

    fn write(&mut self, key: &str, entry: String) -> Result<(), String> {
        // The break comes first, to end any line that was cut short.
        let line = format!("\n{}", json!([key, entry]));
        let written = (&self.file).write_all(line.as_bytes()).and_then(|()| self.file.sync_data());
        written.map_err(|error| format!("{}: {error}", self.path.display()))?;
        // A run reads each entry before it writes it, and never after.
        self.entries().insert(key.to_owned(), String::new());
        Ok(())
    }
}
