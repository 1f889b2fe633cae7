use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use axum::{Extension, Json};
use futures_util::TryStreamExt;
use shared::api::NewShare;

use super::app::{App, Shared};
use super::bodies::{Intake, stored_json};
use super::headers::{bearer, text};
use super::id::Id;
use super::openapi::{self, Refused};
use super::refusal::Refusal;
use super::visitor::Visitor;
use crate::child::{Fault, Task};
use crate::secret::unguessable;
use crate::storage::{Content, Draft};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Stores a result, and gives a link to it
#[utoipa::path(post, path = "/api/v1/shares", operation_id = "create_share", request_body = openapi::Document,
    responses((status = 201, description = "Stored", body = NewShare), Refused))]
pub(super) async fn create(
    State(app): Shared,
    Extension(visitor): Extension<Visitor>,
    headers: HeaderMap,
    body: Body,
) -> Result<impl IntoResponse, Refusal> {
    let body = Intake::new(&app, visitor, body, ("result", app.config.max_share))?;
    let allowance = visitor.allowance(&app);
    let document = receive(body, app.storage.draft(&allowance)).await?;
    let findings = app.jobs.inspector.inspect(visitor.address, Task::DescribeShare, &document).await;
    // A result that could be put in words is valid, whatever came after.
    let Some(preview) = findings.part.and_then(|json| serde_json::from_slice(&json).ok()) else {
        return Err(findings.outcome.err().unwrap_or(Fault::Crash).into());
    };
    let (id, delete_key) = (unguessable(), unguessable());
    app.storage.add_share(&id, &delete_key, &preview, &document, &allowance).await?;
    Ok((
        StatusCode::CREATED,
        Json(NewShare { url: format!("{}/r/{id}", address(&app, &headers)), id, delete_key }),
    ))
}

/// Leaves out a byte order mark, which JSON on the web must not have.
async fn receive(mut body: Intake, mut draft: Draft) -> Result<Content, Refusal> {
    let mut start = Vec::new();
    while start.len() < BYTE_ORDER_MARK.len()
        && let Some(chunk) = body.try_next().await?
    {
        start.extend(chunk);
    }
    let is_whole = start.len() < BYTE_ORDER_MARK.len();
    draft.append(start.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&start)).await?;
    while !is_whole && let Some(chunk) = body.try_next().await? {
        draft.append(&chunk).await?;
    }
    Ok(draft.finish().await?)
}

/// The shared result, as it was stored
#[utoipa::path(get, path = "/api/v1/shares/{id}", operation_id = "read_share", params(("id" = String, Path)),
    responses((status = 200, description = "The result", body = openapi::Document), Refused))]
pub(super) async fn read(
    State(app): Shared,
    Extension(visitor): Extension<Visitor>,
    Id(id): Id,
) -> Result<impl IntoResponse, Refusal> {
    let document =
        app.storage.share(&id).await?.ok_or_else(|| Refusal::not_found("share; it may have been deleted"))?;
    stored_json(&app, visitor, document, Default::default())
}

/// For link previews. It is drawn when it is asked for, so that older shares have one too.
pub(super) async fn picture(
    State(app): Shared,
    Extension(visitor): Extension<Visitor>,
    Id(id): Id,
) -> Result<impl IntoResponse, Refusal> {
    let document = app.storage.share(&id).await?.ok_or_else(|| Refusal::not_found("share"))?;
    let findings = app.jobs.inspector.inspect(visitor.address, Task::DrawShare, &document).await;
    match findings.outcome {
        Err(Fault::Crash) => Err(Fault::Crash)?,
        drawn => drawn.map_err(|fault| Refusal::not_found(&format!("picture: {fault}")))?,
    }
    let headers = [
        (header::CONTENT_TYPE.as_str(), "image/png"),
        ("x-robots-tag", "noindex"),
        // Other sites show it; that is what it is for.
        ("cross-origin-resource-policy", "cross-origin"),
    ];
    Ok((headers, findings.part.unwrap_or_default()))
}

/// Deletes a share
#[utoipa::path(delete, path = "/api/v1/shares/{id}", operation_id = "delete_share",
    params(("id" = String, Path), ("x-delete-key" = Option<String>, Header, description = "Or as a bearer token")),
    responses((status = 204, description = "Deleted"), Refused))]
pub(super) async fn delete(
    State(app): Shared,
    Id(id): Id,
    headers: HeaderMap,
) -> Result<StatusCode, Refusal> {
    let key = text(&headers, "x-delete-key").or(bearer(&headers)).unwrap_or_default();
    if app.storage.delete_share(&id, Some(key)).await? {
        return Ok(StatusCode::NO_CONTENT);
    }
    app.storage.share_preview(&id).await?.ok_or_else(|| Refusal::not_found("share"))?;
    Err(Refusal::new(StatusCode::FORBIDDEN, "deleting a share takes its key, in the header X-Delete-Key"))
}

pub(super) fn address(app: &App, headers: &HeaderMap) -> String {
    match &app.config.public_url {
        Some(url) => url.as_str().trim_end_matches('/').to_owned(),
        None => format!("http://{}", text(headers, "host").unwrap_or("localhost")),
    }
}
