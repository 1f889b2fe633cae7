//! Connecting to PostgreSQL, and the lock that keeps servers and a restore apart.

mod tls;
#[cfg(unix)]
mod tunnel;

use std::time::Duration;

use secrecy::{ExposeSecret, SecretString};
use sqlx::postgres::{PgConnectOptions, PgListener, PgPoolOptions};
use sqlx::{ConnectOptions, PgConnection, PgPool, Row};
pub(super) use tls::Route;

use super::{Error, Result};

/// How long a request waits for a connection before it is told that there is none.
pub const CONNECTING: Duration = Duration::from_secs(3);
/// Notified when a job is queued.
pub(super) const CHANNEL: &str = "boolweave_jobs";
/// One of them listens.
const CONNECTIONS: u32 = 9;
/// The advisory lock that servers and workers share, and a restore takes alone. It spells "boolweav".
const LOCK: i64 = 0x626f_6f6c_7765_6176;
/// A server that has just been stopped may hold it for a moment longer.
const LOCK_TRIES: usize = 10;

/// The pool, and what must last as long as it does.
pub(super) async fn connect(url: &SecretString) -> Result<(PgPool, Route)> {
    let url = url
        .expose_secret()
        .parse()
        .map_err(|error| Error::Setup(format!("its URL is not valid: {error}")))?;
    // PgBouncer refuses that parameter, and no column holds a float.
    let options = PgConnectOptions::from_url(&url)?.extra_float_digits(None);
    let (options, route) = tls::as_libpq_would(options, &url).await?;
    let pool = PgPoolOptions::new().max_connections(CONNECTIONS).acquire_timeout(CONNECTING);
    let pool = pool.connect_with(options).await?;
    check_sessions(&pool).await?;
    Ok((pool, route))
}

/// Prepared statements, locks and notifications all belong to a session, so each connection needs its own.
/// A pooler does not say what it does; the process that answers shows it.
async fn check_sessions(pool: &PgPool) -> Result<()> {
    let mut connections = [pool.acquire().await?, pool.acquire().await?];
    let mut processes = Vec::<i32>::new();
    for connection in [0, 0, 1, 1] {
        let asking = sqlx::raw_sql("SELECT pg_backend_pid()").fetch_one(&mut *connections[connection]);
        let row = tokio::time::timeout(CONNECTING, asking).await.map_err(|_| {
            Error::Setup(format!(
                "it gave no session in time; behind a pooler, allow {CONNECTIONS} for each process"
            ))
        })?;
        processes.push(row?.try_get(0)?);
    }
    if processes[0] == processes[1] && processes[1] != processes[2] && processes[2] == processes[3] {
        return Ok(());
    }
    let has_transactions = sqlx::raw_sql("BEGIN").execute(&mut *connections[0]).await.is_ok();
    drop(sqlx::raw_sql("ROLLBACK").execute(&mut *connections[0]).await);
    Err(Error::Setup(format!(
        "it is behind a pooler such as PgBouncer in {} mode; set pool_mode = session, or connect to PostgreSQL itself",
        if has_transactions { "transaction" } else { "statement" }
    )))
}

/// A connection that hears of queued jobs, and keeps a restore away for as long as it lasts.
pub(super) async fn attend(pool: &PgPool) -> Result<PgListener> {
    let mut listener = PgListener::connect_with(pool).await?;
    // A connection that it made by itself would lack the lock.
    listener.eager_reconnect(false);
    let lock = sqlx::query_scalar("SELECT pg_try_advisory_lock_shared($1)").bind(LOCK);
    if !lock.fetch_one(&mut listener).await? {
        return Err(Error::Setup("a backup is being restored into it".into()));
    }
    listener.listen(CHANNEL).await?;
    Ok(listener)
}

/// A connection that keeps servers and workers away for as long as it lasts. `None` if one is there.
pub(super) async fn take_alone(pool: &PgPool) -> Result<Option<PgConnection>> {
    // Releases up to schema 2 take no lock. Every few seconds they read our view `clock`, or ask their queue.
    let lock = "SELECT pg_try_advisory_lock($1) AND NOT EXISTS (SELECT FROM pg_stat_activity
        WHERE datname = current_database() AND query ~ $2)";
    let mut connection = pool.acquire().await?.detach();
    for _ in 0..LOCK_TRIES {
        let lock = sqlx::query_scalar(lock).bind(LOCK).bind(r"now FROM clock|apalis\.");
        if lock.fetch_one(&mut connection).await? {
            return Ok(Some(connection));
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
    Ok(None)
}
