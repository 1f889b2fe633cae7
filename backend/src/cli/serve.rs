//! The two commands that run until they are stopped.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use tokio::net::TcpListener;
use tokio::sync::watch;

use super::Failure;
use crate::dwave;
use crate::jobs::{JobConfig, Jobs};
use crate::server::{self, ServerConfig};
use crate::storage::{Location, Storage};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  boolweave serve\n  boolweave serve --host 0.0.0.0 --data-dir /var/lib/boolweave"
)]
pub(super) struct Serve {
    /// The folder of the SQLite database
    #[arg(long, default_value = "boolweave-data", value_name = "DIR")]
    data_dir: PathBuf,
    /// Uses this PostgreSQL database in place of SQLite
    #[arg(long, env = "BOOLWEAVE_DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: Option<String>,
    #[command(flatten)]
    server: ServerConfig,
    #[command(flatten)]
    jobs: JobConfig,
}

impl Serve {
    pub fn run(self) -> Result<(), Failure> {
        let location = self.database_url.map_or(Ok(Location::Folder(self.data_dir)), postgres)?;
        block_on(async {
            let ServerConfig { host, port, max_storage, .. } = &self.server;
            let listening = TcpListener::bind((host.as_str(), *port)).await;
            let listener = listening.map_err(|error| {
                Failure::Other(format!(
                    "cannot listen on {host}:{port}: {error}; choose another --host or --port"
                ))
            })?;
            let (storage, jobs) = open(&location, u64::from(*max_storage) << 20, self.jobs).await?;
            drop(writeln!(
                std::io::stdout(),
                "Boolweave is at http://{}",
                listener.local_addr().map_err(Failure::other)?
            ));
            let (served, ()) = tokio::join!(
                server::serve(listener, self.server, storage.clone(), jobs.clone()),
                jobs.work()
            );
            storage.close().await;
            served.map_err(Failure::other)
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
}

impl Worker {
    pub fn run(self) -> Result<(), Failure> {
        let location = postgres(self.database_url)?;
        block_on(async {
            let (storage, jobs) = open(&location, u64::MAX, self.jobs).await?;
            drop(writeln!(std::io::stdout(), "Boolweave is waiting for jobs"));
            jobs.work().await;
            storage.close().await;
            Ok(())
        })
    }
}

fn postgres(url: String) -> Result<Location, Failure> {
    match url.split_once("://") {
        Some(("postgres" | "postgresql", _)) => Ok(Location::Postgres(url.into())),
        _ => Err(Failure::Usage(
            "--database-url must begin with postgres://; for SQLite, use --data-dir".into(),
        )),
    }
}

fn block_on(main: impl Future<Output = Result<(), Failure>>) -> Result<(), Failure> {
    tracing_subscriber::fmt()
        .json()
        .flatten_event(true)
        .with_target(false)
        .with_writer(std::io::stderr)
        .log_internal_errors(false)
        .init();
    let runtime = tokio::runtime::Runtime::new().map_err(Failure::other)?;
    let outcome = runtime.block_on(main);
    runtime.shutdown_background();
    outcome
}

async fn open(
    location: &Location,
    capacity: u64,
    config: JobConfig,
) -> Result<(Storage, Arc<Jobs>), Failure> {
    let dwave = dwave::Config::load()?;
    let (stop, stopping) = watch::channel(false);
    ctrlc::set_handler(move || stop.send_modify(|stopping| *stopping = true)).map_err(Failure::other)?;
    let unopened =
        |error: &dyn std::fmt::Display| Failure::Other(format!("the database cannot be opened: {error}"));
    let storage = Storage::open(location, capacity).await.map_err(|error| unopened(&error))?;
    let jobs = Jobs::open(location, storage.clone(), config, dwave, stopping)
        .await
        .map_err(|error| unopened(&error))?;
    Ok((storage, jobs))
}
