//! The D-Wave solvers on offer, and whose token may be spent.

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::{Extension, Json};
use shared::api::SolverList;

use super::app::{App, Shared};
use super::headers::{presents, visitor_token};
use super::openapi::Refused;
use super::refusal::Refusal;
use super::visitor::Visitor;

/// The D-Wave solvers on offer
#[utoipa::path(get, path = "/api/v1/solvers", operation_id = "list_solvers",
    params(("x-dwave-token" = Option<String>, Header, description = "Lists the solvers of your own token instead")),
    responses((status = 200, description = "Empty if there is no token to ask with", body = SolverList), Refused))]
pub(super) async fn list(
    State(app): Shared,
    Extension(visitor): Extension<Visitor>,
    headers: HeaderMap,
) -> Result<Json<SolverList>, Refusal> {
    let needs_access_key = !visitor.is_private || app.config.access_key.is_some();
    let server_token = app.solvers.has_token() && (visitor.is_private || app.config.access_key.is_some());
    let solvers = match visitor_token(&headers) {
        Some(token) => app.solvers.ask(Some(token)).await?,
        None if server_token => app.solvers.own().await?,
        None => Vec::new(),
    };
    Ok(Json(SolverList { solvers, server_token, needs_access_key, max_budget: app.config.max_qpu_budget }))
}

/// Whether this request may spend the server's token.
pub(super) fn check_server_token(app: &App, visitor: Visitor, headers: &HeaderMap) -> Result<(), Refusal> {
    let forbidden = |message| Err(Refusal::new(StatusCode::FORBIDDEN, message));
    match &app.config.access_key {
        _ if !app.solvers.has_token() => {
            forbidden("this server has no D-Wave token; bring your own, or use the simulated QPU")
        }
        Some(key) if presents(headers, key) => Ok(()),
        Some(_) => forbidden("spending this server's D-Wave token takes its access key"),
        None if visitor.is_private => Ok(()),
        None => forbidden(
            "this server is open to others, or behind a proxy, and has no access key, so its D-Wave token cannot be spent; bring your own",
        ),
    }
}
