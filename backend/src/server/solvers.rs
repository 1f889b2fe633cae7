//! The D-Wave solvers on offer, and whose token may be spent.

use std::time::{Duration, Instant};

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use secrecy::{ExposeSecret, SecretString};
use shared::api::{SolverList, SolverOffer, TOKEN_HEADER};
use tokio::sync::Mutex;

use super::guard::{self, bearer};
use super::openapi::Refused;
use super::{App, Refusal, Shared};
use crate::dwave::{Client, Config, Fault, Solver};
use crate::secret::digest;

/// How long D-Wave lets a solver's status be cached.
const FRESH: Duration = Duration::from_secs(300);
const MAX_WAIT: Duration = Duration::from_secs(10);

/// The list for the server's own token.
pub(super) type Cache = Mutex<Option<(Instant, Vec<SolverOffer>)>>;

/// The D-Wave solvers on offer
#[utoipa::path(get, path = "/api/v1/solvers", operation_id = "list_solvers",
    params(("x-dwave-token" = Option<String>, Header, description = "Lists the solvers of your own token instead")),
    responses((status = 200, description = "Empty if there is no token to ask with", body = SolverList), Refused))]
pub(super) async fn list(State(app): Shared, headers: HeaderMap) -> Result<Json<SolverList>, Refusal> {
    let needs_access_key = !app.private || app.config.access_key.is_some();
    let server_token = app.jobs.dwave.token.is_some() && (app.private || app.config.access_key.is_some());
    let solvers = match visitor_token(&headers) {
        Some(token) => ask(Config { token: Some(token), ..app.jobs.dwave.clone() }).await?,
        None if server_token => match &mut *app.solvers.lock().await {
            Some((at, solvers)) if at.elapsed() < FRESH => solvers.clone(),
            cache => cache.insert((Instant::now(), ask(app.jobs.dwave.clone()).await?)).1.clone(),
        },
        None => Vec::new(),
    };
    Ok(Json(SolverList { solvers, server_token, needs_access_key, max_budget: app.config.max_qpu_budget }))
}

async fn ask(config: Config) -> Result<Vec<SolverOffer>, Refusal> {
    let asking = tokio::task::spawn_blocking(move || {
        Client::new(&Config { deadline: MAX_WAIT, request_timeout: MAX_WAIT, ..config })?.solvers(&|| false)
    });
    match asking.await.map_err(Refusal::unexpected)? {
        Ok(solvers) => Ok(solvers.iter().map(Solver::offer).collect()),
        Err(fault) => Err(Refusal::new(
            if fault == Fault::BadToken { StatusCode::FORBIDDEN } else { StatusCode::BAD_GATEWAY },
            fault.to_string(),
        )),
    }
}

pub(super) fn visitor_token(headers: &HeaderMap) -> Option<SecretString> {
    guard::text(headers, TOKEN_HEADER).map(SecretString::from)
}

/// Whether this request may spend the server's token.
pub(super) fn check_server_token(app: &App, headers: &HeaderMap) -> Result<(), Refusal> {
    let forbidden = |message| Err(Refusal::new(StatusCode::FORBIDDEN, message));
    match &app.config.access_key {
        _ if app.jobs.dwave.token.is_none() => {
            forbidden("this server has no D-Wave token; bring your own, or use the simulated QPU")
        }
        Some(key) if bearer(headers).map(digest) == Some(digest(key.expose_secret())) => Ok(()),
        Some(_) => forbidden("spending this server's D-Wave token takes its access key"),
        None if app.private => Ok(()),
        None => forbidden(
            "this server is open to others and has no access key, so its D-Wave token cannot be spent; bring your own",
        ),
    }
}
