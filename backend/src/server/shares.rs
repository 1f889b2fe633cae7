use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use shared::api::NewShare;
use shared::run::Report;

use super::guard::{self, bearer};
use super::openapi::{self, Refused};
use super::refusal::Id;
use super::{App, Refusal, Shared, preview};
use crate::secret::unguessable;

/// Stores a result, and gives a link to it
#[utoipa::path(post, path = "/api/v1/shares", operation_id = "create_share", request_body = openapi::Document,
    responses((status = 201, description = "Stored", body = NewShare), Refused))]
pub(super) async fn create(
    State(app): Shared,
    headers: HeaderMap,
    body: Body,
) -> Result<impl IntoResponse, Refusal> {
    let limit = app.config.max_share;
    let bytes = axum::body::to_bytes(body, (limit as usize) << 20)
        .await
        .map_err(|_| Refusal::too_large("result", limit))?;
    let json = bytes.slice_ref(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes));
    let parsing = tokio::task::spawn_blocking({
        let json = json.clone();
        move || Report::parse(&json).map(|report| preview::in_words(&report))
    });
    let preview = parsing.await.map_err(Refusal::unexpected)?.map_err(Refusal::invalid)?;
    let (id, delete_key) = (unguessable(), unguessable());
    if !app.storage.add_share(&id, &delete_key, &preview, &json).await? {
        return Err(Refusal::new(
            StatusCode::INSUFFICIENT_STORAGE,
            "the server's storage is full; download the result instead",
        ));
    }
    Ok((
        StatusCode::CREATED,
        Json(NewShare { url: format!("{}/r/{id}", address(&app, &headers)), id, delete_key }),
    ))
}

/// The shared result, as it was stored
#[utoipa::path(get, path = "/api/v1/shares/{id}", operation_id = "read_share", params(("id" = String, Path)),
    responses((status = 200, description = "The result", body = openapi::Document), Refused))]
pub(super) async fn read(State(app): Shared, Id(id): Id) -> Result<impl IntoResponse, Refusal> {
    let document =
        app.storage.share(&id).await?.ok_or_else(|| Refusal::not_found("share; it may have been deleted"))?;
    Ok(([(header::CONTENT_TYPE, "application/json")], document))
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
    let key = guard::text(&headers, "x-delete-key").or(bearer(&headers)).unwrap_or_default();
    if app.storage.delete_share(&id, key).await? {
        return Ok(StatusCode::NO_CONTENT);
    }
    app.storage.share_preview(&id).await?.ok_or_else(|| Refusal::not_found("share"))?;
    Err(Refusal::new(StatusCode::FORBIDDEN, "deleting a share takes its key, in the header X-Delete-Key"))
}

pub(super) fn address(app: &App, headers: &HeaderMap) -> String {
    match &app.config.public_url {
        Some(url) => url.as_str().trim_end_matches('/').to_owned(),
        None => format!("http://{}", guard::text(headers, "host").unwrap_or("localhost")),
    }
}
