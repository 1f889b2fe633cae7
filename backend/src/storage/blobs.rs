//! Reading, keeping and erasing blobs, a piece at a time.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use futures_util::{Stream, stream};
use tokio::sync::oneshot;

use super::content::Hold;
use super::sql::query;
use super::{Content, Error, PIECE_BYTES, Result, Storage};

/// The pieces that are written or erased in one step.
pub(super) const STEP: usize = 4;
/// How long a blob outlives the process that was holding it.
pub(super) const HOLD_MILLISECONDS: i64 = 30_000;
const RENEWAL: Duration = Duration::from_secs(5);

impl Storage {
    pub fn stream(&self, content: Content) -> impl Stream<Item = Result<Bytes>> + Send + use<> {
        stream::try_unfold(
            (self.clone(), content, 0),
            async |(storage, content, position): (_, Content, u64)| {
                let piece = match &content.blob {
                    None if position == 0 => content.bytes.clone(),
                    Some(blob) if position * (PIECE_BYTES as u64) < content.size => {
                        let _turn = storage.0.throttle.to_read(content.size).await;
                        storage.piece(blob, position).await?
                    }
                    _ => return Ok(None),
                };
                Ok(Some((piece, (storage, content, position + 1))))
            },
        )
    }

    async fn piece(&self, blob: &str, position: u64) -> Result<Bytes> {
        let select = query("SELECT bytes FROM pieces WHERE blob = $1 AND position = $2");
        let piece: Option<(Vec<u8>,)> = self.read_one(select.bind(blob).bind(position as i64)).await?;
        piece.map(|(bytes,)| bytes.into()).ok_or(Error::Erased)
    }

    /// False if it is too late.
    pub(super) async fn keep_for_now(&self, blob: &str) -> Result<bool> {
        let update = query(
            "UPDATE blobs SET held_until = (SELECT now FROM clock) + $2 WHERE id = $1 AND held_until >= 0",
        );
        self.write(update.bind(blob).bind(HOLD_MILLISECONDS)).await
    }

    /// If this is sure to be the only hold, the blob need not outlive it.
    pub(super) fn hold(&self, blob: &str, is_only: bool) -> Arc<Hold> {
        let ((hold, mut dropped), storage, blob) = (oneshot::channel(), self.clone(), blob.to_owned());
        tokio::spawn(async move {
            while tokio::time::timeout(RENEWAL, &mut dropped).await.is_err() {
                drop(storage.keep_for_now(&blob).await);
            }
            let release = query("UPDATE blobs SET held_until = 0 WHERE id = $1 AND held_until > 0");
            if is_only && storage.write(release.bind(&blob)).await.unwrap_or(false) {
                storage.0.litter.notify_one();
            }
        });
        Arc::new(hold)
    }

    pub(super) async fn erase_unused_blobs(&self) -> Result<()> {
        let condemn = query(
            "UPDATE blobs SET held_until = -1 WHERE held_until < (SELECT now FROM clock)
                 AND NOT EXISTS (SELECT 1 FROM shares WHERE blob = blobs.id)
                 AND NOT EXISTS (SELECT 1 FROM job_parts WHERE blob = blobs.id) RETURNING id",
        );
        for (blob,) in self.write_returning::<(String,)>(condemn).await? {
            self.erase(&blob).await?;
        }
        Ok(())
    }

    /// Leaves no trace of rows that were just deleted, given their blobs. Failing that, [`tend`](Self::tend) will.
    pub(super) async fn erase_at_once(&self, blobs: &[(Option<String>,)]) {
        for blob in blobs.iter().filter_map(|(blob,)| blob.as_ref()) {
            drop(self.erase(blob).await);
        }
        self.0.disk.scrub().await;
        if self.is_disk_full() {
            self.look_for_room().await;
        }
    }

    async fn erase(&self, blob: &str) -> Result<()> {
        // On a full disk, the log must stay within the reserve.
        let pieces = if self.is_disk_full() { 1 } else { STEP };
        let step = || {
            let delete = query(
                "DELETE FROM pieces WHERE blob = $1 AND position > (SELECT MAX(position) FROM pieces WHERE blob = $1) - $2
                 RETURNING position",
            );
            delete.bind(blob).bind(pieces as i64)
        };
        for erased in (0..).step_by(pieces * PIECE_BYTES) {
            let _turn = self.0.throttle.to_write(erased, pieces * PIECE_BYTES).await;
            if self.delete::<(i64,)>(step).await?.is_empty() {
                break;
            }
            self.0.disk.keep_log_short(2 * pieces * PIECE_BYTES).await;
        }
        self.write(query("DELETE FROM blobs WHERE id = $1").bind(blob)).await.map(drop)
    }
}
