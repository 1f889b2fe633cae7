//! The requests of the Solver API, and when it is safe to repeat them.

use std::time::Duration;

use reqwest::header::{ACCEPT, RETRY_AFTER};
use reqwest::{Method, StatusCode, Url, blocking};
use secrecy::{ExposeSecret, SecretString};
use serde_json::Value;
use shared::solve::Interrupt;

use super::coding::Answer;
use super::patience::{Miss, Patience, SHORTEST_PAUSE};
use super::{Config, Fault, Profile, Solver, connection, deprecations};
use crate::trust;

/// After a submission of unknown fate, time for it to show up in the list before it is sent again.
const SETTLING: Duration = Duration::from_millis(500);
/// Short, since a run notices that it is cancelled only between polls.
const POLL_SECONDS: &str = "2";
const CANCELLING: Duration = Duration::from_secs(2);

pub struct Client {
    http: blocking::Client,
    endpoint: Url,
    token: SecretString,
    deadline: Duration,
}

/// A status, the seconds to wait before trying again, and a body.
type Reply = (StatusCode, Option<u64>, Vec<u8>);

/// Why a submitted problem brought no answer.
pub(super) enum Loss {
    /// It never ran, and is not charged.
    Failed(Fault),
    /// Likewise.
    Cancelled(Fault),
    /// It may have run, and its answer may still be there.
    Unknown(Fault),
}

impl Client {
    pub fn new(config: &Config) -> Result<Self, Fault> {
        Self::open(&config.clone().into())
    }

    pub fn open(profile: &Profile) -> Result<Self, Fault> {
        profile.unsupported.clone().map_or(Ok(()), Err)?;
        let token = profile.config.token.clone().ok_or(Fault::NoToken)?;
        let endpoint = Url::parse(&profile.config.endpoint)
            .ok()
            .filter(|url| url.scheme().starts_with("http"))
            .ok_or_else(|| Fault::Configuration("the endpoint is not valid".into()))?;
        let http = connection::open(profile, &endpoint, &token)?;
        Ok(Self { http, endpoint, token, deadline: profile.config.deadline })
    }

    pub(super) fn patience<'a>(&self, interrupt: &'a Interrupt<'a>) -> Patience<'a> {
        Patience::new(self.deadline, interrupt)
    }

    pub fn solvers(&self, interrupt: &Interrupt) -> Result<Vec<Solver>, Fault> {
        let request = || self.exchange(Method::GET, "solvers/remote/", "solver-definition-list", &[], None);
        Solver::list(&self.patience(interrupt).retry(|| self.accepted(request()?))?)
    }

    /// Submits a job once, and returns its id. The API has no idempotency key, so after any doubt,
    /// its own or the caller's, the job's unique label is looked up before it is sent again.
    pub(super) fn submit(
        &self,
        job: &Value,
        mut in_doubt: bool,
        patience: &Patience,
    ) -> Result<String, Fault> {
        let label = job["label"].as_str().unwrap_or_default();
        patience.retry(|| {
            if std::mem::replace(&mut in_doubt, true) {
                patience.pause(SETTLING).map_err(Miss::Lasting)?;
                let listed = self.json(Method::GET, "problems/", "problems", &[("label", label)], None)?;
                if let Some(status) =
                    listed.as_array().into_iter().flatten().find(|status| status["label"] == label)
                {
                    return self.id(status).map_err(Miss::Lasting);
                }
            }
            let reply =
                self.json(Method::POST, "problems/", "problems", &[], Some(&Value::from([job.clone()])))?;
            self.id(&reply[0]).map_err(Miss::Lasting)
        })
    }

    /// Waits for a problem's answer, through any outage, until the deadline. If the wait is given up, the
    /// problem is cancelled.
    pub(super) fn answer(&self, id: &str, patience: &Patience) -> Result<Answer, Loss> {
        let path = format!("problems/{id}/");
        let status = self.wait(id, patience).map_err(|fault| match fault {
            Fault::Interrupted | Fault::Deadline(_) if self.cancel(id) == Ok(true) => Loss::Cancelled(fault),
            fault => Loss::Unknown(fault),
        })?;
        match status["status"].as_str() {
            Some("COMPLETED") => {}
            Some("CANCELLED") => {
                return Err(Loss::Cancelled(Fault::Refused("it was cancelled from elsewhere".into())));
            }
            Some("FAILED") => return Err(Loss::Failed(self.refusal(0, &status))),
            _ => return Err(Loss::Unknown(self.refusal(0, &status))),
        }
        let mut problem = patience
            .persist(|| self.json(Method::GET, &path, "problem", &[], None))
            .map_err(Loss::Unknown)?;
        let answer =
            problem.get_mut("answer").map(Value::take).and_then(|answer| serde_json::from_value(answer).ok());
        answer.ok_or(Loss::Unknown(Fault::Malformed(
            "the finished problem has no answer in the qp format".into(),
        )))
    }

