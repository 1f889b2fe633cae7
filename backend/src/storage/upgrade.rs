//! Bringing an older database up to date. Each step is safe to break off, and to take again.

use sqlx::migrate::{Migration, MigrationType, Migrator};
use sqlx::{Executor, SqlSafeStr};

use super::sql::{Pool, query};
use super::{Error, PIECE_BYTES, Result, Storage};

/// Each file of `migrations/`, in order. sqlx's macro would list them, at the price of building sqlx twice.
macro_rules! migrations {
    ($($name:literal),*) => {
        &[$(($name, [
            include_str!(concat!("../../migrations/sqlite/", $name, ".sql")),
            include_str!(concat!("../../migrations/postgres/", $name, ".sql")),
        ])),*]
    };
}

const MIGRATIONS: &[(&str, [&str; 2])] =
    migrations!("0001_shares_and_jobs", "0002_blobs_lanes_and_batches", "0003_allowances");

/// The tables that hold bytes: each with their column, and an expression that names a row.
const HOLDERS: [(&str, &str, &str); 2] =
    [("shares", "document", "id"), ("job_parts", "bytes", "job || '/' || name")];

pub(super) fn latest_schema() -> i64 {
    MIGRATIONS.len() as i64
}

/// 0 for a database that Boolweave has never used.
pub(super) async fn schema_of(pool: &Pool) -> Result<i64> {
    let has_record = match pool {
        Pool::Sqlite(_) => "SELECT COUNT(*) FROM sqlite_schema WHERE name = '_sqlx_migrations'",
        Pool::Postgres(_) => "SELECT COUNT(to_regclass('_sqlx_migrations'))",
    };
    if pool.fetch::<(i64,)>(query(has_record)).await? == [(0,)] {
        return Ok(0);
    }
    let select = query("SELECT COALESCE(MAX(version), 0) FROM _sqlx_migrations WHERE success");
    match (pool.fetch(select).await?.pop().map_or(0, |(schema,)| schema), latest_schema()) {
        (schema, latest) if schema > latest => Err(Error::Setup(format!(
            "it has schema {schema}, from a newer version of Boolweave, and this one knows up to {latest}"
        ))),
        (schema, _) => Ok(schema),
    }
}

pub(super) async fn migrate(pool: &Pool, schema: i64) -> Result<()> {
    schema_of(pool).await?;
    let migration = |(version, (name, texts)): (i64, &(&str, [&'static str; 2]))| {
        let sql = texts[usize::from(matches!(pool, Pool::Postgres(_)))].into_sql_str();
        Migration::new(
            version,
            name["0000_".len()..].replace('_', " ").into(),
            MigrationType::Simple,
            sql,
            false,
        )
    };
    let migrator = Migrator::with_migrations((1..=schema).zip(MIGRATIONS).map(migration).collect());
    let migrated = match pool {
        Pool::Sqlite(pool) => migrator.run(pool).await,
        Pool::Postgres(pool) => migrator.run(pool).await,
    };
    migrated.map_err(|error| Error::Database(error.into()))
}

impl Storage {
    /// A column of text that the first schema lacks. The operator's commands work on that one too.
    pub(super) fn since_schema_2(&self, column: &'static str) -> &'static str {
        if self.0.schema < 2 { "CAST(NULL AS TEXT)" } else { column }
    }

    /// What the migrations leave to do.
    pub(super) async fn upgrade_data(&self) {
        self.0.disk.folder().into_iter().for_each(super::Folder::remove_old_queue);
        let rest = async {
            for holder in HOLDERS {
                self.move_into_blobs(holder).await?;
            }
            self.rewrite_file().await
        };
        // Everything can be read without these, so a disk with too little room must not stop the server.
        if let Err(error) = rest.await {
            tracing::warn!(%error, "the database's upgrade will be finished at the next start");
        }
    }

    /// The first release kept everything in its row, where it can only be read whole.
    async fn move_into_blobs(&self, (table, column, key): (&str, &str, &str)) -> Result<()> {
        let large = format!("blob IS NULL AND size > {PIECE_BYTES}");
        for (row,) in
            self.read::<(String,)>(query(format!("SELECT {key} FROM {table} WHERE {large}"))).await?
        {
            let select = query(format!("SELECT {column} FROM {table} WHERE {large} AND {key} = $1"));
            let Some((bytes,)) = self.read_one::<(Vec<u8>,)>(select.bind(&row)).await? else { continue };
            let mut draft = self.draft_for_moving();
            for piece in bytes.chunks(PIECE_BYTES) {
                draft.append(piece).await?;
            }
            let content = draft.finish().await?;
            let update = format!(
                "UPDATE {table} SET size = $2, {column} = $3, blob = $4 WHERE {large} AND {key} = $1"
            );
            self.apply(content.adoption().then(content.bound_to(query(update).bind(&row)))).await?;
        }
        Ok(())
    }

    /// A file of the first release never shrinks, and still holds what was deleted from it.
    async fn rewrite_file(&self) -> Result<()> {
        let Pool::Sqlite(pool) = &self.0.writers else { return Ok(()) };
        let mut connection = pool.acquire().await?;
        let vacuuming: i64 = sqlx::query_scalar("PRAGMA auto_vacuum").fetch_one(&mut *connection).await?;
        if vacuuming == 0 {
            tracing::info!("rewriting the database's file, once");
            connection.execute("PRAGMA auto_vacuum = FULL; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)").await?;
        }
        Ok(())
    }
}
