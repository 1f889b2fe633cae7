//! Backups. One is a SQLite file whatever it was made from, and can be restored into either database.
//! It has the schema of its source, so the release that wrote the data can take it back.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, Executor};
use tempfile::TempDir;

use super::folder::with_companions;
use super::sql::{Kind, Pool, Query, query};
use super::{Access, Database, Error, Folder, Location, Result, Storage, postgres, upgrade};

/// Each after those that it refers to.
const TABLES: [&str; 5] = ["blobs", "pieces", "shares", "jobs", "job_parts"];
/// Whoever was running a job is not running a copy of it.
const DISOWN: &str = "UPDATE jobs SET owner = NULL, lease = 0";

/// A SQLite file in a folder of its own, which goes when this is dropped.
pub struct Scratch {
    folder: Folder,
    _guard: TempDir,
}

impl Scratch {
    fn new(parent: &Path) -> Result<Self> {
        let guard = tempfile::Builder::new().prefix(".boolweave-").tempdir_in(parent);
        let guard =
            guard.map_err(|error| Error::at(parent, format!("cannot be written: {}", error.kind())))?;
        Ok(Self { folder: Folder::new(guard.path().to_owned()), _guard: guard })
    }

    pub fn file(&self) -> PathBuf {
        self.folder.database()
    }

    async fn open(&self) -> Result<Storage> {
        Storage::open_as_it_is(&Location::Folder(self.folder.clone()), Access::Write).await
    }
}

impl Storage {
    /// Copies the shares and jobs as they are at one moment, to a place inside `parent`. Servers may go
    /// on meanwhile.
    pub async fn back_up(&self, parent: &Path) -> Result<Scratch> {
        let scratch = Scratch::new(parent)?;
        let copy =
            Self(Database::migrated(&Location::Folder(scratch.folder.clone()), self.0.schema).await?.into());
        self.copy_into(&copy).await?;
        copy.close_into_one_file().await.map(|()| scratch)
    }

    /// Both have the same schema, and one of them is on SQLite.
    async fn copy_into(&self, target: &Self) -> Result<()> {
        let (is_local, mut tables) = (self.0.disk.folder().is_some(), Vec::new());
        for table in TABLES {
            let columns = if is_local { self } else { target }.columns(table).await?;
            tables.extend((!columns.0.is_empty()).then_some((table, columns)));
        }
        let (mut source, mut copy) = (self.0.readers.begin().await?, target.0.writers.begin().await?);
        if !is_local {
            source.execute(query("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")).await?;
        }
        for (table, _) in tables.iter().rev() {
            copy.execute(query(format!("DELETE FROM {table}"))).await?;
        }
        for (table, (names, kinds)) in tables {
            // A sweep has no trials of its own, and comes before its batches.
            let order = if names.iter().any(|name| name == "trials") { "ORDER BY trials" } else { "" };
            let places = Vec::from_iter((1..=names.len()).map(|place| format!("${place}"))).join(", ");
            let names = Vec::from_iter(names.iter().map(|name| format!("\"{}\"", name.replace('"', "\"\""))))
                .join(", ");
            let insert = format!("INSERT INTO {table} ({names}) VALUES ({places})");
            let select = query(format!("SELECT {names} FROM {table} {order}"));
            let insert = async |row: Vec<_>| {
                copy.execute(row.into_iter().fold(query(&insert), Query::bind)).await.map(drop)
            };
            source.each_row(select, &kinds, insert).await?;
        }
        copy.execute(query(DISOWN)).await?;
        copy.commit().await
    }

    /// Of a table in SQLite. None if the schema lacks it.
    async fn columns(&self, table: &str) -> Result<(Vec<String>, Vec<Kind>)> {
        let columns = self.read(query("SELECT name, type FROM pragma_table_info($1)").bind(table)).await?;
        let column = |(name, kind): (String, String)| match kind.as_str() {
            "TEXT" => (name, Kind::Text),
            "BLOB" => (name, Kind::Bytes),
            _ => (name, Kind::Number),
        };
        Ok(columns.into_iter().map(column).unzip())
    }

