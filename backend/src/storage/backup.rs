//! Backups. One is a SQLite file whatever it was made from, and can be restored into either database.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use futures_util::TryStreamExt;
use sqlx::any::AnyRow;
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{AssertSqlSafe, ConnectOptions, Executor, Row};
use tempfile::TempDir;

use super::change::Query;
use super::folder::with_companions;
use super::{Error, Folder, Location, Result, Storage};

/// Each table after those that it refers to, with its columns of text, of numbers and of bytes, and an order
/// that puts a sweep before its batches.
const TABLES: [(&str, [&str; 3], &str); 5] = [
    ("blobs", ["id", "size held_until", ""], ""),
    ("pieces", ["blob", "position", "bytes"], ""),
    ("shares", ["id delete_key_hash title summary blob", "created size", "document"], ""),
    (
        "jobs",
        [
            "id state spec owner progress error lane sender sweep",
            "on_visitor_token cancel_asked lease changed turn siblings crashes size first_trial trials spent",
            "",
        ],
        "ORDER BY trials",
    ),
    ("job_parts", ["job name blob", "size", "bytes"], ""),
];
/// Whoever was running a job is not running a copy of it.
const DISOWN: &str = "UPDATE jobs SET owner = NULL, lease = 0";

impl Storage {
    /// Writes the shares and jobs as they are at one moment. Servers may go on meanwhile.
    pub async fn back_up(&self, file: &Path) -> Result<()> {
        let is_same = |own: PathBuf| {
            own.canonicalize().is_ok_and(|own| file.canonicalize().is_ok_and(|file| file == own))
        };
        if self.0.disk.folder().is_some_and(|folder| is_same(folder.database()) || is_same(folder.queue())) {
            return Err(Error::at(file, "this is the database itself; give --out another name"));
        }
        if file.exists() && !file.is_file() {
            return Err(Error::at(file, "a backup must be a plain file; give --out another name"));
        }
        let (_scratch, folder) = scratch(file.parent().unwrap_or(Path::new(".")))?;
        let copy = Self::open(&Location::Folder(folder.clone())).await?;
        self.copy_into(&copy).await?;
        copy.become_file(&folder, file).await
    }

    async fn copy_into(&self, target: &Self) -> Result<()> {
        let (mut source, mut copy) = (self.0.readers.begin().await?, target.0.writers.begin().await?);
        if self.0.disk.folder().is_none() {
            source.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ").await?;
        }
        for (table, ..) in TABLES.iter().rev() {
            copy.execute(AssertSqlSafe(format!("DELETE FROM {table}"))).await?;
        }
        for (table, columns, order) in TABLES {
            let names = Vec::from_iter(columns.iter().flat_map(|names| names.split_whitespace()));
            let places = Vec::from_iter((1..=names.len()).map(|place| format!("${place}"))).join(", ");
            let insert = format!("INSERT INTO {table} ({}) VALUES ({places})", names.join(", "));
            let mut rows =
                source.fetch(AssertSqlSafe(format!("SELECT {} FROM {table} {order}", names.join(", "))));
            while let Some(row) = rows.try_next().await? {
                copy.execute(bound(sqlx::query(AssertSqlSafe(insert.clone())), &row, columns)?).await?;
            }
        }
        copy.execute(DISOWN).await?;
        Ok(copy.commit().await?)
    }

    /// Closes the database of a scratch folder, and moves it to where it is wanted.
    async fn become_file(self, folder: &Folder, file: &Path) -> Result<()> {
        // Copying the log into the file syncs it too.
        let busy: i64 =
            sqlx::query_scalar("PRAGMA wal_checkpoint(TRUNCATE)").fetch_one(&self.0.writers).await?;
        if busy != 0 {
            return Err(Error::at(file, "it could not be finished"));
        }
        self.close().await;
        // An old log would be replayed into the new file, and ruin it.
        with_companions(file)[1..].iter().try_for_each(|file| remove(file))?;
        fs::rename(folder.database(), file).map_err(|error| Error::at(file, error))
    }
}

fn bound(mut query: Query, row: &AnyRow, [texts, numbers, bytes]: [&str; 3]) -> Result<Query> {
    for name in texts.split_whitespace() {
        query = query.bind(row.try_get::<Option<String>, _>(name)?);
    }
    for name in numbers.split_whitespace() {
        query = query.bind(row.try_get::<i64, _>(name)?);
    }
    for name in bytes.split_whitespace() {
        query = query.bind(row.try_get::<Vec<u8>, _>(name)?);
    }
    Ok(query)
}

