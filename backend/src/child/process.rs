//! The parent's end of a child process.

use std::error::Error;
use std::io;
use std::pin::pin;
use std::process::{ExitStatus, Stdio};

use futures_util::TryStreamExt;
use serde::Serialize;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, Lines};
use tokio::process::{Child, ChildStdin, ChildStdout, Command};

use super::protocol::{Limits, Order, Report, Task};
use crate::storage::{Content, PIECE_BYTES, Storage};

/// Killed when dropped.
pub struct Process {
    child: Child,
    input: ChildStdin,
    output: Lines<BufReader<ChildStdout>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Death {
    OutOfMemory,
    OutOfTime,
    /// It was killed from outside, or has a fault.
    Crash,
}

impl Process {
    pub async fn start(
        task: Task,
        limits: Limits,
        parts: Vec<(String, Content)>,
        storage: &Storage,
    ) -> Result<Self, Box<dyn Error + Send + Sync>> {
        let mut process = tokio::task::spawn_blocking(Self::spawn).await??;
        let sizes = parts.iter().map(|(name, content)| (name.clone(), content.size)).collect();
        process.send(&Order { task, limits, parts: sizes }).await;
        for (_, content) in parts {
            let mut pieces = pin!(storage.stream(content));
            while let Some(piece) = pieces.try_next().await? {
                if process.input.write_all(&piece).await.is_err() {
                    return Ok(process);
                }
            }
        }
        Ok(process)
    }

    fn spawn() -> io::Result<Self> {
        // On Linux this is the running version, even after an upgrade has replaced its file.
        let program =
            if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { std::env::current_exe()? };
        let mut command = Command::new(program);
        command
            .arg("job")
            // Else the allocator maps a gigabyte at once, which the limit on memory would count as used.
            .env("MIMALLOC_ARENA_EAGER_COMMIT", "0")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .kill_on_drop(true);
        // Out of reach of a Ctrl-C meant for the server.
        #[cfg(unix)]
        command.process_group(0);
        let mut child = command.spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (input, output) = pipes.ok_or_else(|| io::Error::other("the job has no pipes"))?;
        Ok(Self { child, input, output: BufReader::new(output).lines() })
    }

    /// If the child has died, [`next`](Self::next) tells.
    pub async fn send(&mut self, message: &impl Serialize) {
        let line = serde_json::to_string(message).unwrap_or_default() + "\n";
        drop(self.input.write_all(line.as_bytes()).await);
    }

    /// `None` if the child died. Safe to cancel.
    pub async fn next(&mut self) -> Option<Report> {
        serde_json::from_str(&self.output.next_line().await.ok()??).ok()
    }

    /// The next piece of a part of which so many bytes are `left`, or `None` if the child died.
    pub async fn read_piece(&mut self, left: &mut u64) -> Option<Vec<u8>> {
        let mut piece = vec![0; (*left).min(PIECE_BYTES as u64) as usize];
        *left -= piece.len() as u64;
        self.output.get_mut().read_exact(&mut piece).await.ok().map(|_| piece)
    }

    pub async fn cause_of_death(mut self) -> Death {
        let mut last_words = String::new();
        drop(self.child.start_kill());
        if let Some(errors) = self.child.stderr.take() {
            drop(errors.take(4096).read_to_string(&mut last_words).await);
        }
        let status = self.child.wait().await.ok();
        // A thread's stack counts as memory too.
        if last_words.contains("memory") || last_words.contains("failed to spawn thread") {
            return Death::OutOfMemory;
        }
        if status.is_some_and(used_up_its_time) {
            return Death::OutOfTime;
        }
        tracing::error!(last_words, status = status.map(|status| status.to_string()), "a child process died");
        Death::Crash
    }
}

fn used_up_its_time(_status: ExitStatus) -> bool {
    #[cfg(unix)]
    return std::os::unix::process::ExitStatusExt::signal(&_status)
        == Some(rustix::process::Signal::XCPU.as_raw());
    #[cfg(not(unix))]
    false
}
