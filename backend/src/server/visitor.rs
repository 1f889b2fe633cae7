//! Who a request comes from.

use std::net::IpAddr;

use axum::extract::Request;
use axum::http::{HeaderName, Version};

use super::app::App;
use crate::storage::Allowance;

#[derive(Clone, Copy)]
pub(super) struct Visitor {
    pub address: IpAddr,
    /// Whether it can only be someone at this machine.
    pub is_private: bool,
}

impl Visitor {
    pub fn of(request: &Request, peer: IpAddr, app: &App) -> Self {
        let lists = request.headers().get_all("x-forwarded-for");
        let forwarded = lists
            .iter()
            .next_back()
            .and_then(|list| list.to_str().ok()?.rsplit(',').next()?.trim().parse().ok());
        // nginx adds no header unless it is told to, but by default it speaks HTTP/1.0, which no browser does.
        let is_relayed = request.version() < Version::HTTP_11 || request.headers().keys().any(is_from_proxy);
        Self {
            address: subscriber(forwarded.filter(|_| app.config.trust_proxy).unwrap_or(peer)),
            is_private: app.is_local && !is_relayed,
        }
    }

    /// Someone at this machine shares it with nobody, and may fill the storage.
    pub fn allowance(self, app: &App) -> Allowance {
        app.storage.allowance(self.address, (!self.is_private).then(|| app.config.bytes_per_address()))
    }
}

fn is_from_proxy(header: &HeaderName) -> bool {
    let name = header.as_str();
    ["forwarded", "proxy", "x-original", "x-envoy", "cf-", "cdn-loop"].iter().any(|word| name.contains(word))
        || ["-ip", "-addr"].iter().any(|ending| name.ends_with(ending))
        || name == "via"
}

/// One subscriber has a whole /64.
pub(super) fn subscriber(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => IpAddr::V6((address.to_bits() >> 64 << 64).into()),
        address => address,
    }
}
