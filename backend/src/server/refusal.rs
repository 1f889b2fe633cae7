use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use shared::api::Problem;

use crate::child::Fault;
use crate::jobs::Rejection;
use crate::storage;

/// An error for the client. An unexpected one is logged whole, and the client gets a bare 500.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub(super) struct Refusal {
    status: StatusCode,
    message: String,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn not_found(what: &str) -> Self {
        Self::new(StatusCode::NOT_FOUND, format!("there is no such {what}"))
    }

    pub fn will_pass(&self) -> bool {
        matches!(self.status, StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE)
    }

    pub fn with_status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    pub fn unexpected(error: impl std::fmt::Debug) -> Self {
        tracing::error!(?error, "a request failed");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "the server failed; nothing was changed")
    }
}

impl From<storage::Error> for Refusal {
    fn from(error: storage::Error) -> Self {
        use storage::Error::{DiskFull, OverAllowance, OverQuota, QueueFull, TooManyJobs, Unreachable};
        let (status, advice) = match error {
            OverQuota | DiskFull => {
                (StatusCode::INSUFFICIENT_STORAGE, "nothing can be stored until there is room")
            }
            OverAllowance(_) => (StatusCode::INSUFFICIENT_STORAGE, "delete some of its shares or jobs"),
            QueueFull(_) | TooManyJobs(_) => (StatusCode::TOO_MANY_REQUESTS, "try again in a minute"),
            Unreachable => (StatusCode::SERVICE_UNAVAILABLE, "try again in a minute"),
            storage::Error::Setup(_) => {
                tracing::error!(%error, "the database was refused");
                return Unreachable.into();
            }
            _ => return Self::unexpected(error),
        };
        Self::new(status, format!("{error}; {advice}"))
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        let status = if matches!(fault, Fault::Crash) {
            StatusCode::SERVICE_UNAVAILABLE
        } else {
            StatusCode::BAD_REQUEST
        };
        Self::new(status, fault.to_string())
    }
}

impl From<Rejection> for Refusal {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::Busy => Self::new(StatusCode::TOO_MANY_REQUESTS, rejection.to_string()),
            Rejection::Upload(fault) => fault.into(),
            Rejection::Storage(error) => error.into(),
        }
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let retry = self.will_pass().then_some([(header::RETRY_AFTER, "10")]);
        (self.status, retry, Json(Problem { error: self.message })).into_response()
    }
}