/// Puts a backup in the place of all shares and jobs. Nothing changes unless all of it can be read.
pub async fn restore(backup: &Path, location: &Location, may_replace: bool) -> Result<()> {
    const OCCUPIED: &str = "it would replace the data that is there; add --replace to do so";
    match location {
        Location::Folder(folder) => {
            let _lock = folder.lock(File::try_lock, "a server is using it; stop the server first")?;
            if folder.database().exists() && !may_replace {
                return Err(Error::at(backup, OCCUPIED));
            }
            let (_scratch, copy) = scratch(folder.path())?;
            let restored = open_copy(backup, &copy).await?;
            restored.write(sqlx::query(DISOWN)).await?;
            with_companions(&folder.queue()).iter().try_for_each(|file| remove(file))?;
            restored.become_file(&copy, &folder.database()).await
        }
        Location::Postgres(_) => {
            let target = Storage::open(location).await?;
            let census = target.census().await?;
            if (census.shares > 0 || !census.jobs.is_empty()) && !may_replace {
                return Err(Error::at(backup, OCCUPIED));
            }
            let (_scratch, copy) = scratch(&std::env::temp_dir())?;
            open_copy(backup, &copy).await?.copy_into(&target).await
        }
    }
}

/// Copies a backup into an empty folder, checks it, and brings it up to date there.
async fn open_copy(backup: &Path, folder: &Folder) -> Result<Storage> {
    let unreadable = |error: io::Error| Error::at(backup, error);
    let (mut original, options) =
        (File::open(backup).map_err(unreadable)?, folder.prepare(&folder.database())?);
    io::copy(&mut original, &mut File::create(folder.database()).map_err(unreadable)?).map_err(unreadable)?;
    // A database that was copied as files has its latest changes in its log.
    let [log, copied_log] = [backup, &folder.database()].map(|file| with_companions(file)[1].clone());
    if log.exists() {
        fs::copy(log, copied_log).map_err(unreadable)?;
    }
    check(&options)
        .await
        .map_err(|cause| Error::at(backup, format!("it is damaged, or no backup of Boolweave: {cause}")))?;
    Storage::open(&Location::Folder(folder.clone())).await
}

async fn check(options: &SqliteConnectOptions) -> std::result::Result<(), Box<dyn std::error::Error>> {
    let mut connection = options.connect().await?;
    connection.execute("SELECT COUNT(*) FROM shares UNION SELECT COUNT(*) FROM job_parts").await?;
    let finding: String = sqlx::query_scalar("PRAGMA integrity_check(1)").fetch_one(&mut connection).await?;
    sqlx::Connection::close(connection).await?;
    if finding == "ok" { Ok(()) } else { Err(finding.into()) }
}

/// A folder inside another, which lasts as long as the first of the pair.
fn scratch(parent: &Path) -> Result<(TempDir, Folder)> {
    let parent = if parent.as_os_str().is_empty() { Path::new(".") } else { parent };
    let scratch = tempfile::Builder::new().prefix(".boolweave-").tempdir_in(parent);
    let scratch =
        scratch.map_err(|error| Error::at(parent, format!("cannot be written: {}", error.kind())))?;
    let folder = Folder::new(scratch.path().to_owned());
    Ok((scratch, folder))
}

fn remove(file: &Path) -> Result<()> {
    match fs::remove_file(file) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Error::at(file, error)),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_backup_leaves_out_no_table_and_no_column() {
        let (_scratch, folder) = scratch(&std::env::temp_dir()).unwrap();
        let storage = Storage::open(&Location::Folder(folder)).await.unwrap();
        let select = sqlx::query(
            "SELECT tables.name, columns.name FROM sqlite_schema tables, pragma_table_info(tables.name) columns
             WHERE tables.type = 'table' AND tables.name NOT IN ('quota', '_sqlx_migrations')",
        );
        let columns: Vec<(String, String)> = storage.read(select).await.unwrap();
        let is_copied = |(table, column): &(String, String)| {
            TABLES.iter().any(|(name, names, _)| {
                name == table && names.join(" ").split(' ').any(|name| name == column)
            })
        };
        assert!(!columns.is_empty() && columns.iter().all(is_copied), "{columns:?}");
    }
}
