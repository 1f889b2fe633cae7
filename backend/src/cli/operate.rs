//! The operator's commands. They work on the database itself, so they need no key and no running server.
//! They leave its schema as it is, so that the release that wrote it can still open it.

use std::io::Write;
use std::path::{Path, PathBuf};

use shared::text::{counted, shortened};

use super::database::{Database, block_on, unopened};
use super::failure::Failure;
use super::files::at_fault;
use super::output::Output;
use super::terminal::say;
use crate::storage::{self, Access, Location, Storage};

#[derive(Clone, Copy, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(super) enum Kind {
    Share,
    Job,
}

#[derive(clap::Args)]
pub(super) struct Stock {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    database: Database,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Prints a line for each, the oldest first, with tabs between its fields
    List,
    /// Deletes them for good; a job that is running is stopped
    Remove {
        /// Ids, or links that end in one; put -- before an id that begins with a dash
        #[arg(required = true, value_name = "ID")]
        ids: Vec<String>,
    },
}

impl Stock {
    pub fn run(self, kind: Kind) -> Result<(), Failure> {
        let access = if matches!(self.action, Action::List) { Access::Read } else { Access::Write };
        with_storage(&self.database.location()?, access, async |storage| match &self.action {
            Action::List => list(storage, kind).await,
            Action::Remove { ids } => remove(storage, kind, ids).await,
        })
    }
}

async fn list(storage: &Storage, kind: Kind) -> Result<(), Failure> {
    let (head, entries) = match kind {
        Kind::Share => ("id\tcreated\tbytes\ttitle", storage.list_shares().await?),
        Kind::Job => ("id\tchanged\tbytes\tstate", storage.list_jobs().await?),
    };
    let lines = entries.iter().map(|entry| {
        let time = humantime::format_rfc3339_seconds(entry.time);
        // The quotes keep a title that begins like a formula text in a spreadsheet.
        let about = match (kind, shortened(&entry.about, 120)) {
            (Kind::Share, title) => format!("“{title}”"),
            (Kind::Job, state) => state,
        };
        format!("{}\t{time}\t{}\t{about}", entry.id, entry.bytes)
    });
    let mut output = std::io::stdout().lock();
    // A reader such as `head` may leave early.
    drop([head.to_owned()].into_iter().chain(lines).try_for_each(|line| writeln!(output, "{line}")));
    Ok(())
}

async fn remove(storage: &Storage, kind: Kind, ids: &[String]) -> Result<(), Failure> {
    let mut absent = Vec::new();
    for id in ids.iter().filter_map(|link| link.trim_end_matches('/').rsplit(['/', '=']).next()) {
        let was_there = match kind {
            Kind::Share => storage.delete_share(id, None).await?,
            Kind::Job => storage.delete_job(id).await?,
        };
        absent.extend((!was_there).then_some(id));
    }
    say(format!("Removed {}", counted((ids.len() - absent.len()) as u64, &kind.to_string())));
    if absent.is_empty() {
        Ok(())
    } else {
        Err(Failure::Usage(format!("there is no {kind} {}", absent.join(", "))))
    }
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  boolweave backup --data-dir /var/lib/boolweave --out backup.sqlite")]
pub(super) struct Backup {
    /// The backup, which is a SQLite file even if it is made from PostgreSQL; - is standard output
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    database: Database,
}

impl Backup {
    pub fn run(self) -> Result<(), Failure> {
        let (location, output) = (self.database.location()?, Output::open(&self.out, &[])?);
        if matches!(&location, Location::Folder(folder) if folder.files().iter().any(|file| output.is(file)))
        {
            return Err(at_fault(&self.out, "this is the database itself; give --out another name"));
        }
        with_storage(&location, Access::Read, async |storage| {
            let beside = output.path().and_then(Path::parent).map_or_else(std::env::temp_dir, Path::to_owned);
            let backup = storage.back_up(&beside).await?;
            output.path().map_or(Ok(()), storage::remove_log)?;
            output.take(&backup.file())?;
            say(format!("The backup is in {}", self.out.display()));
            Ok(())
        })
    }
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  boolweave restore backup.sqlite --data-dir /var/lib/boolweave --replace")]
pub(super) struct Restore {
    /// A backup, or a copy of a server's SQLite file
    file: PathBuf,
    /// Allows it to replace the shares and jobs that are there
    #[arg(long)]
    replace: bool,
    #[command(flatten)]
    database: Database,
}

impl Restore {
    pub fn run(self) -> Result<(), Failure> {
        let location = self.database.location()?;
        block_on(async { Ok(storage::restore(&self.file, &location, self.replace).await?) })?;
        say(format!("Restored from {}", self.file.display()));
        Ok(())
    }
}

/// A mistyped folder must not become a new, empty database.
fn with_storage(
    location: &Location,
    access: Access,
    work: impl AsyncFnOnce(&Storage) -> Result<(), Failure>,
) -> Result<(), Failure> {
    if let Location::Folder(folder) = location {
        let file = folder.database();
        file.metadata().map_err(|error| at_fault(&file, format!("{error}; check --data-dir")))?;
    }
    block_on(async {
        let storage = Storage::open_as_it_is(location, access).await.map_err(unopened)?;
        let outcome = work(&storage).await;
        storage.close().await;
        outcome
    })
}
