//! The two commands that run until they are stopped.

use std::io::Write;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;

use super::database::{Database, block_on, postgres, unopened};
use super::failure::Failure;
use super::signals;
use crate::dwave;
use crate::jobs::{JobConfig, Jobs};
use crate::server::{self, ServerConfig};
use crate::storage::{Location, Storage};

/// After SIGTERM, the time for open requests to finish and for running jobs to be handed back.
const WINDING_UP: Duration = Duration::from_secs(5);
const CLOSING: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  boolweave serve\n  boolweave serve --host 0.0.0.0 --data-dir /var/lib/boolweave"
)]
pub(super) struct Serve {
    #[command(flatten)]
    database: Database,
    #[command(flatten)]
    server: ServerConfig,
    #[command(flatten)]
    jobs: JobConfig,
    #[command(flatten)]
    log: Log,
}

impl Serve {
    pub fn run(self) -> Result<(), Failure> {
        let location = self.database.location()?;
        block_on(async {
            let ServerConfig { host, port, max_storage, .. } = &self.server;
            let listener = server::listen(host, *port).await.map_err(|error| {
                Failure::Other(format!(
                    "cannot listen on {host}:{port}: {error}; choose another --host or --port"
                ))
            })?;
            let address = listener.local_addr().map_err(Failure::other)?;
            let (storage, jobs) = open(&location, self.jobs, self.log).await?;
            storage.set_quota(u64::from(*max_storage) << 20).await.map_err(unopened)?;
            drop(writeln!(std::io::stdout(), "Boolweave is at http://{address}"));
            let serving = server::serve(listener, self.server, storage.clone(), jobs.clone());
            run_until_stopped(serving, &storage, &jobs).await;
            Ok(())
        })
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  boolweave worker --database-url postgres://boolweave@localhost/boolweave"
)]
pub(super) struct Worker {
    /// The PostgreSQL database that the servers use
    #[arg(long, env = "BOOLWEAVE_DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: String,
    #[command(flatten)]
    jobs: JobConfig,
    #[command(flatten)]
    log: Log,
}

impl Worker {
    pub fn run(self) -> Result<(), Failure> {
        let location = postgres(self.database_url)?;
        block_on(async {
            let (storage, jobs) = open(&location, self.jobs, self.log).await?;
            drop(writeln!(std::io::stdout(), "Boolweave is waiting for jobs"));
            run_until_stopped(async {}, &storage, &jobs).await;
            Ok(())
        })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Log")]
struct Log {
    /// error, warn, info, or debug, which adds each query without its values
    #[arg(long, env = "BOOLWEAVE_LOG", default_value = "info", value_name = "LEVEL")]
    log_level: tracing::Level,
}

async fn open(location: &Location, config: JobConfig, log: Log) -> Result<(Storage, Arc<Jobs>), Failure> {
    tracing_subscriber::fmt()
        .json()
        .with_max_level(log.log_level)
        .flatten_event(true)
        .with_target(false)
        .with_writer(std::io::stderr)
        .log_internal_errors(false)
        .init();
    let (dwave, (stop, stopping)) = (dwave::Profile::load()?, watch::channel(false));
    let storage = Storage::open(location).await.map_err(unopened)?;
    storage.attend().await.map_err(unopened)?;
    let jobs = Jobs::new(storage.clone(), config, dwave, stopping);
    signals::on_stop(move || stop.send_modify(|stopping| *stopping = true)).map_err(Failure::other)?;
    Ok((storage, jobs))
}

/// Nothing is lost by not waiting: a lease that was not handed back lapses.
async fn run_until_stopped(serving: impl Future<Output = ()>, storage: &Storage, jobs: &Arc<Jobs>) {
    tokio::select! {
        _ = async { tokio::join!(serving, jobs.work()) } => {}
        () = async { jobs.stopped().await; tokio::time::sleep(WINDING_UP).await } => {}
    }
    drop(tokio::time::timeout(CLOSING, storage.close()).await);
}
