use std::io;
use std::path::{Path, PathBuf};

use shared::text::rounded;

use crate::trust;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the server's storage is full")]
    OverQuota,
    /// With the allowance in bytes.
    #[error("this address has filled its part of the server's storage, {} MB", rounded(*.0 as f64 / f64::from(1 << 20)))]
    OverAllowance(i64),
    #[error("the server's disk is full")]
    DiskFull,
    #[error("the queue is at its limit of {0} jobs")]
    QueueFull(u32),
    #[error("this address has its limit of {0} jobs under way")]
    TooManyJobs(u32),
    #[error("another worker has taken the job over")]
    LeaseLost,
    /// A blob was erased while it was being written or read.
    #[error("the data is no longer stored")]
    Erased,
    #[error("the database cannot be reached")]
    Unreachable,
    /// The database answers, but cannot be used as it is set up.
    #[error("{0}")]
    Setup(String),
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: String },
    #[error(transparent)]
    Database(sqlx::Error),
}

impl Error {
    pub(super) fn at(path: &Path, cause: impl ToString) -> Self {
        Self::File { path: path.to_owned(), cause: cause.to_string() }
    }

    /// Whether the same step may succeed if it is tried again.
    pub fn is_passing(&self) -> bool {
        matches!(self, Self::DiskFull | Self::Unreachable | Self::Setup(_) | Self::Database(_))
    }
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        match trust::tls_fault(&error) {
            Some(rustls::Error::InvalidCertificate(cause)) => {
                return Self::Setup(format!(
                    "the database's certificate is not trusted ({cause}); name its authority's in sslrootcert, and its own host in the URL"
                ));
            }
            Some(fault) => return Self::Setup(format!("TLS with the database failed: {fault}")),
            None => {}
        }
        let code = error.as_database_error().and_then(|error| error.code()).unwrap_or_default().into_owned();
        match (&error, code.as_str()) {
            // SQLite's FULL, IOERR_WRITE and IOERR_SHMSIZE, and PostgreSQL's disk_full.
            (_, "13" | "778" | "4874" | "53100") => Self::DiskFull,
            (sqlx::Error::Io(error), _) if error.kind() == io::ErrorKind::StorageFull => Self::DiskFull,
            // PostgreSQL is shutting down, has crashed, or is starting.
            (_, "57P01" | "57P02" | "57P03") => Self::Unreachable,
            (sqlx::Error::Io(_) | sqlx::Error::PoolTimedOut | sqlx::Error::PoolClosed, _) => {
                Self::Unreachable
            }
            _ => Self::Database(error),
        }
    }
}
