//! What every request goes through: where it comes from, how often, and the headers of its reply.

use std::net::{IpAddr, SocketAddr};
use std::time::Instant;

use axum::extract::{ConnectInfo, MatchedPath, Request, State};
use axum::http::{HeaderValue, StatusCode, header, uri::Authority};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::app::{App, Shared};
use super::bodies;
use super::bounds::Slot;
use super::headers::text;
use super::refusal::Refusal;
use super::visitor::Visitor;

const SECURITY_HEADERS: [(&str, &str); 7] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; \
         worker-src 'self'; base-uri 'self'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("x-frame-options", "DENY"),
    // Other sites must not learn a link, but a browser sends Origin only where it may send a referrer.
    ("referrer-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("permissions-policy", "camera=(), microphone=(), geolocation=()"),
];

pub(super) async fn guard(
    State(app): Shared,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    mut request: Request,
    next: Next,
) -> Response {
    // The route and not the path is logged: an id is the key to what it names.
    let route = request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str).to_owned();
    let (method, start) = (request.method().clone(), Instant::now());
    let visitor = Visitor::of(&request, peer.ip(), &app);
    request.extensions_mut().insert(visitor);
    let mut response = match admit(&app, visitor, &request) {
        Ok(slot) => bodies::holding(next.run(request).await, slot),
        Err(refusal) => refusal.into_response(),
    };
    let headers = response.headers_mut();
    for (name, value) in SECURITY_HEADERS {
        headers.entry(name).or_insert(HeaderValue::from_static(value));
    }
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    if app.config.public_url.as_ref().is_some_and(|url| url.scheme() == "https") {
        headers.insert(header::STRICT_TRANSPORT_SECURITY, HeaderValue::from_static("max-age=31536000"));
    }
    app.metrics.count_request(&route, response.status(), start.elapsed());
    tracing::info!(%method, route, status = response.status().as_u16(), microseconds = start.elapsed().as_micros() as u64, "request");
    response
}

fn admit(app: &App, visitor: Visitor, request: &Request) -> Result<Option<Slot>, Refusal> {
    let (headers, path) = (request.headers(), request.uri().path());
    let host = text(headers, "host").unwrap_or_default();
    // Another site can point its own name at 127.0.0.1, but cannot forge this header.
    if app.is_local && !names_loopback(host) {
        return Err(Refusal::new(
            StatusCode::FORBIDDEN,
            "this server answers only to localhost; start it with --public-url to use another name",
        ));
    }
    if !path.starts_with("/api/") && !path.starts_with("/r/") {
        return Ok(None);
    }
    let own = |origin: &str| {
        origin.split_once("://").is_some_and(|(_, authority)| authority == host)
            || app.config.public_url.as_ref().is_some_and(|url| url.origin().ascii_serialization() == origin)
    };
    if headers.contains_key(header::ORIGIN) && !text(headers, "origin").is_some_and(own) {
        return Err(Refusal::new(StatusCode::FORBIDDEN, "requests from other web pages are not accepted"));
    }
    app.bounds.check_rate(visitor.address, request.method().is_safe())?;
    app.bounds.requests.take(visitor.address).map(Some)
}

fn names_loopback(host: &str) -> bool {
    let is_loopback = |name: &str| {
        name.eq_ignore_ascii_case("localhost")
            || name.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback())
    };
    host.parse().is_ok_and(|authority: Authority| is_loopback(authority.host()))
}
