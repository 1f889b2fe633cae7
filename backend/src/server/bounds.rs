//! How often one address may ask, and how much it may have under way.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};

use axum::http::StatusCode;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};

use super::config::ServerConfig;
use super::refusal::Refusal;

/// Beyond this many addresses, the limiters forget those that have gone quiet.
const MAX_ADDRESSES: usize = 50_000;
/// Each holds up to about a megabyte.
const MAX_TRANSFERS: usize = 400;

pub(super) struct Bounds {
    reads: DefaultKeyedRateLimiter<IpAddr>,
    writes: DefaultKeyedRateLimiter<IpAddr>,
    /// Fewer than an address's connections, so that the page and `/healthz` always find one.
    pub requests: Slots,
    /// Bodies of more than one piece, in either direction.
    pub transfers: Slots,
}

impl Bounds {
    pub fn new(config: &ServerConfig) -> Self {
        let [reads, writes] = [config.reads_per_minute, config.writes_per_minute]
            .map(|rate| RateLimiter::keyed(Quota::per_minute(rate)));
        let requests = (3 * config.connections_per_address as usize).div_ceil(4);
        Self {
            reads,
            writes,
            requests: Slots::new("open requests", requests, usize::MAX),
            transfers: Slots::new("large transfers", requests.min(MAX_TRANSFERS).div_ceil(2), MAX_TRANSFERS),
        }
    }

    pub fn check_rate(&self, address: IpAddr, is_read: bool) -> Result<(), Refusal> {
        let limiter = if is_read { &self.reads } else { &self.writes };
        if limiter.len() > MAX_ADDRESSES {
            limiter.retain_recent();
        }
        limiter.check_key(&address).map_err(|_| {
            Refusal::new(
                StatusCode::TOO_MANY_REQUESTS,
                "this address is above the server's limit of requests per minute; wait a moment",
            )
        })
    }
}

/// Room for a number of things at once, of which one address can take only a part.
#[derive(Clone)]
pub(super) struct Slots {
    what: &'static str,
    most_per_address: usize,
    most: usize,
    taken: Arc<Mutex<HashMap<IpAddr, usize>>>,
}

/// Given back when it is dropped.
pub(super) struct Slot(Slots, IpAddr);

impl Slots {
    fn new(what: &'static str, most_per_address: usize, most: usize) -> Self {
        Self { what, most_per_address, most, taken: Arc::default() }
    }

    pub fn take(&self, address: IpAddr) -> Result<Slot, Refusal> {
        let mut taken = self.taken.lock().unwrap_or_else(PoisonError::into_inner);
        let (who, most) = if taken.get(&address).is_some_and(|&own| own >= self.most_per_address) {
            ("this address", self.most_per_address)
        } else if taken.values().sum::<usize>() >= self.most {
            ("the server", self.most)
        } else {
            *taken.entry(address).or_default() += 1;
            return Ok(Slot(self.clone(), address));
        };
        let message = format!("{who} is at its limit of {most} {}; wait a moment", self.what);
        Err(Refusal::new(StatusCode::TOO_MANY_REQUESTS, message))
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        let mut taken = self.0.taken.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(own) = taken.remove(&self.1).filter(|&own| own > 1) {
            taken.insert(self.1, own - 1);
        }
    }
}
