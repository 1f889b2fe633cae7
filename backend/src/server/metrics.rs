//! What the server counts as it goes.

use std::time::Duration;

use axum::http::StatusCode;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

pub(super) type Labels = Vec<(&'static str, String)>;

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

    pub fn register(&self, registry: &mut Registry) {
        let Self { requests, seconds, evictions } = self;
        registry.register("requests", "Requests that were answered", requests.clone());
        registry.register("request_duration_seconds", "The time until a reply's headers", seconds.clone());
        registry.register(
            "evicted_connections",
            "Connections that were closed to make room",
            evictions.clone(),
        );
    }
}
