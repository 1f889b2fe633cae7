//! Shares and jobs, in SQLite or PostgreSQL. Every query is written once, for both.

mod backup;
mod batches;
mod blobs;
mod census;
mod change;
mod content;
mod courtesy;
mod disk;
mod draft;
mod error;
mod folder;
mod jobs;
mod lease;
mod queries;
mod room;
mod shares;
mod upgrade;

use std::sync::{Arc, Weak};
use std::time::Duration;

pub use backup::restore;
pub use batches::Batch;
pub use census::Census;
pub use content::{Content, PIECE_BYTES};
pub use courtesy::SMALL_BYTES;
pub use error::{Error, Result};
pub use folder::Folder;
pub use jobs::{JobRow, Lane, NewJob, RESULT, UPLOAD, Waiting};
pub use lease::{Claimant, Lease};
use secrecy::{ExposeSecret, SecretString};
pub use shares::Preview;
use sqlx::AnyPool;
use sqlx::any::AnyPoolOptions;
use tokio::sync::{Mutex, Notify};

/// How long a request waits for a connection to PostgreSQL before it is told that there is none.
pub const CONNECTING: Duration = Duration::from_secs(3);
/// The pause between two rounds of [`Storage::tend`].
const TENDING: Duration = Duration::from_secs(2);

/// Where the data lives.
#[derive(Clone)]
pub enum Location {
    Folder(Folder),
    Postgres(SecretString),
}

#[derive(Clone)]
pub struct Storage(Arc<Database>);

struct Database {
    readers: AnyPool,
    /// SQLite takes one writer at a time. With one connection they queue here, in order.
    writers: AnyPool,
    /// The longest that one query or change takes.
    patience: Duration,
    disk: disk::Disk,
    courtesy: courtesy::Courtesy,
    /// Rung when a blob may have lost its last use.
    litter: Notify,
    /// Those of the leases that this process holds.
    owners: Mutex<Vec<Weak<String>>>,
}

impl Storage {
    /// Connects, and brings the schema and the data up to date.
    pub async fn open(location: &Location) -> Result<Self> {
        let storage = Self::connect(location).await?;
        storage.upgrade().await?;
        Ok(storage)
    }

    async fn connect(location: &Location) -> Result<Self> {
        sqlx::any::install_default_drivers();
        let (readers, writers, patience, disk) = match location {
            Location::Folder(folder) => {
                let ([readers, writers, janitor], lock) = folder.connect().await?;
                (readers, writers, folder::PATIENCE, disk::Disk::local(folder.clone(), janitor, lock))
            }
            Location::Postgres(url) => {
                let options = AnyPoolOptions::new().max_connections(8).acquire_timeout(CONNECTING);
                let pool = options.connect(url.expose_secret()).await?;
                (pool.clone(), pool, 3 * CONNECTING, disk::Disk::default())
            }
        };
        let (courtesy, litter, owners) = Default::default();
        Ok(Self(Arc::new(Database { readers, writers, patience, disk, courtesy, litter, owners })))
    }

    /// Sets the bytes that shares and jobs may take together. It is stored, since workers must keep to it too.
    pub async fn set_quota(&self, bytes: u64) -> Result<()> {
        let update = sqlx::query("UPDATE quota SET bytes = $1 WHERE bytes <> $1");
        self.write(update.bind(i64::try_from(bytes).unwrap_or(i64::MAX))).await.map(drop)
    }

    /// Large blobs give way until this is dropped.
    pub fn right_of_way(&self) -> impl Send + use<> {
        self.0.courtesy.right_of_way()
    }

    /// Erases what is no longer used, and watches the disk. It never returns.
    pub async fn tend(&self) {
        loop {
            self.look_for_room().await;
            if let Err(error) = self.erase_unused_blobs().await {
                tracing::error!(%error, "tending the storage failed");
            }
            self.0.disk.scrub().await;
            drop(tokio::time::timeout(TENDING, self.0.litter.notified()).await);
        }
    }

    pub async fn close(&self) {
        self.0.disk.scrub().await;
        self.0.disk.close().await;
        self.0.readers.close().await;
        self.0.writers.close().await;
    }
}
