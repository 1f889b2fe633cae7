//! Moving a large blob keeps a core busy at the server's own priority. So it gives way to small work.

use std::time::Duration;

use tokio::sync::{Mutex, MutexGuard, watch};

use super::PIECE_BYTES;

/// So much of any blob is moved without giving way. Small work reads no more, or it would wait for itself.
pub const SMALL_BYTES: u64 = 4 << 20;
/// The longest wait for each piece. So about 12 MB a second move in each direction, whatever else goes on.
const GIVING_WAY: Duration = Duration::from_millis(20);

#[derive(Default)]
pub(super) struct BlobThrottle {
    /// It has a receiver for each piece of small work that is under way.
    small_work: watch::Sender<()>,
    reading: Mutex<()>,
    writing: Mutex<()>,
    /// Blobs are written and erased one step at a time, so that a small write waits for one step at most.
    step: Mutex<()>,
}

impl BlobThrottle {
    pub fn right_of_way(&self) -> impl Send + use<> {
        self.small_work.subscribe()
    }

    /// The turn to read a piece of a blob of this size.
    pub async fn to_read(&self, size: u64) -> impl Send {
        self.give_way(&self.reading, size, PIECE_BYTES).await
    }

    /// The turn to write or erase so many bytes, after so many others.
    pub async fn to_write(&self, done: usize, bytes: usize) -> impl Send {
        (self.give_way(&self.writing, done as u64, bytes).await, self.step.lock().await)
    }

    async fn give_way<'a>(&self, line: &'a Mutex<()>, size: u64, bytes: usize) -> Option<MutexGuard<'a, ()>> {
        if size <= SMALL_BYTES {
            return None;
        }
        let turn = line.lock().await;
        drop(tokio::time::timeout(GIVING_WAY * (bytes / PIECE_BYTES) as u32, self.small_work.closed()).await);
        Some(turn)
    }
}
