//! What the database does not see to itself: a full disk, and deleted data in SQLite's log.

use std::fs::File;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;

use sqlx::any::AnyRow;
use sqlx::{AnyPool, FromRow};

use super::queries::{Change, Query};
use super::{Error, Folder, PIECE_BYTES, Result, Storage};

const PROBE_BYTES: usize = 64 << 10;
/// A database that takes longer to answer is as good as down.
const HEALTHY: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Disk {
    local: Option<Local>,
    /// While it is, nothing is added, so that the little room there is serves for deleting.
    is_full: AtomicBool,
    /// Whether the log may hold data that has been deleted.
    has_remains: AtomicBool,
    /// The bytes written since the log was last copied into the database's file.
    logged: AtomicUsize,
}

struct Local {
    folder: Folder,
    janitor: AnyPool,
    _lock: File,
}

impl Disk {
    pub fn local(folder: Folder, janitor: AnyPool, _lock: File) -> Self {
        // A process that was killed may have left some.
        Self { local: Some(Local { folder, janitor, _lock }), has_remains: true.into(), ..Self::default() }
    }

    pub fn folder(&self) -> Option<&Folder> {
        self.local.as_ref().map(|local| &local.folder)
    }

    pub fn note(&self, error: &Error) {
        if matches!(error, Error::DiskFull) && !self.is_full.swap(true, Relaxed) {
            tracing::error!("the disk is full");
        }
    }

    /// Tries a step that frees room, and if the disk is too full for it, again with the reserve. That is
    /// kept until then, since whatever filled the disk would take it too.
    async fn with_reserve<T, F: Future<Output = Result<T>>>(&self, step: impl Fn() -> F) -> Result<T> {
        match step().await {
            Err(Error::DiskFull) => self.folder().into_iter().for_each(Folder::give_up_reserve),
            outcome => return outcome,
        }
        step().await
    }

    async fn empty_log(&self) -> Result<bool> {
        self.with_reserve(|| self.checkpoint("PRAGMA wal_checkpoint(TRUNCATE)")).await
    }

    /// Returns whether all of the log was copied.
    async fn checkpoint(&self, pragma: &'static str) -> Result<bool> {
        let Some(Local { janitor, .. }) = &self.local else { return Ok(true) };
        let outcome = sqlx::query_scalar(pragma).fetch_one(janitor).await.map_err(Error::from);
        outcome.map(|busy: i64| busy == 0).inspect_err(|error| self.note(error))
    }

    pub async fn close(&self) {
        if let Some(local) = &self.local {
            local.janitor.close().await;
        }
    }
}

impl Storage {
    pub async fn check_health(&self) -> Result<()> {
        let asking =
            tokio::time::timeout(HEALTHY, self.read::<(i64,)>(sqlx::query("SELECT bytes FROM quota")));
        asking.await.map_err(|_| Error::Unreachable)??;
        if self.is_disk_full() { Err(Error::DiskFull) } else { Ok(()) }
    }

    pub fn is_disk_full(&self) -> bool {
        let disk = &self.0.disk;
        if disk.folder().is_some_and(|folder| !folder.has_room()) {
            disk.note(&Error::DiskFull);
        }
        disk.is_full.load(Relaxed)
    }

    /// Applies a change that adds about so many bytes.
    pub(super) async fn add(&self, change: Change, bytes: usize) -> Result<()> {
        if self.is_disk_full() {
            return Err(Error::DiskFull);
        }
        self.apply(change).await?;
        self.keep_log_short(bytes).await;
        Ok(())
    }

    /// SQLite would let the log grow in silence once its file cannot, and leave no room to delete in.
    pub(super) async fn keep_log_short(&self, written: usize) {
        let disk = &self.0.disk;
        if disk.logged.fetch_add(written, Relaxed) + written > PIECE_BYTES {
            disk.logged.store(0, Relaxed);
            drop(disk.checkpoint("PRAGMA wal_checkpoint(PASSIVE)").await);
        }
    }

    /// Runs a deletion that returns its rows.
    pub(super) async fn delete<T: for<'r> FromRow<'r, AnyRow>>(
        &self,
        query: impl Fn() -> Query,
    ) -> Result<Vec<T>> {
        let rows: Vec<T> = self.0.disk.with_reserve(|| self.write_returning(query())).await?;
        self.0.disk.has_remains.fetch_or(!rows.is_empty(), Relaxed);
        Ok(rows)
    }

    /// SQLite overwrites what is deleted, but its log keeps the pages as they were until it is emptied.
    pub(super) async fn scrub(&self) {
        let disk = &self.0.disk;
        if disk.has_remains.swap(false, Relaxed) && !disk.empty_log().await.unwrap_or(false) {
            disk.has_remains.store(true, Relaxed);
        }
    }

    /// Takes additions again if the reserve is back and a trial write succeeds.
    pub(super) async fn look_for_room(&self) {
        let (disk, was_full) = (&self.0.disk, self.is_disk_full());
        let is_stuck = was_full && disk.empty_log().await.is_err();
        if !disk.folder().is_none_or(Folder::keep_reserve) {
            disk.note(&Error::DiskFull);
        } else if was_full && !is_stuck && self.probe().await.is_ok() {
            disk.is_full.store(false, Relaxed);
            tracing::info!("the disk has room again");
        }
    }

    async fn probe(&self) -> Result<()> {
        // PostgreSQL would compress anything but noise.
        let mut noise = vec![0u8; PROBE_BYTES];
        _ = getrandom::fill(&mut noise);
        self.write(sqlx::query("UPDATE quota SET probe = $1").bind(noise)).await?;
        let copied = self.0.disk.checkpoint("PRAGMA wal_checkpoint(PASSIVE)").await;
        self.write(sqlx::query("UPDATE quota SET probe = NULL")).await.and(copied).map(drop)
    }
}
