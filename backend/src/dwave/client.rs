//! The requests of the Solver API, and when it is safe to repeat them.

use std::time::{Duration, Instant};

use reqwest::header::{ACCEPT, HeaderMap, HeaderName, HeaderValue, RETRY_AFTER};
use reqwest::{Method, Url, blocking};
use secrecy::{ExposeSecret, SecretString};
use serde_json::Value;
use shared::solve::Interrupt;

use super::coding::Answer;
use super::{Config, Fault, Solver};

const MAX_TRIES: u32 = 8;
const FIRST_PAUSE: Duration = Duration::from_millis(50);
/// After a submission of unknown fate, time for it to show up in the list before it is sent again.
const SETTLING: Duration = Duration::from_millis(500);
/// Short, since a run notices that it is cancelled only between polls.
const POLL_SECONDS: &str = "2";

pub struct Client {
    http: blocking::Client,
    endpoint: Url,
    token: SecretString,
    deadline: Duration,
}

/// How one request failed.
enum Miss {
    /// Worth another try, perhaps after the wait that the server asked for.
    Passing(String, Option<Duration>),
    Lasting(Fault),
}

/// The time left for one problem.
pub(super) struct Patience<'a> {
    allowed: Duration,
    start: Instant,
    interrupt: &'a Interrupt<'a>,
}

impl Patience<'_> {
    fn pause(&self, pause: Duration) -> Result<(), Fault> {
        let start = Instant::now();
        loop {
            if (self.interrupt)() {
                return Err(Fault::Interrupted);
            }
            if self.start.elapsed() >= self.allowed {
                return Err(Fault::Deadline(self.allowed.as_secs()));
            }
            match pause.checked_sub(start.elapsed()) {
                Some(left) => std::thread::sleep(left.min(FIRST_PAUSE)),
                None => return Ok(()),
            }
        }
    }

    fn retry<T>(&self, mut attempt: impl FnMut() -> Result<T, Miss>) -> Result<T, Fault> {
        let mut tries = 0;
        loop {
            tries += 1;
            match attempt() {
                Ok(value) => return Ok(value),
                Err(Miss::Lasting(fault)) => return Err(fault),
                Err(Miss::Passing(reason, _)) if tries == MAX_TRIES => {
                    return Err(Fault::Unreachable(reason));
                }
                Err(Miss::Passing(_, asked)) => {
                    self.pause(asked.unwrap_or_default().max(FIRST_PAUSE * (1 << tries)))?
                }
            }
        }
    }
}

impl Client {
    pub fn new(config: &Config) -> Result<Self, Fault> {
        let wrong = |what: &str| Fault::Configuration(format!("the {what} is not valid"));
        let token = config.token.clone().ok_or(Fault::NoToken)?;
        let endpoint = Url::parse(&config.endpoint)
            .ok()
            .filter(|url| url.scheme().starts_with("http"))
            .ok_or_else(|| wrong("endpoint"))?;
        let mut headers = HeaderMap::new();
        for line in config
            .headers
            .iter()
            .flat_map(|lines| lines.expose_secret().lines())
            .filter(|line| !line.trim().is_empty())
        {
            let header = line.split_once(':').and_then(|(name, value)| {
                Some((name.trim().parse::<HeaderName>().ok()?, value.trim().parse().ok()?))
            });
            headers.extend([header.ok_or_else(|| wrong("list of headers"))?]);
        }
        let mut value = HeaderValue::from_str(token.expose_secret().trim()).map_err(|_| Fault::BadToken)?;
        value.set_sensitive(true);
        headers.insert("x-auth-token", value);

        // Fails only if one is installed already.
        #[allow(
            deprecated,
            reason = "sqlx links ring anyway, and the alternative doubles the build's C code"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        // A redirect would carry the token elsewhere.
        let builder = blocking::Client::builder()
            .default_headers(headers)
            .timeout(config.request_timeout)
            .redirect(reqwest::redirect::Policy::none());
        let builder = match &config.proxy {
            Some(proxy) => {
                builder.proxy(reqwest::Proxy::all(proxy.expose_secret()).map_err(|_| wrong("proxy"))?)
            }
            None if matches!(endpoint.host_str(), Some("127.0.0.1" | "localhost" | "[::1]")) => {
                builder.no_proxy()
            }
            None => builder,
        };
        let http = builder
            .user_agent(concat!("boolweave/", env!("CARGO_PKG_VERSION")))
            .build()
            .map_err(|error| Fault::Configuration(error.to_string()))?;
        Ok(Self { http, endpoint, token, deadline: config.deadline })
    }

