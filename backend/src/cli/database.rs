//! Where a server's data is, for every command that needs it.

use std::path::PathBuf;

use super::failure::Failure;
use crate::storage::{Folder, Location};

#[derive(clap::Args)]
pub(super) struct Database {
    /// The folder of the SQLite database
    #[arg(long, default_value = "boolweave-data", value_name = "DIR", global = true)]
    data_dir: PathBuf,
    /// Uses this PostgreSQL database in place of SQLite
    #[arg(long, env = "BOOLWEAVE_DATABASE_URL", hide_env_values = true, value_name = "URL", global = true)]
    database_url: Option<String>,
}

impl Database {
    pub fn location(self) -> Result<Location, Failure> {
        self.database_url.map_or(Ok(Location::Folder(Folder::new(self.data_dir))), postgres)
    }
}

pub(super) fn postgres(url: String) -> Result<Location, Failure> {
    match url.split_once("://") {
        Some(("postgres" | "postgresql", _)) => Ok(Location::Postgres(url.into())),
        _ => Err(Failure::Usage(
            "--database-url must begin with postgres://; for SQLite, use --data-dir".into(),
        )),
    }
}

pub(super) fn unopened(error: impl std::fmt::Display) -> Failure {
    Failure::Other(format!("the database cannot be opened: {error}"))
}

pub(super) fn block_on(main: impl Future<Output = Result<(), Failure>>) -> Result<(), Failure> {
    let runtime = tokio::runtime::Runtime::new().map_err(Failure::other)?;
    let outcome = runtime.block_on(main);
    runtime.shutdown_background();
    outcome
}
