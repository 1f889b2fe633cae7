//! Shares and jobs, in SQLite or PostgreSQL. Every query is written once, for both.

mod allowance;
mod backup;
mod batches;
mod blobs;
mod census;
mod change;
mod content;
mod disk;
mod draft;
mod error;
mod folder;
mod jobs;
mod lease;
mod postgres;
mod queries;
mod room;
mod shares;
mod sql;
mod throttle;
mod upgrade;
mod wakeups;

use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

pub use allowance::Allowance;
pub use backup::{remove_log, restore};
pub use batches::Batch;
pub use census::Census;
pub use content::{Content, PIECE_BYTES};
pub use draft::Draft;
pub use error::{Error, Result};
pub use folder::Folder;
pub use jobs::{JobRow, Lane, NewJob, RESULT, UPLOAD};
pub use lease::Lease;
pub use postgres::CONNECTING;
use secrecy::SecretString;
pub use shares::Preview;
use sql::{Pool, query};
pub use throttle::SMALL_BYTES;
use tokio::sync::{Mutex, Notify, watch};

/// How often [`Storage::tend`] looks at the disk, which takes no query.
const WATCHING: Duration = Duration::from_secs(2);
/// The shortest pause between two searches for what is no longer used, and the longest.
const CLEARING: [Duration; 2] = [Duration::from_millis(100), Duration::from_secs(30)];

/// Where the data lives.
#[derive(Clone)]
pub enum Location {
    Folder(Folder),
    Postgres(SecretString),
}

#[derive(Clone, Copy)]
pub enum Access {
    Read,
    Write,
}

#[derive(Clone)]
pub struct Storage(Arc<Database>);

struct Database {
    readers: Pool,
    /// SQLite takes one writer at a time. With one connection they queue here, in order.
    writers: Pool,
    _route: postgres::Route,
    /// The latest, unless it was opened as it is.
    schema: i64,
    /// For the digests of senders' addresses.
    salt: String,
    /// The longest that one query or change takes.
    patience: Duration,
    disk: disk::Disk,
    throttle: throttle::BlobThrottle,
    /// Notified when an upload or a blob may have lost its last use.
    litter: Notify,
    wakeups: watch::Sender<()>,
    /// Those of the leases that this process holds.
    owners: Mutex<Vec<Weak<String>>>,
}

impl Database {
    async fn connect(location: &Location, access: Access) -> Result<Self> {
        let ([readers, writers], patience, disk, _route) = match location {
            Location::Folder(folder) => {
                let ([readers, writers, janitor], lock) = folder.connect(access).await?;
                let disk = disk::Disk::local(folder.clone(), janitor, lock);
                ([readers, writers].map(Pool::Sqlite), folder::PATIENCE, disk, None)
            }
            Location::Postgres(url) => {
                let (pool, route) = postgres::connect(url).await?;
                ([pool.clone(), pool].map(Pool::Postgres), 3 * CONNECTING, disk::Disk::default(), route)
            }
        };
        let (schema, salt, throttle, litter, wakeups, owners) = Default::default();
        Ok(Self { readers, writers, _route, schema, salt, patience, disk, throttle, litter, wakeups, owners })
    }

    async fn migrated(location: &Location, schema: i64) -> Result<Self> {
        let database = Self::connect(location, Access::Write).await?;
        upgrade::migrate(&database.writers, schema).await.map_err(|error| match location {
            Location::Folder(folder) => Error::at(&folder.database(), error),
            Location::Postgres(_) => error,
        })?;
        Ok(Self { schema, ..database })
    }
}

impl Storage {
    /// Connects, and brings the schema and the data up to date.
    pub async fn open(location: &Location) -> Result<Self> {
        let database = Database::migrated(location, upgrade::latest_schema()).await?;
        let (salt,) =
            database.readers.fetch(query("SELECT salt FROM quota")).await?.pop().unwrap_or_default();
        let storage = Self(Arc::new(Database { salt, ..database }));
        storage.0.disk.suspect_remains();
        storage.upgrade_data().await;
        Ok(storage)
    }

    /// For the operator's commands, after which the release that wrote the database must still open it.
    pub async fn open_as_it_is(location: &Location, access: Access) -> Result<Self> {
        let database = Database::connect(location, access).await?;
        match upgrade::schema_of(&database.readers).await? {
            0 => Err(Error::Setup("it holds nothing of Boolweave's".into())),
            schema => Ok(Self(Arc::new(Database { schema, ..database }))),
        }
    }

    /// Sets the bytes that shares and jobs may take together. It is stored, since workers must keep to it too.
    pub async fn set_quota(&self, bytes: u64) -> Result<()> {
        let update = query("UPDATE quota SET bytes = $1 WHERE bytes <> $1");
        self.write(update.bind(i64::try_from(bytes).unwrap_or(i64::MAX))).await.map(drop)
    }

    /// Large blobs give way until this is dropped.
    pub fn right_of_way(&self) -> impl Send + use<> {
        self.0.throttle.right_of_way()
    }

    /// Erases what is no longer used, and watches the disk. It never returns.
    pub async fn tend(&self) {
        let mut due = Instant::now();
        loop {
            self.look_for_room().await;
            if Instant::now() >= due {
                match async { self.delete_spent_parts().await.and(self.erase_unused_blobs().await) }.await {
                    Ok(()) => due = Instant::now() + CLEARING[1],
                    Err(error) => tracing::error!(%error, "tending the storage failed"),
                }
            }
            self.0.disk.scrub().await;
            tokio::time::sleep(CLEARING[0]).await;
            if tokio::time::timeout(WATCHING, self.0.litter.notified()).await.is_ok() {
                due = Instant::now();
            }
        }
    }

    pub async fn close(&self) {
        self.0.disk.scrub().await;
        self.0.disk.close().await;
        self.0.readers.close().await;
        self.0.writers.close().await;
    }
}
