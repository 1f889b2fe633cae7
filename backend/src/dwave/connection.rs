//! The HTTP client that a profile asks for: its headers, its proxy and whom it trusts.

use reqwest::header::{HeaderMap, HeaderName, HeaderValue};
use reqwest::{Proxy, Url, blocking};
use secrecy::{ExposeSecret, SecretString};

use super::{Fault, Profile};
use crate::trust::{self, Authorities, Identity};

const PROXY_SCHEMES: [&str; 6] = ["http", "https", "socks4", "socks4a", "socks5", "socks5h"];

pub(super) fn open(
    profile: &Profile,
    endpoint: &Url,
    token: &SecretString,
) -> Result<blocking::Client, Fault> {
    // Fails only if one is installed already.
    let _ = trust::provider().install_default();
    let config = &profile.config;
    let builder = blocking::Client::builder()
        .default_headers(headers(config.headers.as_ref(), token)?)
        .connect_timeout(profile.connect_timeout)
        .timeout(config.request_timeout)
        .user_agent(concat!("boolweave/", env!("CARGO_PKG_VERSION")))
        // A redirect would carry the token elsewhere.
        .redirect(reqwest::redirect::Policy::none());
    let builder = match &config.proxy {
        Some(address) => builder.proxy(proxy(address.expose_secret())?),
        None if matches!(endpoint.host_str(), Some("127.0.0.1" | "localhost" | "[::1]")) => {
            builder.no_proxy()
        }
        None => builder,
    };
    // As in Ocean, the certificates are not read unless the endpoint needs them.
    let builder = if endpoint.scheme() == "https" { secured(builder, profile)? } else { builder };
    builder.build().map_err(|error| Fault::Configuration(error.to_string()))
}

fn secured(builder: blocking::ClientBuilder, profile: &Profile) -> Result<blocking::ClientBuilder, Fault> {
    let bad_identity =
        || Fault::Configuration("client_cert must be a certificate with its key, in PEM".into());
    let identity = Identity::read(&profile.identity).ok_or_else(bad_identity)?;
    let Some(bundle) = profile.ca_bundle.as_ref().filter(|_| !profile.permissive_ssl) else {
        let builder = builder.tls_danger_accept_invalid_certs(profile.permissive_ssl);
        return match identity.0.is_empty() {
            true => Ok(builder),
            false => {
                Ok(builder.identity(reqwest::Identity::from_pem(&identity.0).map_err(|_| bad_identity())?))
            }
        };
    };
    let authorities = Authorities::read(bundle, true).ok_or_else(|| {
        Fault::Configuration(format!(
            "REQUESTS_CA_BUNDLE names {}, which holds no certificate",
            bundle.display()
        ))
    })?;
    Ok(builder.tls_backend_preconfigured(authorities.client(&identity).ok_or_else(bad_identity)?))
}

fn headers(lines: Option<&SecretString>, token: &SecretString) -> Result<HeaderMap, Fault> {
    let header = |line: &str| {
        let (name, value) = line.split_once(':')?;
        Some((name.trim().parse::<HeaderName>().ok()?, value.trim().parse().ok()?))
    };
    let lines =
        lines.iter().flat_map(|lines| lines.expose_secret().lines()).filter(|line| !line.trim().is_empty());
    let headers: Option<HeaderMap> = lines.map(header).collect();
    let mut headers = headers.ok_or(Fault::Configuration("the list of headers is not valid".into()))?;
    let mut value = HeaderValue::from_str(token.expose_secret().trim()).map_err(|_| Fault::BadToken)?;
    value.set_sensitive(true);
    headers.insert("x-auth-token", value);
    Ok(headers)
}

/// A proxy of a kind that reqwest does not know would be passed by without a word.
fn proxy(address: &str) -> Result<Proxy, Fault> {
    let scheme = address.split_once("://").map_or("http", |(scheme, _)| scheme).to_lowercase();
    Proxy::all(address).ok().filter(|_| PROXY_SCHEMES.contains(&scheme.as_str())).ok_or_else(|| {
        Fault::Configuration(format!(
            "the proxy must be a URL of one of the kinds {}",
            PROXY_SCHEMES.join(", ")
        ))
    })
}
