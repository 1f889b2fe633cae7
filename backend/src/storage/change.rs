use super::sql::{Pool, Query, query};
use super::{Allowance, Error, Result};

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

    /// Undoes the change if it leaves more stored than the quota allows, or more of one sender's than
    /// their allowance. Checks that come after this one see every other addition too.
    pub fn within_quota(self, Allowance { sender, bytes }: &Allowance) -> Self {
        // The lock is a statement of its own, since in PostgreSQL one that waits keeps its view from before.
        let lock = query("UPDATE quota SET bytes = bytes");
        let all = query("UPDATE quota SET bytes = bytes WHERE bytes >= (SELECT bytes FROM stored)");
        let own = query(
            "UPDATE quota SET bytes = bytes WHERE $2 >= (SELECT COALESCE(SUM(size), 0) FROM holdings WHERE sender = $1)",
        );
        self.then(lock)
            .unless(all, Error::OverQuota)
            .unless(own.bind(sender).bind(*bytes), Error::OverAllowance(*bytes))
    }

    pub async fn commit(self, pool: Pool) -> Result<()> {
        let mut transaction = pool.begin().await?;
        for (query, otherwise) in self.0 {
            let has_effect = transaction.execute(query).await?;
            if let Some(error) = otherwise.filter(|_| !has_effect) {
                return Err(error);
            }
        }
        transaction.commit().await
    }
}
