//! Reading what a visitor has sent, while the visitor waits.
//!
//! A file's size does not say what it takes to read. So each is tried within small limits, and only
//! those that break them queue for the large ones, where they hold up nothing but each other.

use std::error::Error;
use std::net::IpAddr;
use std::time::Duration;

use super::turns::Turns;
use super::{Death, Limits, Process, Report, SMALL_MEGABYTES, Signal, Task};
use crate::storage::{Content, SMALL_BYTES, Storage, UPLOAD};

const SMALL: Limits = Limits { megabytes: SMALL_MEGABYTES, processor_seconds: Some(1), niceness: 0 };
const SMALL_AT_ONCE: usize = 4;
const FILE_SECONDS: u64 = 60;
const RESULT_SECONDS: u64 = 10;
/// Short labels take about eight times their text, and are copied.
const MEMORY_PER_RESULT_BYTE: u64 = 24;
/// On a busy machine, a process of low priority may take this many times its processor's time.
const SLOWNESS: u64 = 10;
const ATTEMPTS: usize = 3;

pub struct Inspector {
    storage: Storage,
    file_megabytes: u64,
    small: Turns,
    large_files: Turns,
    large_results: Turns,
}

pub struct Findings {
    pub outcome: Result<(), Fault>,
    /// The last part that the child gave, even if it then failed.
    pub part: Option<Vec<u8>>,
    /// Whether the small limits were enough.
    pub is_small: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("{0}")]
    Invalid(String),
    #[error("reading it needs more than this server's limit of {0}")]
    Limit(String),
    #[error("the server could not read it just now; try again")]
    Crash,
}

impl Inspector {
    pub fn new(storage: Storage, file_megabytes: u64) -> Self {
        let [small, large_files, large_results] = [SMALL_AT_ONCE, 1, 1].map(Turns::new);
        Self { storage, file_megabytes, small, large_files, large_results }
    }

    pub async fn inspect(&self, visitor: IpAddr, task: Task, upload: &Content) -> Findings {
        let (turns, megabytes, seconds) = match task {
            Task::CheckJob(_) | Task::RunJob(..) => (&self.large_files, self.file_megabytes, FILE_SECONDS),
            Task::DescribeShare | Task::DrawShare => {
                let megabytes = SMALL_MEGABYTES.max(64 + MEMORY_PER_RESULT_BYTE * (upload.size >> 20));
                (&self.large_results, megabytes, RESULT_SECONDS)
            }
        };
        if upload.size <= SMALL_BYTES {
            let limits = Limits { megabytes: megabytes.min(SMALL.megabytes), ..SMALL };
            let _hurry = self.storage.right_of_way();
            let findings = self.small.take(visitor, self.try_within(limits, &task, upload)).await;
            if !matches!(findings.outcome, Err(Fault::Limit(_))) {
                return Findings { is_small: true, ..findings };
            }
        }
        let limits = Limits { megabytes, processor_seconds: Some(seconds), niceness: 14 };
        turns.take(visitor, self.try_within(limits, &task, upload)).await
    }

    async fn try_within(&self, limits: Limits, task: &Task, upload: &Content) -> Findings {
        let (seconds, mut part) = (limits.processor_seconds.unwrap_or_default(), None);
        for _ in 0..ATTEMPTS {
            let attempt = self.attempt(limits, task, upload, &mut part);
            let ending = tokio::time::timeout(Duration::from_secs(SLOWNESS * seconds), attempt).await;
            let outcome = match ending.unwrap_or(Ok(Err(Death::OutOfTime))) {
                Ok(Ok(error)) => error.map_or(Ok(()), |error| Err(Fault::Invalid(error))),
                Ok(Err(Death::OutOfMemory)) => {
                    Err(Fault::Limit(format!("{} MB of memory", limits.megabytes)))
                }
                Ok(Err(Death::OutOfTime)) => Err(Fault::Limit(format!("{seconds} seconds"))),
                Ok(Err(Death::Crash)) => continue,
                Err(error) => {
                    tracing::error!(%error, "a child process could not be started");
                    Err(Fault::Crash)
                }
            };
            return Findings { outcome, part, is_small: false };
        }
        Findings { outcome: Err(Fault::Crash), part, is_small: false }
    }

    /// Returns the error that the child ended with, if any, or how it died.
    async fn attempt(
        &self,
        limits: Limits,
        task: &Task,
        upload: &Content,
        part: &mut Option<Vec<u8>>,
    ) -> Result<Result<Option<String>, Death>, Box<dyn Error + Send + Sync>> {
        let parts = vec![(UPLOAD.to_owned(), upload.clone())];
        let mut process = Process::start(task.clone(), limits, parts, &self.storage).await?;
        'reports: while let Some(report) = process.next().await {
            match report {
                Report::End { error, .. } => return Ok(Ok(error)),
                Report::Progress(_) | Report::Deprecation(_) => {}
                Report::Store(announced) => {
                    let (mut left, mut bytes) = (announced.size, Vec::new());
                    while left > 0 {
                        let Some(piece) = process.read_piece(&mut left).await else { break 'reports };
                        bytes.extend(piece);
                    }
                    *part = Some(bytes);
                    process.send(&Signal::Stored).await;
                }
            }
        }
        Ok(Err(process.cause_of_death().await))
    }
}
