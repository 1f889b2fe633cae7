//! The Axum server: the page, shares and jobs.

mod bodies;
mod config;
mod connections;
mod form;
mod guard;
mod jobs;
mod listener;
mod metrics;
mod openapi;
mod pace;
mod refusal;
mod shares;
mod site;
mod solvers;
mod visitor;

use std::sync::Arc;

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use axum::routing::get;
use axum::{Json, middleware};
pub use config::ServerConfig;
use connections::Connections;
pub use listener::listen;
use refusal::Refusal;
use tokio::net::TcpListener;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::{CompressionLayer, CompressionLevel};
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::jobs::Jobs;
use crate::storage::Storage;

struct App {
    config: ServerConfig,
    /// Whether nothing in its settings lets other machines reach it.
    is_local: bool,
    storage: Storage,
    jobs: Arc<Jobs>,
    bounds: visitor::Bounds,
    connections: Connections,
    metrics: metrics::Metrics,
    solvers: solvers::Directory,
}

type Shared = State<Arc<App>>;

/// Serves until the process is told to stop, and the open requests have ended.
pub async fn serve(listener: TcpListener, config: ServerConfig, storage: Storage, jobs: Arc<Jobs>) {
    let is_loopback = listener.local_addr().is_ok_and(|address| address.ip().is_loopback());
    let app = Arc::new(App {
        is_local: is_loopback && config.public_url.is_none() && !config.trust_proxy,
        bounds: visitor::Bounds::new(&config),
        connections: Connections::new(&config),
        metrics: metrics::Metrics::default(),
        solvers: solvers::Directory::default(),
        config,
        storage,
        jobs,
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
        .route("/metrics", get(metrics::expose))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest))
        .merge(site::routes())
        .method_not_allowed_fallback(async || {
            Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "this route does not take that method")
        })
        .layer(CatchPanicLayer::custom(|_| Refusal::unexpected("a panic").into_response()))
        .layer(middleware::from_fn_with_state(app.clone(), guard::guard))
        .with_state(app.clone());
    listener::serve(listener, router, app).await;
}

/// Whether the server can reach its database, and has room on its disk
#[utoipa::path(get, path = "/healthz", responses((status = 200, description = "It can", body = String), openapi::Refused))]
async fn health(State(app): Shared) -> Result<&'static str, Refusal> {
    let health = app.storage.check_health().await;
    health.map(|()| "ok").map_err(|error| Refusal::from(error).with_status(StatusCode::SERVICE_UNAVAILABLE))
}
