use sqlx::any::AnyArguments;
use sqlx::{Any, AnyPool};

use super::{Error, Result};

pub(super) type Query = sqlx::query::Query<'static, Any, AnyArguments>;

/// Statements that take effect together or not at all.
#[derive(Default)]
pub(super) struct Change(Vec<(Query, Option<Error>)>);

impl Change {
    pub fn then(mut self, query: Query) -> Self {
        self.0.push((query, None));
        self
    }

    /// Undoes the whole change unless this statement affects a row.
    pub fn unless(mut self, query: Query, otherwise: Error) -> Self {
        self.0.push((query, Some(otherwise)));
        self
    }

    /// Undoes the change if it leaves more stored than the quota allows. Checks that come after this
    /// one see every other addition too.
    pub fn within_quota(self) -> Self {
        // Two statements, since in PostgreSQL one that waits for a lock keeps its view from before.
        let check = sqlx::query("UPDATE quota SET bytes = bytes WHERE bytes >= (SELECT bytes FROM stored)");
        self.then(sqlx::query("UPDATE quota SET bytes = bytes")).unless(check, Error::OverQuota)
    }

    pub async fn commit(self, pool: AnyPool) -> Result<()> {
        let mut transaction = pool.begin().await?;
        for (query, otherwise) in self.0 {
            let rows = query.execute(&mut *transaction).await?.rows_affected();
            if let Some(error) = otherwise.filter(|_| rows == 0) {
                return Err(error);
            }
        }
        Ok(transaction.commit().await?)
    }
}
