use std::time::Duration;

use reqwest::blocking::{Client, RequestBuilder};
use serde_json::Value;

pub const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: reqwest::header::HeaderMap,
    pub text: String,
}

impl Reply {
    pub fn of(request: RequestBuilder) -> Self {
        let response = request.send().unwrap();
        Self {
            status: response.status().as_u16(),
            headers: response.headers().clone(),
            text: response.text().unwrap(),
        }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap()
    }

    #[track_caller]
    pub fn id(&self) -> String {
        self.json()["id"].as_str().unwrap_or_else(|| panic!("{} {}", self.status, self.text)).to_owned()
    }

    #[track_caller]
    pub fn is(&self, status: u16, words: &str) {
        assert!(
            self.status == status && self.text.contains(words),
            "wanted {status} with {words:?}, got {} {}",
            self.status,
            self.text
        );
    }
}

pub fn client() -> Client {
    #[allow(deprecated, reason = "the provider that the binary uses")]
    drop(rustls::crypto::ring::default_provider().install_default());
    // A certificate here is one that a test has just made.
    Client::builder().no_proxy().tls_danger_accept_invalid_certs(true).timeout(PATIENCE).build().unwrap()
}
