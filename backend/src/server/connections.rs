//! The open connections. A new one always gets in: at a limit, the least useful one makes room for it.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::Notify;

use super::config::ServerConfig;

/// A client that means to ask something does so within this.
const PROMPT: Duration = Duration::from_millis(250);

pub(super) struct Connections {
    most: usize,
    most_per_address: usize,
    open: Mutex<HashMap<IpAddr, Vec<Arc<Connection>>>>,
}

pub(super) struct Connection {
    state: Mutex<(Activity, Instant)>,
    evicted: Notify,
}

#[derive(Clone, Copy)]
enum Activity {
    New,
    Idle,
    Busy,
}

/// Marks its connection as busy until it is dropped.
pub(super) struct Exchange(Arc<Connection>);

impl Connections {
    pub fn new(config: &ServerConfig) -> Self {
        let most = (config.max_connections as usize).min(sockets_available());
        if most < config.max_connections as usize {
            tracing::warn!(most, "the limit on open files allows fewer connections than --max-connections");
        }
        // Everyone comes from the proxy's address.
        let most_per_address =
            if config.trust_proxy { most } else { config.connections_per_address as usize };
        Self { most, most_per_address, open: Mutex::default() }
    }

    pub fn count(&self) -> usize {
        locked(&self.open).values().map(Vec::len).sum()
    }

    pub fn admit(&self, address: IpAddr) -> Arc<Connection> {
        let is_full = self.count() >= self.most;
        let mut open = locked(&self.open);
        let crowd = match open.get_mut(&address) {
            Some(own) if own.len() >= self.most_per_address => Some(own),
            _ => open.values_mut().filter(|_| is_full).max_by_key(|crowd| crowd.len()),
        };
        if let Some(crowd) = crowd
            && let Some(least) = (0..crowd.len()).min_by_key(|&at| crowd[at].worth())
        {
            crowd.swap_remove(least).evicted.notify_one();
        }
        let connection =
            Arc::new(Connection { state: (Activity::New, Instant::now()).into(), evicted: Notify::new() });
        open.entry(address).or_default().push(connection.clone());
        connection
    }

    pub fn forget(&self, address: IpAddr, connection: &Arc<Connection>) {
        let mut open = locked(&self.open);
        let own = open.entry(address).or_default();
        own.retain(|other| !Arc::ptr_eq(other, connection));
        if own.is_empty() {
            open.remove(&address);
        }
    }
}

impl Connection {
    pub async fn evicted(&self) {
        self.evicted.notified().await;
    }

    pub fn begin(self: &Arc<Self>) -> Exchange {
        *locked(&self.state) = (Activity::Busy, Instant::now());
        Exchange(self.clone())
    }

    /// Least is one that has never spoken, then an idle one, then a busy one; and of those, the longest so.
    fn worth(&self) -> (u8, Instant) {
        match *locked(&self.state) {
            (Activity::New, since) if since.elapsed() > PROMPT => (0, since),
            (Activity::New | Activity::Idle, since) => (1, since),
            (Activity::Busy, since) => (2, since),
        }
    }
}

impl Drop for Exchange {
    fn drop(&mut self) {
        *locked(&self.0.state) = (Activity::Idle, Instant::now());
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Raises the limit on open files as far as it goes. The database and the children's pipes need some too.
#[cfg(unix)]
fn sockets_available() -> usize {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
    const OTHER_FILES: u64 = 384;
    let Rlimit { maximum, .. } = getrlimit(Resource::Nofile);
    _ = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum });
    let files = getrlimit(Resource::Nofile).current.unwrap_or(u32::MAX.into());
    (files - OTHER_FILES.min(files / 2)) as usize
}

#[cfg(not(unix))]
fn sockets_available() -> usize {
    usize::MAX
}
