//! The Axum server: the page, shares and jobs.

mod app;
mod bodies;
mod bounds;
mod config;
mod connections;
mod directory;
mod form;
mod guard;
mod headers;
mod id;
mod jobs;
mod listener;
mod metrics;
mod monitoring;
mod openapi;
mod pace;
mod refusal;
mod shares;
mod site;
mod solvers;
mod unread;
mod visitor;

use std::sync::Arc;

use app::App;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use axum::routing::get;
use axum::{Json, middleware};
pub use config::ServerConfig;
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

/// Serves until the process is told to stop, and the open requests have ended.
pub async fn serve(listener: TcpListener, config: ServerConfig, storage: Storage, jobs: Arc<Jobs>) {
    let is_loopback = listener.local_addr().is_ok_and(|address| address.ip().is_loopback());
    let app = Arc::new(App::new(config, is_loopback, storage, jobs));

    let (api, document) = OpenApiRouter::with_openapi(openapi::Api::openapi())
        .routes(routes!(monitoring::health))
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
        .route("/metrics", get(monitoring::metrics))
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
