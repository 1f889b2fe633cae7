//! The HTTP API, where there is a server.

use std::rc::Rc;
use std::time::Duration;

use frontend::{Reply, Source, Task};
use futures_channel::oneshot;
use leptos::prelude::*;
use serde::de::DeserializeOwned;
use shared::api::{Job, NewJob, NewShare, Problem, SolverList, TOKEN_HEADER};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, EventSource, FormData, Headers, MessageEvent, RequestInit, Response};

use super::engine::{Engine, reason};
use super::{files, handler, sleep};
use crate::model::Data;

/// Between attempts to follow a job again.
const RETRY: Duration = Duration::from_secs(2);

type Watcher = Rc<dyn Fn(Option<&Job>) -> bool>;

/// What a visitor types to use D-Wave. It is never stored.
#[derive(Clone, Default, PartialEq)]
pub struct Credentials {
    pub token: String,
    pub access_key: String,
    pub solver: String,
}

/// False on a static host. The server marks the pages that it serves.
pub fn is_present() -> bool {
    document().query_selector("meta[name=boolweave-server]").is_ok_and(|mark| mark.is_some())
}

pub async fn share(json: &[u8]) -> Result<NewShare, String> {
    parse(&request("POST", "shares", &[], &files::blob(json, "application/json")).await?)
}

pub async fn shared(id: &str) -> Result<Vec<u8>, String> {
    request("GET", &format!("shares/{}", segment(id)), &[], &JsValue::NULL).await
}

pub async fn delete_share(id: &str, key: &str) -> Result<(), String> {
    match exchange("DELETE", &format!("shares/{}", segment(id)), &[("x-delete-key", key)], &JsValue::NULL)
        .await?
    {
        (403, _) => Err(
            "that is not this link’s delete key. The browser that made the link lists it, under “Your links”"
                .into(),
        ),
        (404, _) => Ok(()),
        reply => accepted(reply).map(drop),
    }
}

pub async fn solvers(token: &str) -> Result<SolverList, String> {
    parse(&request("GET", "solvers", &[(TOKEN_HEADER, token)], &JsValue::NULL).await?)
}

/// `work` is a form field, `settings` or `sweep`, with its JSON.
pub async fn submit(
    work: (&str, String),
    data: Option<&Data>,
    start: Option<Blob>,
    credentials: &Credentials,
    engine: Engine,
) -> Result<String, String> {
    let form = FormData::new().map_err(unreachable)?;
    let mut fields = vec![work, ("dwave_solver", credentials.solver.clone())];
    match data.map(|data| (data, &data.source, &data.blob)) {
        Some((_, Source::File { name, options }, Some(file))) => {
            fields.push(("reading", serde_json::to_string(options).unwrap_or_default()));
            form.append_with_blob_and_filename("file", file, name).map_err(unreachable)?;
        }
        Some((_, Source::Sample(id), _)) => fields.push(("sample", id.clone())),
        Some((_, _, Some(result))) => form.append_with_blob("result", result).map_err(unreachable)?,
        Some((data, ..)) => match engine.ask(Task::DataFile, Some(data), None).await {
            Ok((Reply::Named(name), file)) => form
                .append_with_blob_and_filename("file", &files::blob(&file, ""), &name)
                .map_err(unreachable)?,
            answer => return Err(reason(answer)),
        },
        None => {}
    }
    start.iter().try_for_each(|start| form.append_with_blob("start", start)).map_err(unreachable)?;
    fields.iter().try_for_each(|(name, text)| form.append_with_str(name, text)).map_err(unreachable)?;
    let bearer = if credentials.access_key.is_empty() {
        String::new()
    } else {
        format!("Bearer {}", credentials.access_key)
    };
    Ok(parse::<NewJob>(
        &request("POST", "jobs", &[(TOKEN_HEADER, &credentials.token), ("authorization", &bearer)], &form)
            .await?,
    )?
    .id)
}

pub async fn job(id: &str) -> Result<Job, String> {
    parse(&request("GET", &format!("jobs/{}", segment(id)), &[], &JsValue::NULL).await?)
}

