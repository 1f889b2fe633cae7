//! Bringing an older database up to date. Each step is safe to break off, and to take again.

use sqlx::{AssertSqlSafe, Executor};

use super::{Error, PIECE_BYTES, Result, Storage};

/// The tables that hold bytes: each with their column, and an expression that names a row.
const HOLDERS: [(&str, &str, &str); 2] =
    [("shares", "document", "id"), ("job_parts", "bytes", "job || '/' || name")];

impl Storage {
    pub(super) async fn upgrade(&self) -> Result<()> {
        let (folder, pool) = (self.0.disk.folder(), &self.0.writers);
        let migrator = match folder {
            Some(_) => sqlx::migrate!("migrations/sqlite"),
            None => sqlx::migrate!("migrations/postgres"),
        };
        migrator.run(pool).await.map_err(|error| match folder {
            Some(folder) => Error::at(&folder.database(), error),
            None => Error::Database(error.into()),
        })?;
        let rest = async {
            for holder in HOLDERS {
                self.move_into_blobs(holder).await?;
            }
            if folder.is_some() { self.rewrite_file().await } else { Ok(()) }
        };
        // Everything can be read without these, so a disk with too little room must not stop the server.
        if let Err(error) = rest.await {
            tracing::warn!(%error, "the database's upgrade will be finished at the next start");
        }
        Ok(())
    }

    /// The first release kept everything in its row, where it can only be read whole.
    async fn move_into_blobs(&self, (table, column, key): (&str, &str, &str)) -> Result<()> {
        let query = |sql: String| sqlx::query(AssertSqlSafe(sql));
        let large = format!("blob IS NULL AND size > {PIECE_BYTES}");
        for (row,) in
            self.read::<(String,)>(query(format!("SELECT {key} FROM {table} WHERE {large}"))).await?
        {
            let select = query(format!("SELECT {column} FROM {table} WHERE {large} AND {key} = $1"));
            let Some((bytes,)) = self.read_one::<(Vec<u8>,)>(select.bind(&row)).await? else { continue };
            let mut draft = self.draft();
            draft.is_moving = true;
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
        let mut connection = self.0.writers.acquire().await?;
        let vacuuming: i64 = sqlx::query_scalar("PRAGMA auto_vacuum").fetch_one(&mut *connection).await?;
        if vacuuming == 0 {
            tracing::info!("rewriting the database's file, once");
            connection.execute("PRAGMA auto_vacuum = FULL; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)").await?;
        }
        Ok(())
    }
}
