//! Running queries: each has a deadline, and none is broken off halfway.

use super::change::Change;
use super::sql::{Query, Record};
use super::{Error, Result, Storage};

impl Storage {
    pub(super) async fn read<T: Record>(&self, query: Query) -> Result<Vec<T>> {
        let pool = self.0.readers.clone();
        self.run(async move { pool.fetch(query).await }).await
    }

    pub(super) async fn read_one<T: Record>(&self, query: Query) -> Result<Option<T>> {
        Ok(self.read(query).await?.pop())
    }

    /// Returns whether it affected a row.
    pub(super) async fn write(&self, query: Query) -> Result<bool> {
        let pool = self.0.writers.clone();
        self.run(async move { pool.execute(query).await }).await
    }

    pub(super) async fn write_returning<T: Record>(&self, query: Query) -> Result<Vec<T>> {
        let pool = self.0.writers.clone();
        self.run(async move { pool.fetch(query).await }).await
    }

    pub(super) async fn apply(&self, change: Change) -> Result<()> {
        self.run(change.commit(self.0.writers.clone())).await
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
