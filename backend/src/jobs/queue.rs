//! The apalis queues, whose messages are job ids.

use std::collections::HashSet;
use std::time::Duration;

use apalis::prelude::*;
use apalis_postgres::{PgPool, PostgresStorage};
use apalis_sqlite::{SqlitePool, SqliteStorage};
use secrecy::ExposeSecret;
use sqlx::AssertSqlSafe;

use crate::storage::{self, CONNECTING, Lane, Location, Waiting};

pub type Error = BoxDynError;

const POLL: Duration = Duration::from_millis(100);
/// A message whose worker died is handed out again after two of these.
const HEARTBEAT: Duration = Duration::from_secs(5);
/// A message's priority is this less its sender's earlier work, so that senders take turns.
const FIRST: usize = 1 << 20;

pub(super) enum Queue {
    Sqlite(SqlitePool),
    Postgres(PgPool),
}

/// Evaluates `$body` with `$backend` bound to a lane's apalis storage; the two have no common type.
macro_rules! with_backend {
    ($queue:expr, $lane:expr, $backend:pat => $body:expr) => {{
        // The first release had only the long lane.
        let name = if $lane == Lane::Long { "boolweave" } else { "boolweave-quick" };
        match $queue {
            Queue::Sqlite(pool) => {
                let config =
                    apalis_sqlite::Config::default().queue(name).batch_size(1).heartbeat_interval(HEARTBEAT);
                let $backend = SqliteStorage::<String>::new(pool).with_config(config);
                $body
            }
            Queue::Postgres(pool) => {
                let config = apalis_postgres::Config::default()
                    .queue(name)
                    .batch_size(1)
                    .heartbeat_interval(HEARTBEAT);
                let $backend = PostgresStorage::<String>::new(pool).with_config(config);
                $body
            }
        }
    }};
}

impl Queue {
    pub async fn open(location: &Location) -> Result<Self, Error> {
        Ok(match location {
            Location::Folder(folder) => {
                // Whatever a crash loses here is queued again. One connection saves waiting for locks.
                let options =
                    folder.prepare(&folder.queue())?.synchronous(sqlx::sqlite::SqliteSynchronous::Normal);
                let open = async {
                    let pool = sqlx::sqlite::SqlitePoolOptions::new()
                        .max_connections(1)
                        .connect_with(options)
                        .await?;
                    SqliteStorage::setup(&pool).await?;
                    Ok(Self::Sqlite(pool))
                };
                open.await.map_err(|error: Error| format!("{}: {error}", folder.queue().display()))?
            }
            Location::Postgres(url) => {
                let options =
                    sqlx::postgres::PgPoolOptions::new().max_connections(4).acquire_timeout(CONNECTING);
                let pool = options.connect(url.expose_secret()).await?;
                PostgresStorage::setup(&pool).await?;
                Self::Postgres(pool)
            }
        })
    }

    /// A job that is on its queue already is not added again.
    pub async fn push(&self, jobs: Vec<Waiting>) -> Result<(), Error> {
        for job in jobs {
            let task = TaskBuilder::new(job.id.clone())
                .idempotency_key(key(&job))
                .priority(FIRST.saturating_sub(job.siblings));
            let pushing = async {
                with_backend!(self, job.lane, mut backend => Ok(backend.push_task(task.build()).await?))
            };
            match timely(pushing).await {
                // apalis passes a repeated key over on SQLite, and reports it on PostgreSQL.
                Err(error) if error.to_string().contains("idempotency_key") => {}
                pushed => pushed?,
            }
        }
        Ok(())
    }

    /// Forgets the messages that were delivered, and pushes those of these jobs that then have none.
    pub async fn replenish(&self, mut jobs: Vec<Waiting>) -> Result<(), Error> {
        let table = if matches!(self, Self::Sqlite(_)) { "Jobs" } else { "apalis.jobs" };
        timely(self.texts(format!("DELETE FROM {table} WHERE status IN ('Done', 'Killed', 'Failed')")))
            .await?;
        let keys = timely(self.texts(format!("SELECT COALESCE(idempotency_key, '') FROM {table}"))).await?;
        let keys = HashSet::<String>::from_iter(keys);
        jobs.retain(|job| !keys.contains(&key(job)));
        self.push(jobs).await
    }

    async fn texts(&self, sql: String) -> Result<Vec<String>, Error> {
        Ok(match self {
            Self::Sqlite(pool) => sqlx::query_scalar(AssertSqlSafe(sql)).fetch_all(pool).await?,
            Self::Postgres(pool) => sqlx::query_scalar(AssertSqlSafe(sql)).fetch_all(pool).await?,
        })
    }

    /// Spawns `take` for one id after another, until `stopped`.
    pub async fn consume<F: Future<Output = storage::Result<()>> + Send + 'static>(
        &self,
        lane: Lane,
        take: impl Fn(String) -> F + Clone + Send + Sync + 'static,
        stopped: impl Future<Output = ()> + Send + 'static,
    ) -> Result<(), Error> {
        let handler = move |id: String| {
            let task = tokio::spawn(take(id));
            async move { Ok::<_, Error>(task.await??) }
        };
        let (worker, stopped) = (WorkerBuilder::new(crate::secret::unguessable()), async move {
            stopped.await;
            Ok::<_, std::io::Error>(())
        });
        with_backend!(self, lane, backend => Ok(worker.backend(backend.poll_with_interval(POLL)).concurrency(1).build(handler).run_until(stopped).await?))
    }
}

fn key(job: &Waiting) -> String {
    format!("{}/{}", job.id, job.turn)
}

async fn timely<T>(work: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
    tokio::time::timeout(2 * CONNECTING, work).await?
}
