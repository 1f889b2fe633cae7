use super::sparse::TooLarge;

/// Why something could not be done. Its text names the cause, on one line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The settings cannot be used, or not with this data.
    #[error("{0}")]
    Settings(String),
    /// The data cannot be read, or is no tensor.
    #[error("{0}")]
    Data(String),
    /// The data, or what was asked of it, is above a limit.
    #[error("{0}")]
    TooLarge(String),
    /// The data's modes or labels are not the result's.
    #[error("{0}")]
    Mismatch(String),
    /// The JSON is no result that this version can read.
    #[error("{0}")]
    Document(String),
}

impl From<TooLarge> for Error {
    fn from(limit: TooLarge) -> Self {
        Self::TooLarge(limit.to_string())
    }
}

/// For callers that only show it.
impl From<Error> for String {
    fn from(error: Error) -> Self {
        error.to_string()
    }
}