    pub(super) fn patience<'a>(&self, interrupt: &'a Interrupt<'a>) -> Patience<'a> {
        Patience { allowed: self.deadline, start: Instant::now(), interrupt }
    }

    pub fn solvers(&self, interrupt: &Interrupt) -> Result<Vec<Solver>, Fault> {
        Solver::list(
            &self
                .patience(interrupt)
                .retry(|| self.send(Method::GET, "solvers/remote/", "solver-definition-list", &[], None))?,
        )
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

    /// Waits for a problem's answer. If the wait is given up, the problem is cancelled.
    pub(super) fn answer(&self, id: &str, patience: &Patience) -> Result<Answer, Fault> {
        let outcome = self.wait(id, patience);
        if matches!(outcome, Err(Fault::Interrupted | Fault::Deadline(_) | Fault::Unreachable(_))) {
            // Nothing more can be done if this fails too.
            let brief =
                Patience { allowed: Duration::from_secs(2), start: Instant::now(), interrupt: &|| false };
            let _ =
                brief.retry(|| self.send(Method::DELETE, &format!("problems/{id}/"), "problem", &[], None));
        }
        outcome?;
        let mut problem =
            patience.retry(|| self.json(Method::GET, &format!("problems/{id}/"), "problem", &[], None))?;
        let answer =
            problem.get_mut("answer").map(Value::take).and_then(|answer| serde_json::from_value(answer).ok());
        answer.ok_or_else(|| Fault::Malformed("the finished problem has no answer in the qp format".into()))
    }

    fn wait(&self, id: &str, patience: &Patience) -> Result<(), Fault> {
        loop {
            let statuses = patience.retry(|| {
                self.json(
                    Method::GET,
                    "problems/",
                    "problems",
                    &[("id", id), ("timeout", POLL_SECONDS)],
                    None,
                )
            })?;
            self.id(&statuses[0])?;
            match statuses[0]["status"].as_str() {
                Some("COMPLETED") => return Ok(()),
                Some("PENDING" | "IN_PROGRESS") => patience.pause(FIRST_PAUSE)?,
                Some("CANCELLED") => return Err(Fault::Refused("it was cancelled from elsewhere".into())),
                _ => return Err(self.refusal(0, &statuses[0])),
            }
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
        Fault::from_refusal(code, &message.replace(self.token.expose_secret().trim(), "[token]"))
    }

    fn json(
        &self,
        method: Method,
        path: &str,
        kind: &str,
        query: &[(&str, &str)],
        body: Option<&Value>,
    ) -> Result<Value, Miss> {
        serde_json::from_slice(&self.send(method, path, kind, query, body)?)
            .map_err(|_| Miss::Passing("its reply is not JSON".into(), None))
    }

    fn send(
        &self,
        method: Method,
        path: &str,
        kind: &str,
        query: &[(&str, &str)],
        body: Option<&Value>,
    ) -> Result<Vec<u8>, Miss> {
        let accept = format!("application/vnd.dwave.sapi.{kind}+json; version=3.0.0");
        let request =
            self.http.request(method, format!("{}{path}", self.endpoint)).query(query).header(ACCEPT, accept);
        let lost = |error: reqwest::Error| {
            Miss::Passing(
                if error.is_timeout() { "the request timed out" } else { "the connection failed" }.into(),
                None,
            )
        };
        let response = body.into_iter().fold(request, blocking::RequestBuilder::json).send().map_err(lost)?;
        let (status, asked) = (
            response.status(),
            response.headers().get(RETRY_AFTER).and_then(|wait| wait.to_str().ok()?.parse().ok()),
        );
        let bytes = response.bytes().map_err(lost)?.to_vec();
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
