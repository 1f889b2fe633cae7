//! Why a command failed, which decides its exit status.

use crate::dwave::Fault;
use crate::storage;

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    /// The input or the options are at fault.
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Other(String),
}

impl Failure {
    pub fn other(error: impl ToString) -> Self {
        Self::Other(error.to_string())
    }
}

impl From<shared::Error> for Failure {
    fn from(error: shared::Error) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        if fault.is_users() { Self::Usage(fault.to_string()) } else { Self::other(fault) }
    }
}

impl From<storage::Error> for Failure {
    fn from(error: storage::Error) -> Self {
        match error {
            storage::Error::File { .. } => Self::Usage(error.to_string()),
            _ => Self::other(error),
        }
    }
}
