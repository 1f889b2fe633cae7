use std::num::NonZeroU32;
use std::time::Duration;

use clap::builder::{NonEmptyStringValueParser, TypedValueParser};
use reqwest::Url;
use secrecy::SecretString;

#[derive(Clone, Debug, clap::Args)]
pub struct ServerConfig {
    /// The address to listen on
    #[arg(long, default_value = "127.0.0.1")]
    pub host: String,
    /// 0 picks a free one
    #[arg(long, default_value_t = 8080)]
    pub port: u16,
    /// The address that visitors use, if a proxy stands in front
    #[arg(long, value_name = "URL")]
    pub public_url: Option<Url>,
    /// Takes visitors' addresses from X-Forwarded-For
    #[arg(long)]
    pub trust_proxy: bool,
    /// Lets those who know it spend the server's D-Wave token; as an option it shows in the process list
    #[arg(long, env = "BOOLWEAVE_ACCESS_KEY", hide_env_values = true, value_name = "KEY", value_parser = key())]
    pub access_key: Option<SecretString>,
    /// Lets those who know it read /metrics
    #[arg(long, env = "BOOLWEAVE_METRICS_KEY", hide_env_values = true, value_name = "KEY", value_parser = key())]
    pub metrics_key: Option<SecretString>,

    /// The largest shared result
    #[arg(long, default_value_t = 16, value_name = "MB", help_heading = "Limits", value_parser = clap::value_parser!(u32).range(1..=900))]
    pub max_share: u32,
    /// The largest upload for a job
    #[arg(long, default_value_t = 256, value_name = "MB", help_heading = "Limits", value_parser = clap::value_parser!(u32).range(1..=900))]
    pub max_upload: u32,
    /// Jobs that may be queued or running
    #[arg(long, default_value_t = 200, value_name = "JOBS", help_heading = "Limits")]
    pub max_queue: u32,
    /// Shares and jobs together
    #[arg(long, default_value_t = 10_240, value_name = "MB", help_heading = "Limits")]
    pub max_storage: u32,
    /// The part of that for one address, unless it is this machine's [default: a quarter]
    #[arg(long, value_name = "MB", help_heading = "Limits")]
    pub storage_per_address: Option<u32>,
    /// The most that one job may spend of the server's D-Wave token
    #[arg(long, default_value_t = 60.0, value_name = "SECONDS", help_heading = "Limits")]
    pub max_qpu_budget: f64,
    /// API reads per minute from one address
    #[arg(long, default_value = "12000", value_name = "N", help_heading = "Limits")]
    pub reads_per_minute: NonZeroU32,
    /// API writes per minute from one address
    #[arg(long, default_value = "400", value_name = "N", help_heading = "Limits")]
    pub writes_per_minute: NonZeroU32,
    /// Open connections
    #[arg(long, default_value_t = 2048, value_name = "N", help_heading = "Limits", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_connections: u32,
    /// Open connections from one address
    #[arg(long, default_value_t = 512, value_name = "N", help_heading = "Limits", value_parser = clap::value_parser!(u32).range(1..))]
    pub connections_per_address: u32,
    /// How long a client may be silent, or stop reading
    #[arg(long, default_value_t = 30, value_name = "SECONDS", help_heading = "Limits", value_parser = clap::value_parser!(u32).range(1..))]
    pub client_timeout: u32,
}

impl ServerConfig {
    pub(super) fn bytes_per_address(&self) -> u64 {
        self.storage_per_address.map_or((u64::from(self.max_storage) << 20) / 4, |part| u64::from(part) << 20)
    }

    pub(super) fn client_timeout(&self) -> Duration {
        Duration::from_secs(self.client_timeout.into())
    }
}

fn key() -> impl TypedValueParser<Value = SecretString> {
    NonEmptyStringValueParser::new().map(SecretString::from)
}