pub async fn cancel(id: &str) -> Result<(), String> {
    request("DELETE", &format!("jobs/{}", segment(id)), &[], &JsValue::NULL).await.map(drop)
}

pub async fn resume(id: &str, token: &str) -> Result<(), String> {
    request("POST", &format!("jobs/{}/token", segment(id)), &[(TOKEN_HEADER, token)], &JsValue::NULL)
        .await
        .map(drop)
}

/// Tells `on_change` of a job until it ends or that returns false, and then fetches it whole. While the
/// server is away, `on_change` hears of no job.
pub async fn follow(id: &str, on_change: Watcher) -> Result<Job, String> {
    loop {
        listen(id, on_change.clone()).await?;
        let job = match exchange("GET", &format!("jobs/{}", segment(id)), &[], &JsValue::NULL).await {
            Err(_) | Ok((429 | 500.., _)) => None,
            Ok(reply) => Some(parse::<Job>(&accepted(reply)?)?),
        };
        match (on_change(job.as_ref()), job) {
            (_, Some(job)) if job.state.is_final() => return Ok(job),
            (true, _) => sleep(RETRY).await,
            (false, _) => return Err("the job was left".into()),
        }
    }
}

/// Ends with the job, or with the connection. The browser's own retries would stop at a proxy's 502.
async fn listen(id: &str, on_change: Watcher) -> Result<(), String> {
    let events = EventSource::new(&format!("api/v1/jobs/{}/events", segment(id))).map_err(unreachable)?;
    let (sender, ended) = oneshot::channel();
    let (mut sender, source) = (Some(sender), events.clone());
    let listener = handler(move |event| {
        let json = event.dyn_ref::<MessageEvent>().and_then(|event| event.data().as_string());
        let job = json.and_then(|json| parse::<Job>(json.as_bytes()).ok());
        if job.is_none_or(|job| !on_change(Some(&job)) || job.state.is_final()) {
            source.close();
            sender.take().map(|sender| sender.send(()));
        }
    });
    events.set_onmessage(Some(&listener));
    events.set_onerror(Some(&listener));
    _ = ended.await;
    Ok(())
}

async fn request(
    method: &str,
    path: &str,
    headers: &[(&str, &str)],
    body: &JsValue,
) -> Result<Vec<u8>, String> {
    accepted(exchange(method, path, headers, body).await?)
}

fn accepted((status, bytes): (u16, Vec<u8>)) -> Result<Vec<u8>, String> {
    match status {
        200..300 => Ok(bytes),
        _ => {
            Err(parse(&bytes)
                .map_or_else(|_| format!("the server answered {status}"), |Problem { error }| error))
        }
    }
}

/// The status and the body of the reply. Headers with an empty value are left out.
async fn exchange(
    method: &str,
    path: &str,
    headers: &[(&str, &str)],
    body: &JsValue,
) -> Result<(u16, Vec<u8>), String> {
    let (options, list) = (RequestInit::new(), Headers::new().map_err(unreachable)?);
    for (name, value) in headers.iter().filter(|(_, value)| !value.is_empty()) {
        list.set(name, value.trim()).map_err(|_| "the token or key has characters that it cannot have")?;
    }
    options.set_method(method);
    options.set_headers(&list);
    options.set_body(body);
    let response: Response =
        JsFuture::from(window().fetch_with_str_and_init(&format!("api/v1/{path}"), &options))
            .await
            .map_err(unreachable)?
            .into();
    let bytes = js_sys::Uint8Array::new(
        &JsFuture::from(response.array_buffer().map_err(unreachable)?).await.map_err(unreachable)?,
    )
    .to_vec();
    Ok((response.status(), bytes))
}

/// An id from the address bar must not steer a request to another path.
fn segment(id: &str) -> String {
    id.replace(|char: char| !char.is_ascii_alphanumeric() && char != '-', "_")
}

fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    serde_json::from_slice(bytes).map_err(|_| "the server's reply cannot be read".into())
}

fn unreachable(_: JsValue) -> String {
    "the server cannot be reached. Check the connection, and try again".into()
}
