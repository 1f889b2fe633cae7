//! The worker's end of a child process.

use std::io;
use std::process::Stdio;

use serde::Serialize;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, Lines};
use tokio::process::{Child, ChildStdin, ChildStdout, Command};

use super::protocol::{Order, Report};

/// Killed when dropped.
pub(super) struct Process {
    child: Child,
    input: ChildStdin,
    output: Lines<BufReader<ChildStdout>>,
    memory_bytes: u64,
}

impl Process {
    pub async fn start(order: &Order, upload: &[u8]) -> io::Result<Self> {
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
        let (input, output) = child
            .stdin
            .take()
            .zip(child.stdout.take())
            .ok_or_else(|| io::Error::other("the job has no pipes"))?;
        let mut process =
            Self { child, input, output: BufReader::new(output).lines(), memory_bytes: order.memory_bytes };
        process.send(order).await;
        drop(process.input.write_all(upload).await);
        Ok(process)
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

    /// Why it died, for the job's owner.
    pub async fn cause_of_death(mut self) -> String {
        let mut last_words = String::new();
        drop(self.child.start_kill());
        if let Some(errors) = self.child.stderr.take() {
            drop(errors.take(4096).read_to_string(&mut last_words).await);
        }
        if last_words.contains("memory") {
            return format!(
                "the job needs more than this server's limit of {} MB of memory",
                self.memory_bytes >> 20
            );
        }
        tracing::error!(last_words, "a job's process died");
        "the job's process ended unexpectedly".into()
    }
}
