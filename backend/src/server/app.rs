//! What all requests share.

use std::sync::Arc;

use axum::extract::State;

use super::bounds::Bounds;
use super::config::ServerConfig;
use super::connections::Connections;
use super::directory::Directory;
use super::metrics::Metrics;
use crate::jobs::Jobs;
use crate::storage::Storage;

pub(super) struct App {
    pub config: ServerConfig,
    /// Whether nothing in its settings lets other machines reach it.
    pub is_local: bool,
    pub storage: Storage,
    pub jobs: Arc<Jobs>,
    pub bounds: Bounds,
    pub connections: Connections,
    pub metrics: Metrics,
    pub solvers: Directory,
}

pub(super) type Shared = State<Arc<App>>;

impl App {
    pub fn new(config: ServerConfig, is_loopback: bool, storage: Storage, jobs: Arc<Jobs>) -> Self {
        Self {
            is_local: is_loopback && config.public_url.is_none() && !config.trust_proxy,
            bounds: Bounds::new(&config),
            connections: Connections::new(&config),
            metrics: Metrics::default(),
            solvers: Directory::new(jobs.dwave.clone()),
            config,
            storage,
            jobs,
        }
    }
}
