//! The data folder of a server on SQLite. Its files are for their owner's eyes only.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use sqlx::sqlite::{SqliteAutoVacuum, SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions};
use sqlx::{ConnectOptions, Connection, SqlitePool};

use super::{Access, Error, Result};

/// How long a write waits for others, those of another process included.
pub(super) const PATIENCE: Duration = Duration::from_secs(60);
/// Emptying the write-ahead log holds up writers, so it soon gives up on a reader such as a backup.
const JANITORS_PATIENCE: Duration = Duration::from_millis(100);
/// SQLite needs room even to delete. This much is kept in a file, and given up for that when the disk is full.
const RESERVE_BYTES: u64 = 8 << 20;
/// With less free space than this, the disk counts as full.
const LEAST_FREE_BYTES: u64 = 512 << 10;
const RESTORING: &str = "a backup is being restored into it";

#[derive(Clone)]
pub struct Folder(PathBuf);

impl Folder {
    pub fn new(path: PathBuf) -> Self {
        Self(path)
    }

    pub fn database(&self) -> PathBuf {
        self.0.join("boolweave.sqlite")
    }

    /// The database's own files, which nothing may be written over.
    pub fn files(&self) -> [PathBuf; 3] {
        with_companions(&self.database())
    }

    /// Up to schema 2, a second database held the ids of the jobs that were waiting.
    pub(super) fn remove_old_queue(&self) {
        with_companions(&self.0.join("queue.sqlite")).iter().for_each(|file| drop(fs::remove_file(file)));
    }

    pub(super) fn path(&self) -> &Path {
        &self.0
    }

    /// Makes a database's file if there is none, and closes it and its companions to other users.
    pub(super) fn prepare(database: &Path) -> Result<SqliteConnectOptions> {
        // SQLite gives new companions the mode of the file. Closing a file drops this process's locks on it,
        // so this must come before any connection.
        create_private(database).map_err(|error| Error::at(database, error))?;
        #[cfg(unix)]
        for file in with_companions(database).iter().filter(|file| file.exists()) {
            use std::os::unix::fs::PermissionsExt;
            if let Err(error) = fs::set_permissions(file, fs::Permissions::from_mode(0o600)) {
                tracing::warn!(file = %file.display(), %error, "other users may be able to read this file");
            }
        }
        Ok(options_for(database)?.pragma("secure_delete", "ON").pragma("journal_size_limit", "8000000"))
    }

    /// Pools for reading, for writing and for emptying the log, and a lock that keeps a restore away.
    pub(super) async fn connect(&self, access: Access) -> Result<([SqlitePool; 3], Option<File>)> {
        let (options, lock) = match access {
            Access::Read => self.for_reading().await?,
            Access::Write => self.for_writing().await?,
        };
        // SQLite's default of syncing every commit stays: what is acknowledged is on disk.
        let pool = |(connections, patience)| {
            let pool = SqlitePoolOptions::new().max_connections(connections).acquire_timeout(PATIENCE);
            pool.test_before_acquire(false).connect_with(options.clone().busy_timeout(patience))
        };
        let [readers, writers, janitor] = [(8, PATIENCE), (1, PATIENCE), (1, JANITORS_PATIENCE)].map(pool);
        let pools = async { Ok([readers.await?, writers.await?, janitor.await?]) };
        Ok((pools.await.map_err(|error: sqlx::Error| Error::at(&self.database(), error))?, lock))
    }

    async fn for_writing(&self) -> Result<(SqliteConnectOptions, Option<File>)> {
        let lock = self.lock(File::try_lock_shared, RESTORING)?;
        if !self.has_room() {
            self.give_up_reserve();
        }
        let (file, options) = (self.database(), Self::prepare(&self.database())?);
        // The write-ahead log and the vacuuming are properties of the file; later connections inherit them.
        let mut first = options.clone().journal_mode(SqliteJournalMode::Wal);
        if file.metadata().is_ok_and(|file| file.len() == 0) {
            first = first.auto_vacuum(SqliteAutoVacuum::Full);
        }
        async { first.connect().await?.close().await }.await.map_err(|error| Error::at(&file, error))?;
        Ok((options, Some(lock)))
    }

