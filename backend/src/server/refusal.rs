use axum::Json;
use axum::extract::{FromRequestParts, Path};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use shared::api::Problem;

use crate::jobs::Rejection;

/// An error for the client. An unexpected one is logged whole, and the client gets a bare 500.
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

    pub fn too_large(what: &str, megabytes: u32) -> Self {
        Self::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("the {what} is above this server's limit of {megabytes} MB"),
        )
    }

    pub fn unexpected(error: impl std::fmt::Debug) -> Self {
        tracing::error!(?error, "a request failed");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "the server failed; nothing was changed")
    }
}

impl From<sqlx::Error> for Refusal {
    fn from(error: sqlx::Error) -> Self {
        if !crate::storage::is_disk_full(&error) {
            return Self::unexpected(error);
        }
        tracing::error!(%error, "the disk is full");
        Self::new(StatusCode::INSUFFICIENT_STORAGE, "the server's disk is full; nothing was stored")
    }
}

impl From<Rejection> for Refusal {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::Invalid(message) => Self::invalid(message),
            Rejection::StorageFull => Self::new(StatusCode::INSUFFICIENT_STORAGE, rejection.to_string()),
            Rejection::Busy => Self::new(StatusCode::TOO_MANY_REQUESTS, rejection.to_string()),
            Rejection::Database(error) => error.into(),
            Rejection::Process(error) => Self::unexpected(error),
        }
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let retry = (self.status == StatusCode::TOO_MANY_REQUESTS).then_some([(header::RETRY_AFTER, "10")]);
        (self.status, retry, Json(Problem { error: self.message })).into_response()
    }
}

/// The `{id}` of a path. One that the server cannot have made is not found, without a query.
pub(super) struct Id(pub String);

impl<S: Send + Sync> FromRequestParts<S> for Id {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Refusal> {
        match Path::<String>::from_request_parts(parts, state).await {
            Ok(Path(id)) if id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)) => {
                Ok(Self(id))
            }
            _ => Err(Refusal::not_found("id")),
        }
    }
}
