//! Reading a request's headers, and the keys and tokens in them.

use axum::http::HeaderMap;
use secrecy::{ExposeSecret, SecretString};
use shared::api::TOKEN_HEADER;

use crate::secret::digest;

pub(super) fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok().filter(|value| !value.is_empty())
}

/// The key of an `Authorization: Bearer` header.
pub(super) fn bearer(headers: &HeaderMap) -> Option<&str> {
    text(headers, "authorization")?.strip_prefix("Bearer ")
}

pub(super) fn presents(headers: &HeaderMap, key: &SecretString) -> bool {
    bearer(headers).map(digest) == Some(digest(key.expose_secret()))
}

pub(super) fn visitor_token(headers: &HeaderMap) -> Option<SecretString> {
    text(headers, TOKEN_HEADER).map(SecretString::from)
}