    async fn for_reading(&self) -> Result<(SqliteConnectOptions, Option<File>)> {
        let lock = File::open(self.0.join("lock")).ok();
        if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock_shared) {
            return Err(Error::at(&self.0, RESTORING));
        }
        let options = options_for(&self.database())?.read_only(true);
        // Even a reader makes a log. Where there is none and it cannot, as in a snapshot, the file is at rest.
        let trial =
            async { sqlx::query("PRAGMA schema_version").execute(&mut options.connect().await?).await };
        let is_at_rest = trial.await.is_err() && !self.files()[1].exists();
        Ok((options.immutable(is_at_rest), lock))
    }

    /// Makes the folder if there is none. The lock lasts as long as the file that is returned.
    pub(super) fn lock(
        &self,
        take: fn(&File) -> std::result::Result<(), TryLockError>,
        otherwise: &str,
    ) -> Result<File> {
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(&self.0).map_err(|error| Error::at(&self.0, error))?;
        let path = self.0.join("lock");
        let file = create_private(&path)
            .map_err(|error| Error::at(&self.0, format!("cannot be written: {error}")))?;
        match take(&file) {
            Err(TryLockError::WouldBlock) => Err(Error::at(&self.0, otherwise)),
            // Some network file systems have no locks.
            _ => Ok(file),
        }
    }

    pub(super) fn has_room(&self) -> bool {
        self.space().is_none_or(|(free, _)| free >= LEAST_FREE_BYTES)
    }

    /// Takes as much of it as there is room for. Returns whether that was all, with room left.
    pub(super) fn keep_reserve(&self) -> bool {
        let (path, (free, size)) =
            (self.0.join("reserve"), self.space().unwrap_or((u64::MAX, RESERVE_BYTES)));
        let lacking = size.saturating_sub(path.metadata().map_or(0, |file| file.len()));
        let grow = || {
            let mut file = create_private(&path)?;
            file.seek(SeekFrom::End(0))?;
            file.write_all(&vec![0; lacking.min(free.saturating_sub(LEAST_FREE_BYTES / 4)) as usize])
        };
        (lacking == 0 || grow().is_ok()) && self.has_room()
    }

    pub(super) fn give_up_reserve(&self) {
        drop(fs::remove_file(self.0.join("reserve")));
    }

    /// The free bytes, and the reserve that suits a disk of this size.
    #[cfg(unix)]
    fn space(&self) -> Option<(u64, u64)> {
        use rustix::process::{Resource, getrlimit};
        let disk = rustix::fs::statvfs(&self.0).ok().filter(|disk| disk.f_blocks > 0)?;
        let largest_file = getrlimit(Resource::Fsize).current.unwrap_or(u64::MAX);
        let [free, total] = [disk.f_bavail, disk.f_blocks].map(|blocks| blocks.saturating_mul(disk.f_frsize));
        Some((free, RESERVE_BYTES.min(total / 6).min(largest_file)))
    }

    #[cfg(not(unix))]
    fn space(&self) -> Option<(u64, u64)> {
        None
    }
}

/// The whole path, since SQLite gives a meaning to names such as `:memory:`.
fn options_for(database: &Path) -> Result<SqliteConnectOptions> {
    let file = database.canonicalize().map_err(|error| Error::at(database, error))?;
    Ok(SqliteConnectOptions::new().filename(file))
}

/// A database's file, its write-ahead log, and the log's index.
pub(super) fn with_companions(database: &Path) -> [PathBuf; 3] {
    ["", "-wal", "-shm"].map(|ending| {
        let mut name = database.as_os_str().to_owned();
        name.push(ending);
        name.into()
    })
}

/// Opens a file for writing, and keeps what it holds.
fn create_private(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.read(true).write(true).create(true).truncate(false).open(path)
}
