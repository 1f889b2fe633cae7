//! The HTTP API, where there is a server.

use frontend::{Source, Task};
use futures_channel::oneshot;
use leptos::prelude::*;
use serde::de::DeserializeOwned;
use shared::api::{Job, NewJob, NewShare, Problem, SolverList, TOKEN_HEADER};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{EventSource, FormData, Headers, MessageEvent, RequestInit, Response};

use super::engine::{Engine, Stop};
use super::{files, handler};
use crate::model::Data;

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
    request("DELETE", &format!("shares/{}", segment(id)), &[("x-delete-key", key)], &JsValue::NULL)
        .await
        .map(drop)
}

pub async fn solvers(token: &str) -> Result<SolverList, String> {
    parse(&request("GET", "solvers", &[(TOKEN_HEADER, token)], &JsValue::NULL).await?)
}

/// `work` is a form field, `settings` or `sweep`, with its JSON.
pub async fn submit(
    work: (&str, String),
    data: Option<&Data>,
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
        Some((data, ..)) => {
            let (_, file) = engine.ask(Task::DataFile, Some(data), None).await.map_err(Stop::reason)?;
            form.append_with_blob_and_filename("file", &files::blob(&file, ""), "tensor")
                .map_err(unreachable)?;
        }
        None => {}
    }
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

/// Tells `on_change` of a job until it ends or that returns false, and then fetches it whole.
/// The browser reconnects by itself while a server restarts.
pub async fn follow(id: &str, mut on_change: impl FnMut(&Job) -> bool + 'static) -> Result<Job, String> {
    let events = EventSource::new(&format!("api/v1/jobs/{}/events", segment(id))).map_err(unreachable)?;
    let (sender, ended) = oneshot::channel();
    let (mut sender, source) = (Some(sender), events.clone());
    let listener = handler(move |event| {
        let job: Option<Job> = event
            .dyn_ref::<MessageEvent>()
            .and_then(|event| serde_json::from_str(&event.data().as_string()?).ok());
        if job.map_or(source.ready_state() == EventSource::CLOSED, |job| {
            !on_change(&job) || job.state.is_final()
        }) {
            source.close();
            sender.take().map(|sender| sender.send(()));
        }
    });
    events.set_onmessage(Some(&listener));
    events.set_onerror(Some(&listener));
    ended.await.map_err(|_| "the connection was lost")?;
    job(id).await
}

/// Headers with an empty value are left out.
async fn request(
    method: &str,
    path: &str,
    headers: &[(&str, &str)],
    body: &JsValue,
) -> Result<Vec<u8>, String> {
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
    if response.ok() {
        Ok(bytes)
    } else {
        Err(parse(&bytes)
            .map_or_else(|_| format!("the server answered {}", response.status()), |Problem { error }| error))
    }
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
