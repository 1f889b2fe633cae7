//! Telling the workers of every process that a job is waiting, so that idle ones ask the database nothing.
//!
//! A wake-up may be lost, or come for nothing. The job's row is the truth, and each round of tending
//! looks at that.

use std::time::Duration;

use sqlx::PgPool;
use tokio::sync::watch;

use super::sql::{Pool, query};
use super::{Result, Storage, postgres};

/// SQLite cannot notify another process, so each looks this often at the time of a file.
const WATCHING: Duration = Duration::from_millis(100);
/// A router may drop a connection that says nothing, and tell neither end.
const KEEPING_ALIVE: Duration = Duration::from_secs(60);
const RECONNECTING: Duration = Duration::from_millis(500);

impl Storage {
    /// It changes whenever a job may have been queued.
    pub fn wakeups(&self) -> watch::Receiver<()> {
        self.0.wakeups.subscribe()
    }

    pub fn wake_own_workers(&self) {
        self.0.wakeups.send_replace(());
    }

    pub(super) async fn wake_all_workers(&self) {
        self.wake_own_workers();
        match self.0.writers {
            Pool::Sqlite(_) => self.0.disk.touch(),
            Pool::Postgres(_) => drop(self.write(query(format!("NOTIFY {}", postgres::CHANNEL))).await),
        }
    }

    /// From now until the storage is closed, other processes wake this one's workers, and no backup can
    /// be restored.
    pub async fn attend(&self) -> Result<()> {
        let storage = self.clone();
        match self.0.writers.clone() {
            Pool::Sqlite(_) => {
                let mut seen = self.0.disk.touched();
                tokio::spawn(async move {
                    loop {
                        tokio::time::sleep(WATCHING).await;
                        if std::mem::replace(&mut seen, storage.0.disk.touched()) != seen {
                            storage.wake_own_workers();
                        }
                    }
                });
            }
            Pool::Postgres(pool) => {
                let listener = postgres::attend(&pool).await?;
                tokio::spawn(async move { storage.listen(&pool, Ok(listener)).await });
            }
        }
        Ok(())
    }

    async fn listen(&self, pool: &PgPool, mut connected: Result<sqlx::postgres::PgListener>) {
        while !pool.is_closed() {
            if let Ok(mut listener) = connected {
                self.wake_own_workers();
                loop {
                    match tokio::time::timeout(KEEPING_ALIVE, listener.try_recv()).await {
                        Ok(Ok(Some(_))) => self.wake_own_workers(),
                        Err(_) if sqlx::query("SELECT 1").execute(&mut listener).await.is_ok() => {}
                        _ => break,
                    }
                }
            }
            tokio::time::sleep(RECONNECTING).await;
            connected = postgres::attend(pool).await;
        }
    }
}
