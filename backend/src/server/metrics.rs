//! `/metrics`, for Prometheus.

use std::time::Duration;

use axum::Extension;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;
use shared::api::JobState::{Cancelled, Done, Failed, Queued, Running, WaitingForToken};

use super::visitor::Visitor;
use super::{Refusal, Shared, guard};
use crate::storage::Census;

const FORMAT: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

type Labels = Vec<(&'static str, String)>;

pub(super) struct Metrics {
    requests: Family<Labels, Counter>,
    seconds: Family<Labels, Histogram>,
    evictions: Counter,
}

impl Default for Metrics {
    fn default() -> Self {
        let seconds = Family::new_with_constructor(
            (|| Histogram::new(exponential_buckets(0.001, 4.0, 9))) as fn() -> _,
        );
        Self { requests: Family::default(), seconds, evictions: Counter::default() }
    }
}

impl Metrics {
    pub fn count_request(&self, route: &str, status: StatusCode, time: Duration) {
        let route = ("route", route.to_owned());
        self.seconds.get_or_create(&vec![route.clone()]).observe(time.as_secs_f64());
        self.requests.get_or_create(&vec![route, ("status", status.as_str().to_owned())]).inc();
    }

    pub fn count_eviction(&self) {
        self.evictions.inc();
    }
}

pub(super) async fn expose(
    State(app): Shared,
    Extension(visitor): Extension<Visitor>,
    headers: HeaderMap,
) -> Result<impl IntoResponse, Refusal> {
    let keys = [&app.config.metrics_key, &app.config.access_key];
    let is_open = visitor.is_private && app.config.metrics_key.is_none();
    if !is_open && !keys.into_iter().flatten().any(|key| guard::presents(&headers, key)) {
        let message = "the metrics take the key that BOOLWEAVE_METRICS_KEY sets, as a bearer token";
        return Err(Refusal::new(StatusCode::FORBIDDEN, message));
    }
    let (mut registry, Metrics { requests, seconds, evictions }) =
        (Registry::with_prefix("boolweave"), &app.metrics);
    registry.register("requests", "Requests that were answered", requests.clone());
    registry.register("request_duration_seconds", "The time until a reply's headers", seconds.clone());
    registry.register("evicted_connections", "Connections that were closed to make room", evictions.clone());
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
