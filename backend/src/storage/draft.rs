//! Bytes on their way into the storage. However many they are, few are in memory at once.

use std::sync::Arc;

use super::blobs::{HOLD_MILLISECONDS, STEP};
use super::change::Change;
use super::content::Hold;
use super::sql::query;
use super::{Allowance, Content, Error, PIECE_BYTES, Result, Storage};
use crate::secret::unguessable;

/// What it has stored is erased, unless its [`Content`] is given a row.
pub struct Draft {
    storage: Storage,
    blob: String,
    hold: Option<Arc<Hold>>,
    unwritten: Vec<u8>,
    written: usize,
    /// `None` if it only takes the place of bytes that are stored already.
    allowance: Option<Allowance>,
}

impl Storage {
    pub fn draft(&self, allowance: &Allowance) -> Draft {
        Draft { allowance: Some(allowance.clone()), ..self.draft_for_moving() }
    }

    pub(super) fn draft_for_moving(&self) -> Draft {
        let (hold, unwritten, written, allowance) = Default::default();
        Draft { storage: self.clone(), blob: unguessable(), hold, unwritten, written, allowance }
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
        let _turn = storage.0.throttle.to_write(self.written, bytes).await;
        self.hold.get_or_insert_with(|| storage.hold(blob, true));
        let mut change = Change::default();
        if self.written == 0 {
            let insert = query(
                "INSERT INTO blobs (id, size, held_until, sender) SELECT $1, 0, now + $2, $3 FROM clock WHERE TRUE ON CONFLICT DO NOTHING",
            );
            let sender = self.allowance.as_ref().map_or("", |allowance| &allowance.sender);
            change = change.then(insert.bind(blob).bind(HOLD_MILLISECONDS).bind(sender));
        }
        let grow = query("UPDATE blobs SET size = $2 WHERE id = $1 AND held_until >= 0");
        change = change.unless(grow.bind(blob).bind((self.written + bytes) as i64), Error::Erased);
        if let Some(allowance) = &self.allowance {
            change = change.within_quota(allowance);
        }
        for (piece, position) in self.unwritten[..bytes].chunks(PIECE_BYTES).zip(self.written / PIECE_BYTES..)
        {
            let insert = query(
                "INSERT INTO pieces (blob, position, bytes) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
            );
            change = change.then(insert.bind(blob).bind(position as i64).bind(piece.to_vec()));
        }
        storage.add(change, bytes).await?;
        self.unwritten.drain(..bytes);
        self.written += bytes;
        Ok(())
    }
}
