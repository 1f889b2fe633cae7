//! Stored bytes of any size. A few lie in their row, and more in a blob of pieces.

use std::sync::Arc;

use bytes::Bytes;
use tokio::sync::oneshot;

use super::Error;
use super::change::Change;
use super::sql::{Query, query};

/// Also the most that lies in a row.
pub const PIECE_BYTES: usize = 256 << 10;

#[derive(Clone)]
pub struct Content {
    pub size: u64,
    /// Empty if there is a blob.
    pub(super) bytes: Bytes,
    pub(super) blob: Option<String>,
    pub(super) _hold: Option<Arc<Hold>>,
}

/// Keeps a blob that nothing else refers to, until it is dropped.
pub(super) type Hold = oneshot::Sender<()>;

/// A row's size, bytes and blob.
pub(super) type Stored = (i64, Vec<u8>, Option<String>);

impl From<Stored> for Content {
    fn from((size, bytes, blob): Stored) -> Self {
        Self { size: size as u64, bytes: bytes.into(), blob, _hold: None }
    }
}

impl From<Vec<u8>> for Content {
    fn from(bytes: Vec<u8>) -> Self {
        (bytes.len() as i64, bytes, None).into()
    }
}

impl Content {
    /// Binds its size, bytes and blob.
    pub(super) fn bound_to(&self, query: Query) -> Query {
        query.bind(self.size as i64).bind(self.bytes.to_vec()).bind(self.blob.as_deref())
    }

    /// The start of the change that gives it a row, which keeps its blob from then on.
    pub(super) fn adoption(&self) -> Change {
        // With a second to spare, no one can be deciding to erase it.
        let update = query(
            "UPDATE blobs SET held_until = 0 WHERE id = $1 AND held_until > (SELECT now FROM clock) + 1000",
        );
        match &self.blob {
            Some(blob) => Change::default().unless(update.bind(blob), Error::Erased),
            None => Change::default(),
        }
    }
}
