//! The D-Wave solvers on offer, and whose token may be spent.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::{Extension, Json};
use secrecy::SecretString;
use shared::api::{SolverList, SolverOffer, TOKEN_HEADER};
use tokio::sync::{Mutex, Semaphore};

use super::guard;
use super::openapi::Refused;
use super::visitor::Visitor;
use super::{App, Refusal, Shared};
use crate::dwave::{Client, Fault, Solver};

/// How long D-Wave lets a solver's status be cached.
const FRESH: Duration = Duration::from_secs(300);
const MAX_WAIT: Duration = Duration::from_secs(10);

pub(super) struct Directory {
    /// The list for the server's own token.
    cache: Mutex<Option<(Instant, Vec<SolverOffer>)>>,
    /// Each question to D-Wave takes two threads.
    questions: Arc<Semaphore>,
}

impl Default for Directory {
    fn default() -> Self {
        Self { cache: Mutex::default(), questions: Arc::new(Semaphore::new(16)) }
    }
}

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
    let server_token =
        app.jobs.dwave.config.token.is_some() && (visitor.is_private || app.config.access_key.is_some());
    let solvers = match visitor_token(&headers) {
        Some(token) => ask(&app, Some(token)).await?,
        None if server_token => match &mut *app.solvers.cache.lock().await {
            Some((at, solvers)) if at.elapsed() < FRESH => solvers.clone(),
            cache => cache
                .insert((Instant::now(), ask(&app, app.jobs.dwave.config.token.clone()).await?))
                .1
                .clone(),
        },
        None => Vec::new(),
    };
    Ok(Json(SolverList { solvers, server_token, needs_access_key, max_budget: app.config.max_qpu_budget }))
}

/// It costs nothing, so it also serves to try a token.
pub(super) async fn ask(app: &App, token: Option<SecretString>) -> Result<Vec<SolverOffer>, Refusal> {
    let mut profile = app.jobs.dwave.clone();
    (profile.config.token, profile.config.deadline, profile.config.request_timeout) =
        (token, MAX_WAIT, MAX_WAIT);
    let turn = app.solvers.questions.clone().acquire_owned().await;
    let asking = tokio::task::spawn_blocking(move || {
        let _turn = turn;
        Client::open(&profile)?.solvers(&|| false)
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
pub(super) fn check_server_token(app: &App, visitor: Visitor, headers: &HeaderMap) -> Result<(), Refusal> {
    let forbidden = |message| Err(Refusal::new(StatusCode::FORBIDDEN, message));
    match &app.config.access_key {
        _ if app.jobs.dwave.config.token.is_none() => {
            forbidden("this server has no D-Wave token; bring your own, or use the simulated QPU")
        }
        Some(key) if guard::presents(headers, key) => Ok(()),
        Some(_) => forbidden("spending this server's D-Wave token takes its access key"),
        None if visitor.is_private => Ok(()),
        None => forbidden(
            "this server is open to others, or behind a proxy, and has no access key, so its D-Wave token cannot be spent; bring your own",
        ),
    }
}
