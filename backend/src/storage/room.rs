//! Adding and deleting on a disk that may fill up.

use std::time::Duration;

use super::change::Change;
use super::sql::{Query, Record, query};
use super::{Error, Result, Storage};

const PROBE_BYTES: usize = 64 << 10;
/// A database that takes longer to answer is as good as down.
const HEALTHY: Duration = Duration::from_secs(2);

impl Storage {
    pub async fn check_health(&self) -> Result<()> {
        let asking = tokio::time::timeout(HEALTHY, self.read::<(i64,)>(query("SELECT bytes FROM quota")));
        asking.await.map_err(|_| Error::Unreachable)??;
        if self.is_disk_full() { Err(Error::DiskFull) } else { Ok(()) }
    }

    pub fn is_disk_full(&self) -> bool {
        self.0.disk.is_full()
    }

    /// Applies a change that adds about so many bytes.
    pub(super) async fn add(&self, change: Change, bytes: usize) -> Result<()> {
        if self.is_disk_full() {
            return Err(Error::DiskFull);
        }
        self.apply(change).await?;
        self.0.disk.keep_log_short(bytes).await;
        Ok(())
    }

    /// Runs a deletion that returns its rows.
    pub(super) async fn delete<T: Record>(&self, query: impl Fn() -> Query) -> Result<Vec<T>> {
        self.0.disk.delete(|| self.write_returning(query())).await
    }

    pub(super) async fn look_for_room(&self) {
        self.0.disk.look_for_room(self.probe()).await;
    }

    async fn probe(&self) -> Result<()> {
        // PostgreSQL would compress anything but noise.
        let mut noise = vec![0u8; PROBE_BYTES];
        _ = getrandom::fill(&mut noise);
        self.write(query("UPDATE quota SET probe = $1").bind(noise)).await?;
        let copied = self.0.disk.copy_log().await;
        self.write(query("UPDATE quota SET probe = NULL")).await.and(copied).map(drop)
    }
}
