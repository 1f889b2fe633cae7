use std::collections::HashSet;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use super::http::{Reply, client};
use super::{python, repository};

pub const SERVER_TOKEN: &str = "server-token-5d1c9e";
pub const VISITOR_TOKEN: &str = "visitor-token-a41f07";
pub const OTHER_TOKEN: &str = "other-token-77be02";

/// The stand-in for D-Wave, `tests/dwave/stand_in.py`.
pub struct StandIn {
    process: Child,
    pub endpoint: String,
}

impl StandIn {
    pub fn start() -> Self {
        Self::with_tls(&[])
    }

    /// `files` are a certificate, its key, and perhaps the authority that clients must have theirs from.
    pub fn with_tls(files: &[PathBuf]) -> Self {
        let process = python()
            .arg(repository().join("tests/dwave/stand_in.py"))
            .args(files)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stand_in = Self { process, endpoint: String::new() };
        stand_in.endpoint =
            BufReader::new(stand_in.process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        stand_in
    }

    /// Points a command at the stand-in, with the server's token.
    pub fn connect(&self, mut command: Command) -> Command {
        command.env("DWAVE_API_ENDPOINT", &self.endpoint).env("DWAVE_API_TOKEN", SERVER_TOKEN);
        command
    }

    pub fn control(&self, settings: Value) -> Value {
        Reply::of(client().post(format!("{}/control", self.endpoint)).json(&settings)).json()
    }

    /// The problems that it has charged for.
    pub fn ledger(&self) -> Vec<Value> {
        self.control(json!({}))["ledger"].as_array().unwrap().clone()
    }

    /// Checks that no problem was sent twice, and returns their number.
    #[track_caller]
    pub fn paid_once(&self) -> usize {
        let ledger = self.ledger();
        assert_eq!(
            ledger.iter().map(|entry| entry["digest"].to_string()).collect::<HashSet<_>>().len(),
            ledger.len(),
            "a call was paid twice"
        );
        ledger.len()
    }
}

impl Drop for StandIn {
    fn drop(&mut self) {
        drop(self.process.kill());
        drop(self.process.wait());
    }
}
