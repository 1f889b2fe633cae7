//! Shares and jobs, in SQLite or PostgreSQL. Every query is written once, for both.

mod jobs;
mod shares;

use std::path::{Path, PathBuf};

pub use jobs::{JobRow, Lease, RESULT, UPLOAD};
pub use shares::Preview;
use sqlx::any::AnyPoolOptions;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode};
use sqlx::{AnyPool, ConnectOptions, Connection};

/// Where the data lives.
#[derive(Clone)]
pub enum Location {
    Folder(PathBuf),
    Postgres(secrecy::SecretString),
}

#[derive(Clone)]
pub struct Storage {
    pool: AnyPool,
    /// The bytes that shares and jobs may take together.
    capacity: i64,
}

impl Storage {
    /// Connects, and brings the schema up to date.
    pub async fn open(location: &Location, capacity: u64) -> sqlx::Result<Self> {
        sqlx::any::install_default_drivers();
        let options = AnyPoolOptions::new().max_connections(8);
        let pool = match location {
            Location::Folder(folder) => {
                std::fs::create_dir_all(folder)?;
                let sqlite = sqlite_options(&std::path::absolute(folder)?.join("boolweave.sqlite"));
                // The write-ahead log is a property of the file; later connections inherit it.
                sqlite.connect().await?.close().await?;
                let pool = options.connect(&format!("sqlite://{}", sqlite.to_url_lossy().path())).await?;
                sqlx::migrate!("migrations/sqlite").run(&pool).await?;
                pool
            }
            Location::Postgres(url) => {
                let pool = options.connect(secrecy::ExposeSecret::expose_secret(url)).await?;
                sqlx::migrate!("migrations/postgres").run(&pool).await?;
                pool
            }
        };
        Ok(Self { pool, capacity: capacity.try_into().unwrap_or(i64::MAX) })
    }

    pub async fn is_reachable(&self) -> bool {
        sqlx::query("SELECT 1").execute(&self.pool).await.is_ok()
    }

    pub async fn close(&self) {
        self.pool.close().await;
    }
}

/// SQLite's default of syncing every commit stays: what is acknowledged is on disk.
pub fn sqlite_options(file: &Path) -> SqliteConnectOptions {
    SqliteConnectOptions::new().filename(file).create_if_missing(true).journal_mode(SqliteJournalMode::Wal)
}

/// Whether an error means that the disk has no room.
pub fn is_disk_full(error: &sqlx::Error) -> bool {
    // SQLite's SQLITE_FULL, IOERR_WRITE and IOERR_SHMSIZE, and PostgreSQL's disk_full.
    error
        .as_database_error()
        .and_then(|error| error.code())
        .is_some_and(|code| ["13", "778", "4874", "53100"].contains(&&*code))
}
