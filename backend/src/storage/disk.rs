//! What the database does not see to itself: a full disk, and deleted data in SQLite's log.

use std::fs::File;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::SystemTime;

use sqlx::SqlitePool;

use super::{Error, Folder, PIECE_BYTES, Result};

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
    janitor: SqlitePool,
    /// An operator who only reads may not be allowed to make it.
    lock: Option<File>,
}

impl Disk {
    pub fn local(folder: Folder, janitor: SqlitePool, lock: Option<File>) -> Self {
        Self { local: Some(Local { folder, janitor, lock }), ..Self::default() }
    }

    /// A process that was killed may have left deleted data in the log.
    pub fn suspect_remains(&self) {
        self.has_remains.store(true, Relaxed);
    }

    /// Gives the lock's file a new time, which other processes can see, and which takes no room.
    pub fn touch(&self) {
        self.lock().into_iter().for_each(|lock| drop(lock.set_modified(SystemTime::now())));
    }

    pub fn touched(&self) -> Option<SystemTime> {
        self.lock()?.metadata().and_then(|lock| lock.modified()).ok()
    }

    fn lock(&self) -> Option<&File> {
        self.local.as_ref()?.lock.as_ref()
    }

    pub fn folder(&self) -> Option<&Folder> {
        self.local.as_ref().map(|local| &local.folder)
    }

    pub fn note(&self, error: &Error) {
        if matches!(error, Error::DiskFull) && !self.is_full.swap(true, Relaxed) {
            tracing::error!("the disk is full");
        }
    }

    pub fn is_full(&self) -> bool {
        if self.folder().is_some_and(|folder| !folder.has_room()) {
            self.note(&Error::DiskFull);
        }
        self.is_full.load(Relaxed)
    }

    /// Takes additions again if the reserve is back and the `trial` write succeeds.
    pub async fn look_for_room(&self, trial: impl Future<Output = Result<()>>) {
        let was_full = self.is_full();
        let is_stuck = was_full && self.empty_log().await.is_err();
        if !self.folder().is_none_or(Folder::keep_reserve) {
            self.note(&Error::DiskFull);
        } else if was_full && !is_stuck && trial.await.is_ok() {
            self.is_full.store(false, Relaxed);
            tracing::info!("the disk has room again");
        }
    }

    /// Runs a deletion that returns its rows.
    pub async fn delete<T, F: Future<Output = Result<Vec<T>>>>(
        &self,
        deletion: impl Fn() -> F,
    ) -> Result<Vec<T>> {
        let rows = self.with_reserve(deletion).await?;
        self.has_remains.fetch_or(!rows.is_empty(), Relaxed);
        Ok(rows)
    }

    /// SQLite overwrites what is deleted, but its log keeps the pages as they were until it is emptied.
    pub async fn scrub(&self) {
        if self.has_remains.swap(false, Relaxed) && !self.empty_log().await.unwrap_or(false) {
            self.has_remains.store(true, Relaxed);
        }
    }

    /// SQLite would let the log grow in silence once its file cannot, and leave no room to delete in.
    pub async fn keep_log_short(&self, written: usize) {
        if self.logged.fetch_add(written, Relaxed) + written > PIECE_BYTES {
            self.logged.store(0, Relaxed);
            drop(self.copy_log().await);
        }
    }

    pub async fn copy_log(&self) -> Result<bool> {
        self.checkpoint("PRAGMA wal_checkpoint(PASSIVE)").await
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