    async fn close_into_one_file(self) -> Result<()> {
        // Copying the log into the file syncs it too.
        let busy: Vec<(i64,)> = self.0.writers.fetch(query("PRAGMA wal_checkpoint(TRUNCATE)")).await?;
        self.close().await;
        if busy == [(0,)] { Ok(()) } else { Err(Error::Setup("the copy could not be finished".into())) }
    }
}

/// Before a SQLite file is replaced. Its old log would be replayed into the new one, and ruin it.
pub fn remove_log(file: &Path) -> Result<()> {
    with_companions(file)[1..].iter().try_for_each(|file| match fs::remove_file(file) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Error::at(file, error)),
        _ => Ok(()),
    })
}

/// Puts a backup in the place of all shares and jobs. Nothing changes unless all of it can be read.
pub async fn restore(backup: &Path, location: &Location, may_replace: bool) -> Result<()> {
    let check_room = |is_occupied: bool| match is_occupied && !may_replace {
        true => Err(Error::at(backup, "it would replace the data that is there; add --replace to do so")),
        false => Ok(()),
    };
    match location {
        Location::Folder(folder) => {
            let _lock = folder.lock(File::try_lock, "a server is using it; stop the server first")?;
            check_room(folder.database().exists())?;
            let scratch = checked_copy(backup, folder.path()).await?;
            remove_log(&folder.database())?;
            fs::rename(scratch.file(), folder.database()).map_err(|error| Error::at(folder.path(), error))
        }
        Location::Postgres(url) => {
            let (pool, _route) = postgres::connect(url).await?;
            let _lock = postgres::take_alone(&pool).await?.ok_or_else(|| {
                Error::at(
                    backup,
                    "a server or a worker is using the database; stop the server first, and every worker",
                )
            })?;
            let pool = Pool::Postgres(pool);
            let any = query("SELECT id FROM shares UNION ALL SELECT id FROM jobs LIMIT 1");
            check_room(
                upgrade::schema_of(&pool).await? > 0 && !pool.fetch::<(String,)>(any).await?.is_empty(),
            )?;
            let scratch = checked_copy(backup, &std::env::temp_dir()).await?;
            let source = Storage::open(&Location::Folder(scratch.folder.clone())).await?;
            source.copy_into(&Storage::open(location).await?).await
        }
    }
}

/// Copies a backup to a place inside `parent`, and checks it there.
async fn checked_copy(backup: &Path, parent: &Path) -> Result<Scratch> {
    let (scratch, unreadable) = (Scratch::new(parent)?, |error: io::Error| Error::at(backup, error));
    let (mut original, options) =
        (File::open(backup).map_err(unreadable)?, Folder::prepare(&scratch.file())?);
    io::copy(&mut original, &mut File::create(scratch.file()).map_err(unreadable)?).map_err(unreadable)?;
    // A database that was copied as files has its latest changes in its log.
    let [log, copied_log] = [backup, &scratch.file()].map(|file| with_companions(file)[1].clone());
    if log.exists() {
        fs::copy(log, copied_log).map_err(unreadable)?;
    }
    check(&options)
        .await
        .map_err(|cause| Error::at(backup, format!("it is damaged, or no backup of Boolweave: {cause}")))?;
    let copy = scratch.open().await.map_err(|error| Error::at(backup, error))?;
    copy.write(query(DISOWN)).await?;
    copy.close_into_one_file().await.map(|()| scratch)
}

async fn check(options: &SqliteConnectOptions) -> std::result::Result<(), Box<dyn std::error::Error>> {
    let mut connection = options.connect().await?;
    connection.execute("SELECT COUNT(*) FROM shares UNION SELECT COUNT(*) FROM job_parts").await?;
    let finding: String = sqlx::query_scalar("PRAGMA integrity_check(1)").fetch_one(&mut connection).await?;
    sqlx::Connection::close(connection).await?;
    if finding == "ok" { Ok(()) } else { Err(finding.into()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_backup_leaves_out_no_table() {
        let scratch = Scratch::new(&std::env::temp_dir()).unwrap();
        let storage = Storage::open(&Location::Folder(scratch.folder.clone())).await.unwrap();
        let select = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT IN ('quota', '_sqlx_migrations')";
        let tables: Vec<(String,)> = storage.read(query(select)).await.unwrap();
        assert!(
            tables.len() == TABLES.len() && tables.iter().all(|(table,)| TABLES.contains(&&**table)),
            "{tables:?}"
        );
    }
}
