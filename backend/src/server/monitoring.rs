//! `/healthz`, and `/metrics` for Prometheus.

use axum::Extension;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::registry::Registry;
use shared::api::JobState::{Cancelled, Done, Failed, Queued, Running, WaitingForToken};

use super::app::Shared;
use super::headers::presents;
use super::metrics::Labels;
use super::openapi::Refused;
use super::refusal::Refusal;
use super::visitor::Visitor;
use crate::storage::Census;

const FORMAT: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

/// Whether the server can reach its database, and has room on its disk
#[utoipa::path(get, path = "/healthz", responses((status = 200, description = "It can", body = String), Refused))]
pub(super) async fn health(State(app): Shared) -> Result<&'static str, Refusal> {
    let health = app.storage.check_health().await;
    health.map(|()| "ok").map_err(|error| Refusal::from(error).with_status(StatusCode::SERVICE_UNAVAILABLE))
}

pub(super) async fn metrics(
    State(app): Shared,
    Extension(visitor): Extension<Visitor>,
    headers: HeaderMap,
) -> Result<impl IntoResponse, Refusal> {
    let keys = [&app.config.metrics_key, &app.config.access_key];
    let is_open = visitor.is_private && app.config.metrics_key.is_none();
    if !is_open && !keys.into_iter().flatten().any(|key| presents(&headers, key)) {
        let message = "the metrics take the key that BOOLWEAVE_METRICS_KEY sets, as a bearer token";
        return Err(Refusal::new(StatusCode::FORBIDDEN, message));
    }
    let mut registry = Registry::with_prefix("boolweave");
    app.metrics.register(&mut registry);
    let census = app.storage.census().await.ok();
    let gauges = [
        ("connections", "Open connections", app.connections.count() as i64),
        ("database_up", "Whether the database answers", census.is_some().into()),
        ("disk_full", "Whether the database's disk is full", app.storage.is_disk_full().into()),
    ];
    gauges.into_iter().for_each(|(name, help, value)| registry.register(name, help, ConstGauge::new(value)));
    census.into_iter().for_each(|census| register_census(&mut registry, census));
    let mut text = String::new();
    encode(&mut text, &registry).map_err(Refusal::unexpected)?;
    Ok(([(header::CONTENT_TYPE, FORMAT)], text))
}

fn register_census(registry: &mut Registry, Census { shares, jobs, bytes, quota }: Census) {
    registry.register("shares", "Stored shares", ConstGauge::new(shares));
    registry.register("stored_bytes", "What shares and jobs take", ConstGauge::new(bytes));
    registry.register("max_stored_bytes", "What they may take", ConstGauge::new(quota));
    let (by_state, states) =
        (Family::<Labels, Gauge>::default(), [Queued, Running, WaitingForToken, Done, Cancelled, Failed]);
    // A series that is absent while it is 0 would be no use in an alert.
    for (state, count) in states.map(|state| (state.to_string(), 0)).into_iter().chain(jobs) {
        by_state.get_or_create(&vec![("state", state)]).set(count);
    }
    registry.register("jobs", "Stored jobs", by_state);
}
