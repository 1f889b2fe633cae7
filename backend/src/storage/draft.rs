//! Bytes on their way into the storage. However many they are, few are in memory at once.

use std::sync::Arc;

use super::blobs::{HOLD_MILLISECONDS, STEP};
use super::change::Change;
use super::content::Hold;
use super::{Content, Error, PIECE_BYTES, Result, Storage};
use crate::secret::unguessable;

/// What it has stored is erased, unless its [`Content`] is given a row.
pub struct Draft {
    storage: Storage,
    blob: String,
    hold: Option<Arc<Hold>>,
    unwritten: Vec<u8>,
    written: usize,
    /// Whether it only takes the place of bytes that are stored already.
    pub(super) is_moving: bool,
}

impl Storage {
    pub fn draft(&self) -> Draft {
        let (hold, unwritten, written, is_moving) = Default::default();
        Draft { storage: self.clone(), blob: unguessable(), hold, unwritten, written, is_moving }
    }
}

impl Draft {
    /// After an error the bytes are still kept, so appending nothing tries again.
    pub async fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.unwritten.extend(bytes);
        while self.unwritten.len() >= STEP * PIECE_BYTES {
            self.write(STEP * PIECE_BYTES).await?;
        }
        Ok(())
    }

    /// It may be tried again after an error.
    pub async fn finish(&mut self) -> Result<Content> {
        if self.written == 0 && self.unwritten.len() <= PIECE_BYTES {
            return Ok(std::mem::take(&mut self.unwritten).into());
        }
        self.write(self.unwritten.len()).await?;
        self.unwritten = Vec::new();
        let stored = (self.written as i64, Vec::new(), Some(self.blob.clone()));
        Ok(Content { _hold: self.hold.clone(), ..stored.into() })
    }

    /// Writing the same pieces twice does no harm, since an error can hide a commit.
    async fn write(&mut self, bytes: usize) -> Result<()> {
        let (storage, blob) = (&self.storage, &self.blob);
        let _turn = storage.0.courtesy.to_write(self.written, bytes).await;
        self.hold.get_or_insert_with(|| storage.hold(blob, true));
        let mut change = Change::default();
        if self.written == 0 {
            let insert = sqlx::query(
                "INSERT INTO blobs (id, size, held_until) SELECT $1, 0, now + $2 FROM clock WHERE TRUE ON CONFLICT DO NOTHING",
            );
            change = change.then(insert.bind(blob).bind(HOLD_MILLISECONDS));
        }
        let grow = sqlx::query("UPDATE blobs SET size = $2 WHERE id = $1 AND held_until >= 0");
        change = change.unless(grow.bind(blob).bind((self.written + bytes) as i64), Error::Erased);
        if !self.is_moving {
            change = change.within_quota();
        }
        for (piece, position) in self.unwritten[..bytes].chunks(PIECE_BYTES).zip(self.written / PIECE_BYTES..)
        {
            let insert = sqlx::query(
                "INSERT INTO pieces (blob, position, bytes) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
            );
            change = change.then(insert.bind(blob).bind(position as i64).bind(piece));
        }
        storage.add(change, bytes).await?;
        self.unwritten.drain(..bytes);
        self.written += bytes;
        Ok(())
    }
}
