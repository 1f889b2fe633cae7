//! The apalis queue, whose messages are job ids.

use std::sync::Arc;
use std::time::Duration;

use apalis::prelude::*;
use apalis_postgres::{PgPool, PostgresStorage};
use apalis_sqlite::{SqlitePool, SqliteStorage};
use secrecy::ExposeSecret;

use super::Jobs;
use crate::storage::{Location, sqlite_options};

pub type Error = BoxDynError;

const NAME: &str = "boolweave";
const POLL: Duration = Duration::from_millis(100);

pub(super) enum Queue {
    Sqlite(SqlitePool),
    Postgres(PgPool),
}

/// Evaluates `$body` with `$backend` bound to this queue's apalis storage; the two have no common type.
macro_rules! with_backend {
    ($queue:expr, $backend:pat => $body:expr) => {
        match $queue {
            Queue::Sqlite(pool) => {
                let $backend = SqliteStorage::<String>::new(pool)
                    .with_config(apalis_sqlite::Config::default().queue(NAME).batch_size(1));
                $body
            }
            Queue::Postgres(pool) => {
                let $backend = PostgresStorage::<String>::new(pool)
                    .with_config(apalis_postgres::Config::default().queue(NAME).batch_size(1));
                $body
            }
        }
    };
}

impl Queue {
    pub async fn open(location: &Location) -> Result<Self, Error> {
        Ok(match location {
            // A file of its own: apalis turns off syncing, and uses sqlx's default table of migrations.
            Location::Folder(folder) => {
                let pool = SqlitePool::connect_with(sqlite_options(&folder.join("queue.sqlite"))).await?;
                SqliteStorage::setup(&pool).await?;
                Self::Sqlite(pool)
            }
            Location::Postgres(url) => {
                let pool = sqlx::postgres::PgPoolOptions::new()
                    .max_connections(4)
                    .connect(url.expose_secret())
                    .await?;
                PostgresStorage::setup(&pool).await?;
                Self::Postgres(pool)
            }
        })
    }

    pub async fn push(&self, id: &str) -> Result<(), Error> {
        with_backend!(self, mut backend => Ok(backend.push(id.to_owned()).await?))
    }

    /// Runs one job after another, until the process stops.
    pub async fn consume(&self, jobs: Arc<Jobs>) -> Result<(), Error> {
        async fn take(id: String, jobs: Data<Arc<Jobs>>) -> Result<(), Error> {
            Ok(jobs.take(&id).await?)
        }
        let (worker, state) = (WorkerBuilder::new(crate::secret::unguessable()), jobs.clone());
        let stopped = async move {
            jobs.stopped().await;
            Ok::<_, std::io::Error>(())
        };
        with_backend!(self, backend => Ok(worker.backend(backend.poll_with_interval(POLL)).concurrency(1).data(state).build(take).run_until(stopped).await?))
    }

    pub async fn forget_delivered(&self) -> sqlx::Result<()> {
        match self {
            Self::Sqlite(pool) => sqlx::query("DELETE FROM Jobs WHERE status IN ('Done', 'Killed')")
                .execute(pool)
                .await
                .map(drop),
            Self::Postgres(pool) => sqlx::query("DELETE FROM apalis.jobs WHERE status IN ('Done', 'Killed')")
                .execute(pool)
                .await
                .map(drop),
        }
    }
}
