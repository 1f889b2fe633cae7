//! Running queries: each has a deadline, and none is broken off halfway.

use sqlx::any::{AnyArguments, AnyRow};
use sqlx::{Any, FromRow};

use super::{Error, Result, Storage};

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
}

impl Storage {
    pub(super) async fn read<T: for<'r> FromRow<'r, AnyRow>>(&self, query: Query) -> Result<Vec<T>> {
        let pool = self.0.readers.clone();
        decode(self.run(async move { Ok(query.fetch_all(&pool).await?) }).await?)
    }

    pub(super) async fn read_one<T: for<'r> FromRow<'r, AnyRow>>(&self, query: Query) -> Result<Option<T>> {
        Ok(self.read(query).await?.pop())
    }

    /// Returns whether it affected a row.
    pub(super) async fn write(&self, query: Query) -> Result<bool> {
        let pool = self.0.writers.clone();
        self.run(async move { Ok(query.execute(&pool).await?.rows_affected() > 0) }).await
    }

    pub(super) async fn write_returning<T: for<'r> FromRow<'r, AnyRow>>(
        &self,
        query: Query,
    ) -> Result<Vec<T>> {
        let pool = self.0.writers.clone();
        decode(self.run(async move { Ok(query.fetch_all(&pool).await?) }).await?)
    }

    pub(super) async fn apply(&self, Change(statements): Change) -> Result<()> {
        let pool = self.0.writers.clone();
        self.run(async move {
            let mut transaction = pool.begin().await?;
            for (query, otherwise) in statements {
                let rows = query.execute(&mut *transaction).await?.rows_affected();
                if let Some(error) = otherwise.filter(|_| rows == 0) {
                    return Err(error);
                }
            }
            Ok(transaction.commit().await?)
        })
        .await
    }

    /// On a task of its own, since a request's task ends wherever it is when its client leaves.
    async fn run<T: Send + 'static>(
        &self,
        work: impl Future<Output = Result<T>> + Send + 'static,
    ) -> Result<T> {
        let task = tokio::spawn(tokio::time::timeout(self.0.patience, work));
        let outcome = task.await.ok().and_then(std::result::Result::ok).unwrap_or(Err(Error::Unreachable));
        outcome.inspect_err(|error| self.0.disk.note(error))
    }
}

fn decode<T: for<'r> FromRow<'r, AnyRow>>(rows: Vec<AnyRow>) -> Result<Vec<T>> {
    rows.iter().map(|row| Ok(T::from_row(row)?)).collect()
}
