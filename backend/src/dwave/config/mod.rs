//! `dwave.conf` and the `DWAVE_*` variables, read as Ocean reads them.

mod ini;
mod sources;

use std::path::PathBuf;
use std::time::Duration;

use ini::Section;
use reqwest::Url;
use secrecy::SecretString;

use super::Fault;

const DEFAULT_ENDPOINT: &str = "https://cloud.dwavesys.com/sapi/";
const DEFAULT_METADATA_ENDPOINT: &str = "https://cloud.dwavesys.com/metadata/v1";
const REQUEST_TIMEOUT: Duration = Duration::from_secs(60);
/// Ocean would wait for ever.
const DEADLINE: Duration = Duration::from_secs(600);

#[derive(Clone, Debug)]
pub struct Config {
    /// Ends in a slash.
    pub endpoint: String,
    pub token: Option<SecretString>,
    /// A name, `name;graph_id=…`, or a JSON object of filters.
    pub solver: Option<String>,
    pub proxy: Option<SecretString>,
    /// A `Name: value` per line.
    pub headers: Option<SecretString>,
    pub request_timeout: Duration,
    /// How long one problem may take from submission to answer.
    pub deadline: Duration,
}

/// A [`Config`], and how its connections are made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    pub config: Config,
    pub connect_timeout: Duration,
    /// Whether any certificate will do.
    pub permissive_ssl: bool,
    /// A file or a folder of the only certificates to trust.
    pub ca_bundle: Option<PathBuf>,
    /// The files of our own certificate and its key.
    pub identity: Vec<PathBuf>,
    /// A setting that cannot be honoured. It stops D-Wave's runs, and nothing else.
    pub(super) unsupported: Option<Fault>,
}

impl Config {
    /// As [`Profile::load`], without what only a profile holds.
    pub fn load() -> Result<Self, Fault> {
        let profile = Profile::load()?;
        profile.unsupported.map_or(Ok(profile.config), Err)
    }
}

impl From<Config> for Profile {
    fn from(config: Config) -> Self {
        Self {
            connect_timeout: config.request_timeout,
            config,
            permissive_ssl: false,
            ca_bundle: None,
            identity: Vec::new(),
            unsupported: None,
        }
    }
}

impl Profile {
    pub fn load() -> Result<Self, Fault> {
        Self::from_environment(&|name| std::env::var(name).ok())
    }

    /// As [`load`](Self::load), with these variables in place of the process's.
    pub fn from_environment(environment: &dyn Fn(&str) -> Option<String>) -> Result<Self, Fault> {
        let variable = |name: &str| environment(name).filter(|value| !value.is_empty());
        let ca_bundle = variable("REQUESTS_CA_BUNDLE").or_else(|| variable("CURL_CA_BUNDLE"));
        let profile = sources::settings(&variable).and_then(|settings| Self::of(&settings));
        Ok(Self { ca_bundle: ca_bundle.map(PathBuf::from), ..profile.map_err(Fault::Configuration)? })
    }

    fn of(settings: &Section) -> Result<Self, String> {
        let get = |key: &str| settings.get(key).map(String::as_str);
        let deadline = get("polling_timeout").map_or(Some(DEADLINE), seconds);
        let deadline = deadline.ok_or("polling_timeout must be a number of seconds")?;
        let [connect_timeout, request_timeout] = get("request_timeout")
            .map_or(Some([REQUEST_TIMEOUT; 2]), |text| timeouts(text, deadline))
            .ok_or("request_timeout must be a number of seconds, or two as in (60, 120)")?;
        let permissive_ssl = get("permissive_ssl")
            .map_or(Some(false), boolean)
            .ok_or("permissive_ssl must be true or false")?;
        if get("client_cert").is_none() && get("client_cert_key").is_some() {
            return Err("client_cert_key is given without client_cert".into());
        }
        let identity =
            ["client_cert", "client_cert_key"].into_iter().filter_map(get).map(PathBuf::from).collect();

        // Ocean would ask there for the region's endpoint. Guessing it would send the token to the public cloud.
        let asks_elsewhere = get("endpoint").or(get("leap_api_endpoint")).is_none()
            && get("metadata_api_endpoint")
                .is_some_and(|url| url.trim_end_matches('/') != DEFAULT_METADATA_ENDPOINT);
        let unsupported = asks_elsewhere.then(|| {
            Fault::Configuration("metadata_api_endpoint is not supported; give the region's endpoint".into())
        });
        let [token, proxy, headers] =
            ["token", "proxy", "headers"].map(|key| get(key).map(SecretString::from));
        let (endpoint, solver) = (endpoint(settings)?, get("solver").map(str::to_owned));
        let config = Config { endpoint, token, solver, proxy, headers, request_timeout, deadline };
        Ok(Self { config, connect_timeout, permissive_ssl, ca_bundle: None, identity, unsupported })
    }

    /// With a visitor's token, or another solver, where one is given.
    pub(crate) fn overridden(mut self, token: Option<SecretString>, solver: Option<String>) -> Self {
        self.config.token = token.or(self.config.token);
        self.config.solver = solver.or(self.config.solver);
        self
    }
}

fn endpoint(settings: &Section) -> Result<String, String> {
    match ["endpoint", "leap_api_endpoint", "region"].map(|key| settings.get(key)) {
        [Some(endpoint), ..] => Ok(format!("{}/", endpoint.trim_end_matches('/'))),
        [_, Some(leap), _] => Url::parse(leap)
            .and_then(|leap| leap.join("/sapi/"))
            .ok()
            // The parser would drop a line break, and make another host of two lines.
            .filter(|_| !leap.contains('\n'))
            .map(String::from)
            .ok_or("leap_api_endpoint must be a URL".into()),
        [.., Some(region)] if region.chars().all(|char| char.is_ascii_alphanumeric() || char == '-') => {
            Ok(format!("https://{region}.cloud.dwavesys.com/sapi/v2/"))
        }
        [.., Some(_)] => Err("the region must be a code such as na-west-1".into()),
        _ => Ok(DEFAULT_ENDPOINT.into()),
    }
}

fn seconds(text: &str) -> Option<Duration> {
    let seconds: f64 = text.trim().replace('_', "").parse().ok()?;
    (seconds >= 0.0).then(|| Duration::from_secs_f64(seconds.min(1e7)))
}

/// For connecting and for reading, from a Python literal. With `None`, only the deadline limits them.
fn timeouts(literal: &str, deadline: Duration) -> Option<[Duration; 2]> {
    let uncommented = Vec::from_iter(literal.lines().flat_map(|line| line.split('#').next())).join(" ");
    let literal = uncommented.trim();
    let within = |open, close| literal.strip_prefix(open)?.strip_suffix(close);
    let items = within('(', ')').or_else(|| within('[', ']')).unwrap_or(literal).trim();
    match items.split_terminator(',').collect::<Vec<_>>()[..] {
        ["None"] => Some([deadline; 2]),
        [both] => Some([seconds(both)?; 2]),
        [connect, read] => Some([seconds(connect)?, seconds(read)?]),
        _ => None,
    }
}

/// The spellings of pydantic, with which Ocean checks its settings.
fn boolean(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "1" | "on" | "t" | "true" | "y" | "yes" => Some(true),
        "0" | "off" | "f" | "false" | "n" | "no" => Some(false),
        _ => None,
    }
}
