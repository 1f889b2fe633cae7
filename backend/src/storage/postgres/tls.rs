//! `sslmode` and `sslrootcert`, with the meaning that they have for `psql`.

use std::path::PathBuf;

use reqwest::Url;
use sqlx::postgres::{PgConnectOptions, PgSslMode};

use crate::storage::{Error, Result};

/// The way to the server, if it is not sqlx's own. It closes when this is dropped.
pub(in crate::storage) type Route = Option<tempfile::TempDir>;

pub(super) async fn as_libpq_would(
    options: PgConnectOptions,
    url: &Url,
) -> Result<(PgConnectOptions, Route)> {
    // sqlx also takes other spellings of these names.
    let setting = |names: &[&str], variable: &str| {
        let given = url.query_pairs().filter(|(name, _)| names.contains(&&**name)).last();
        given
            .map(|(_, value)| value.into_owned())
            .or(std::env::var(variable).ok())
            .filter(|value| !value.is_empty())
    };
    let authorities = setting(&["sslrootcert", "ssl-root-cert", "ssl-ca"], "PGSSLROOTCERT");
    let has_mode = setting(&["sslmode", "ssl-mode"], "PGSSLMODE").is_some();
    let is_local = options.get_socket().is_some() || options.get_host().starts_with('/');
    let checks_name = match (options.get_ssl_mode(), authorities.as_deref()) {
        _ if is_local => return Ok((options.ssl_mode(PgSslMode::Disable), None)),
        (mode, Some("system")) if has_mode && !matches!(mode, PgSslMode::VerifyFull) => {
            // Anyone can get a certificate from a public authority, for a name of their own.
            return Err(Error::Setup("sslrootcert=system takes sslmode=verify-full".into()));
        }
        // sqlx trusts the system's authorities, and these none besides.
        (_, Some("system")) => {
            return Ok((options.ssl_mode(PgSslMode::VerifyFull).ssl_root_cert_from_pem(Vec::new()), None));
        }
        (PgSslMode::Require | PgSslMode::VerifyCa, Some(_)) => false,
        (PgSslMode::VerifyFull, Some(_)) => true,
        _ => return Ok((options, None)),
    };
    let identity = [(["sslcert", "ssl-cert"], "PGSSLCERT"), (["sslkey", "ssl-key"], "PGSSLKEY")];
    let identity =
        identity.iter().filter_map(|(names, variable)| setting(names, variable).map(PathBuf::from));
    let address = setting(&["hostaddr"], "PGHOSTADDR");
    verified(
        options,
        address,
        &PathBuf::from(authorities.unwrap_or_default()),
        checks_name,
        identity.collect(),
    )
    .await
}

#[cfg(unix)]
async fn verified(
    options: PgConnectOptions,
    address: Option<String>,
    authorities: &std::path::Path,
    checks_name: bool,
    identity: Vec<PathBuf>,
) -> Result<(PgConnectOptions, Route)> {
    use crate::trust::{Authorities, Identity};
    let trusted = Authorities::read(authorities, checks_name).ok_or_else(|| {
        Error::Setup(format!("sslrootcert names {}, which holds no certificate", authorities.display()))
    })?;
    let tls = Identity::read(&identity).and_then(|identity| trusted.client(&identity));
    let tls = tls
        .ok_or_else(|| Error::Setup("sslcert and sslkey must be a certificate and its key, in PEM".into()))?;
    let folder = super::tunnel::open(options.get_host(), address, options.get_port(), tls).await?;
    Ok((options.socket(folder.path()).ssl_mode(PgSslMode::Disable), Some(folder)))
}

/// Here, the system's authorities are trusted too.
#[cfg(not(unix))]
async fn verified(
    options: PgConnectOptions,
    _address: Option<String>,
    _authorities: &std::path::Path,
    checks_name: bool,
    _identity: Vec<PathBuf>,
) -> Result<(PgConnectOptions, Route)> {
    Ok((options.ssl_mode(if checks_name { PgSslMode::VerifyFull } else { PgSslMode::VerifyCa }), None))
}