    /// A problem's last status.
    fn wait(&self, id: &str, patience: &Patience) -> Result<Value, Fault> {
        let query = [("id", id), ("timeout", POLL_SECONDS)];
        loop {
            let statuses =
                patience.persist(|| self.json(Method::GET, "problems/", "problems", &query, None))?;
            self.id(&statuses[0])?;
            if !matches!(statuses[0]["status"].as_str(), Some("PENDING" | "IN_PROGRESS")) {
                return Ok(statuses[0].clone());
            }
            patience.pause(SHORTEST_PAUSE)?;
        }
    }

    /// Cancels a problem. False if it is too late: the problem is running, or has ended.
    pub fn cancel(&self, id: &str) -> Result<bool, Fault> {
        let request =
            || match self.exchange(Method::DELETE, &format!("problems/{id}"), "problem", &[], None)? {
                (StatusCode::ACCEPTED | StatusCode::CONFLICT, ..) => Ok(None),
                reply => self.accepted(reply).and_then(parsed).map(Some),
            };
        match Patience::new(CANCELLING, &|| false).retry(request)? {
            Some(status) if !matches!(status["error_code"].as_u64(), Some(202 | 409)) => {
                self.id(&status).map(|_| status["status"] == "CANCELLED")
            }
            _ => Ok(false),
        }
    }

    /// The id in a status. Even a successful reply may hold an error in its place.
    fn id(&self, status: &Value) -> Result<String, Fault> {
        match status["id"].as_str() {
            Some(id) if id.chars().all(|char| char.is_ascii_alphanumeric() || char == '-') => {
                Ok(id.to_owned())
            }
            _ if status["error_msg"].is_string() => {
                Err(self.refusal(status["error_code"].as_u64().unwrap_or(0) as u16, status))
            }
            _ => Err(Fault::Malformed("a problem's status has no id".into())),
        }
    }

    fn refusal(&self, code: u16, body: &Value) -> Fault {
        let message = [&body["error_msg"], &body["error_message"], body]
            .into_iter()
            .find_map(Value::as_str)
            .unwrap_or("no reason was given");
        Fault::from_refusal(code, &self.redacted(message))
    }

    fn redacted(&self, message: &str) -> String {
        message.replace(self.token.expose_secret().trim(), "[token]")
    }

    fn json(
        &self,
        method: Method,
        path: &str,
        kind: &str,
        query: &[(&str, &str)],
        body: Option<&Value>,
    ) -> Result<Value, Miss> {
        self.accepted(self.exchange(method, path, kind, query, body)?).and_then(parsed)
    }

    fn exchange(
        &self,
        method: Method,
        path: &str,
        kind: &str,
        query: &[(&str, &str)],
        body: Option<&Value>,
    ) -> Result<Reply, Miss> {
        let accept = format!("application/vnd.dwave.sapi.{kind}+json; version=3.0.0");
        let request =
            self.http.request(method, format!("{}{path}", self.endpoint)).query(query).header(ACCEPT, accept);
        let lost = |error: reqwest::Error| match trust::tls_fault(&error) {
            Some(rustls::Error::InvalidCertificate(cause)) => Miss::Lasting(Fault::Configuration(format!(
                "the endpoint's certificate is not trusted ({cause}); name its authority's in REQUESTS_CA_BUNDLE"
            ))),
            _ if error.is_timeout() => Miss::Passing("the request timed out".into(), None),
            _ => Miss::Passing("the connection failed".into(), None),
        };
        let response = body.into_iter().fold(request, blocking::RequestBuilder::json).send().map_err(lost)?;
        for header in response.headers().get_all("x-deprecation") {
            deprecations::read(header.as_bytes())
                .iter()
                .for_each(|notice| deprecations::show(&self.redacted(notice)));
        }
        let (status, asked) = (
            response.status(),
            response.headers().get(RETRY_AFTER).and_then(|wait| wait.to_str().ok()?.parse().ok()),
        );
        Ok((status, asked, response.bytes().map_err(lost)?.to_vec()))
    }

    fn accepted(&self, (status, asked, bytes): Reply) -> Result<Vec<u8>, Miss> {
        if status.is_success() {
            return Ok(bytes);
        }
        let body = serde_json::from_slice(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into());
        match self.refusal(status.as_u16(), &body) {
            Fault::Refused(_) if status.is_server_error() || status == 429 => {
                Err(Miss::Passing(format!("it answers {status}"), asked.map(Duration::from_secs)))
            }
            fault => Err(Miss::Lasting(fault)),
        }
    }
}

fn parsed(body: Vec<u8>) -> Result<Value, Miss> {
    serde_json::from_slice(&body).map_err(|_| Miss::Passing("its reply is not JSON".into(), None))
}
