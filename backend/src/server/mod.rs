//! The Axum server: the page, shares and jobs.

mod config;
mod guard;
mod jobs;
mod openapi;
mod preview;
mod refusal;
mod shares;
mod site;
mod solvers;

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::{DefaultBodyLimit, State};
use axum::http::StatusCode;
use axum::routing::get;
use axum::{Json, middleware};
pub use config::ServerConfig;
use refusal::Refusal;
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::{CompressionLayer, CompressionLevel};
use tower_http::timeout::RequestBodyTimeoutLayer;
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::jobs::Jobs;
use crate::storage::Storage;

/// The time that open connections get to finish after SIGTERM.
const DRAIN: Duration = Duration::from_secs(5);
/// An upload that sends nothing for this long is dropped.
const STALL: Duration = Duration::from_secs(30);

struct App {
    config: ServerConfig,
    /// Whether only this machine can reach the server.
    private: bool,
    storage: Storage,
    jobs: Arc<Jobs>,
    rates: guard::Rates,
    /// The megabytes of request bodies that may be in memory at once.
    body_memory: Semaphore,
    /// Link previews are drawn one at a time.
    easel: Arc<Semaphore>,
    solvers: solvers::Cache,
}

type Shared = State<Arc<App>>;

/// Serves until the process is told to stop.
pub async fn serve(
    listener: TcpListener,
    config: ServerConfig,
    storage: Storage,
    jobs: Arc<Jobs>,
) -> std::io::Result<()> {
    let private =
        listener.local_addr()?.ip().is_loopback() && config.public_url.is_none() && !config.trust_proxy;
    let (rates, body_memory) = (guard::Rates::new(&config), Semaphore::new(4 * config.max_body() as usize));
    let app = Arc::new(App {
        config,
        private,
        storage,
        jobs: jobs.clone(),
        rates,
        body_memory,
        easel: Arc::new(Semaphore::new(1)),
        solvers: solvers::Cache::default(),
    });

    let (api, document) = OpenApiRouter::with_openapi(openapi::Api::openapi())
        .routes(routes!(health))
        .routes(routes!(shares::create))
        .routes(routes!(shares::read, shares::delete))
        .routes(routes!(jobs::create))
        .routes(routes!(jobs::read, jobs::cancel))
        .routes(routes!(jobs::events))
        .routes(routes!(jobs::resume))
        .routes(routes!(solvers::list))
        .split_for_parts();
    let router = api
        .route("/api/v1/openapi.json", get(async move || Json(document)))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest))
        .merge(site::routes())
        .layer(DefaultBodyLimit::max((app.config.max_upload as usize) << 20))
        .layer(RequestBodyTimeoutLayer::new(STALL))
        .layer(CatchPanicLayer::new())
        .layer(middleware::from_fn_with_state(app.clone(), guard::guard))
        .with_state(app);

    let stopped = |jobs: Arc<Jobs>| async move { jobs.stopped().await };
    let serving = axum::serve(listener, router.into_make_service_with_connect_info::<SocketAddr>())
        .with_graceful_shutdown(stopped(jobs.clone()));
    tokio::select! {
        outcome = serving => outcome,
        () = async { stopped(jobs).await; tokio::time::sleep(DRAIN).await } => Ok(()),
    }
}

/// Whether the server can reach its database
#[utoipa::path(get, path = "/healthz", responses((status = 200, description = "It can", body = String), openapi::Refused))]
async fn health(State(app): Shared) -> Result<&'static str, Refusal> {
    if app.storage.is_reachable().await {
        Ok("ok")
    } else {
        Err(Refusal::new(StatusCode::SERVICE_UNAVAILABLE, "the database cannot be reached"))
    }
}
