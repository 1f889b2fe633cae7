use std::time::Duration;

use axum::Json;
use axum::body::Bytes;
use axum::extract::multipart::{MultipartError, MultipartRejection};
use axum::extract::{Multipart, State};
use axum::http::{HeaderMap, StatusCode};
use axum::response::IntoResponse;
use axum::response::sse::{Event, KeepAlive, Sse};
use futures_util::{StreamExt, stream};
use serde::de::DeserializeOwned;
use shared::api::{DEFAULT_BUDGET, Job, NewJob};

use super::openapi::{JobForm, Refused};
use super::refusal::Id;
use super::solvers::{check_server_token, visitor_token};
use super::{App, Refusal, Shared};
use crate::jobs::{Spec, Work};
use crate::storage::JobRow;

const EVENT_INTERVAL: Duration = Duration::from_millis(200);

/// Starts a job
#[utoipa::path(post, path = "/api/v1/jobs", operation_id = "create_job",
    params(("x-dwave-token" = Option<String>, Header, description = "Your own token, kept in memory for this job only")),
    request_body(content = JobForm, content_type = "multipart/form-data"),
    responses((status = 202, description = "Stored and queued", body = NewJob), Refused))]
pub(super) async fn create(
    State(app): Shared,
    headers: HeaderMap,
    form: Result<Multipart, MultipartRejection>,
) -> Result<impl IntoResponse, Refusal> {
    let form = form.map_err(|_| {
        Refusal::invalid("the body must be multipart/form-data, with the fields file and settings")
    })?;
    let (mut spec, upload) = read_form(&app, form).await?;
    if app.storage.active_jobs().await? >= app.config.max_queue.into() {
        return Err(Refusal::new(
            StatusCode::TOO_MANY_REQUESTS,
            format!("the queue is at its limit of {} jobs; try again in a minute", app.config.max_queue),
        ));
    }
    let mut token = None;
    if let Some(budget) = spec.work.dwave_budget() {
        token = visitor_token(&headers);
        let most = if token.is_some() {
            f64::MAX
        } else {
            check_server_token(&app, &headers).map(|()| app.config.max_qpu_budget)?
        };
        if *budget.get_or_insert(DEFAULT_BUDGET.min(most)) > most {
            return Err(Refusal::invalid(format!(
                "the QPU budget is above this server's limit of {most} seconds"
            )));
        }
    }
    Ok((StatusCode::ACCEPTED, Json(NewJob { id: app.jobs.submit(spec, &upload, token).await? })))
}

async fn read_form(app: &App, mut form: Multipart) -> Result<(Spec, Bytes), Refusal> {
    fn json<T: DeserializeOwned>(name: &str, bytes: &[u8]) -> Result<T, Refusal> {
        serde_json::from_slice(bytes)
            .map_err(|error| Refusal::invalid(format!("the field {name} is not valid: {error}")))
    }
    let unreadable = |error: MultipartError| match error.status() {
        StatusCode::PAYLOAD_TOO_LARGE => Refusal::too_large("upload", app.config.max_upload),
        _ => Refusal::invalid("the multipart body is damaged or cut short"),
    };
    let (mut work, mut upload, mut file_name, mut reading, mut dwave_solver) = Default::default();
    while let Some(field) = form.next_field().await.map_err(unreadable)? {
        let [name, given_name] = [field.name(), field.file_name()]
            .map(|name| shared::text::shortened(name.unwrap_or_default(), 200));
        let bytes = field.bytes().await.map_err(unreadable)?;
        match name.as_str() {
            "file" => (upload, file_name) = (bytes, given_name),
            _ if bytes.len() > 1 << 16 => {
                return Err(Refusal::invalid(format!("the field {name} is above the limit of 64 kB")));
            }
            "settings" => work = Some(Work::Decompose(json(&name, &bytes)?)),
            "sweep" => work = Some(Work::Sweep(json(&name, &bytes)?)),
            "reading" => reading = json(&name, &bytes)?,
            "dwave_solver" => {
                dwave_solver =
                    Some(String::from_utf8_lossy(&bytes).into_owned()).filter(|name| !name.is_empty())
            }
            _ => {
                return Err(Refusal::invalid(format!(
                    "there is no field {name:?}; send file, settings, and perhaps reading"
                )));
            }
        }
    }
    let work = work.ok_or_else(|| Refusal::invalid("the field settings is missing"))?;
    Ok((Spec { work, file_name, reading, dwave_solver }, upload))
}

/// A job's state, and its best result so far
#[utoipa::path(get, path = "/api/v1/jobs/{id}", operation_id = "read_job", params(("id" = String, Path)),
    responses((status = 200, description = "The job", body = Job), Refused))]
pub(super) async fn read(State(app): Shared, Id(id): Id) -> Result<Json<Job>, Refusal> {
    let job = status(&app, &id).await?;
    Ok(Json(Job {
        result: app.storage.job_result(&id).await?.and_then(|json| serde_json::from_slice(&json).ok()),
        ..job
    }))
}

/// Cancels a job, which keeps its best result so far
#[utoipa::path(delete, path = "/api/v1/jobs/{id}", operation_id = "cancel_job", params(("id" = String, Path)),
    responses((status = 200, description = "The job; a running one ends shortly", body = Job), Refused))]
pub(super) async fn cancel(State(app): Shared, Id(id): Id) -> Result<Json<Job>, Refusal> {
    app.storage.cancel_job(&id).await?;
    status(&app, &id).await.map(Json)
}

/// Gives a waiting job its visitor's token again
#[utoipa::path(post, path = "/api/v1/jobs/{id}/token", operation_id = "resume_job", params(("id" = String, Path), ("x-dwave-token" = String, Header)),
    responses((status = 202, description = "The job goes on", body = Job), Refused))]
pub(super) async fn resume(
    State(app): Shared,
    Id(id): Id,
    headers: HeaderMap,
) -> Result<impl IntoResponse, Refusal> {
    let token =
        visitor_token(&headers).ok_or_else(|| Refusal::invalid("the header X-Dwave-Token is missing"))?;
    let resumed = app.jobs.run_on_token(&id, token).await?;
    let job = status(&app, &id).await?;
    if resumed {
        Ok((StatusCode::ACCEPTED, Json(job)))
    } else {
        Err(Refusal::new(StatusCode::CONFLICT, "the job is not waiting for a token"))
    }
}

/// The job, without its result, each time it changes and until it ends
#[utoipa::path(get, path = "/api/v1/jobs/{id}/events", operation_id = "follow_job", params(("id" = String, Path)),
    responses((status = 200, description = "Server-sent events", content_type = "text/event-stream"), Refused))]
pub(super) async fn events(State(app): Shared, Id(id): Id) -> Result<impl IntoResponse, Refusal> {
    status(&app, &id).await?;
    let jobs = app.jobs.clone();
    // The job may be running on another machine, so the database is the only place to watch.
    let changes = stream::unfold(Some((app, id, String::new())), async |state| {
        let (app, id, sent) = state?;
        loop {
            let job = status(&app, &id).await.ok()?;
            let json = serde_json::to_string(&job).ok()?;
            if json != sent {
                let event = Ok::<_, std::convert::Infallible>(Event::default().data(&json));
                return Some((event, (!job.state.is_final()).then_some((app, id, json))));
            }
            tokio::time::sleep(EVENT_INTERVAL).await;
        }
    });
    Ok(Sse::new(changes.take_until(async move { jobs.stopped().await })).keep_alive(KeepAlive::default()))
}

async fn status(app: &App, id: &str) -> Result<Job, Refusal> {
    let JobRow { state, spec, progress, error } =
        app.storage.job(id).await?.ok_or_else(|| Refusal::not_found("job; it may have expired"))?;
    let sweep = match serde_json::from_str(&spec) {
        Ok(Spec { work: Work::Sweep(request), .. }) => Some(request.sweep),
        _ => None,
    };
    Ok(Job {
        id: id.to_owned(),
        state,
        progress: progress.and_then(|json| serde_json::from_str(&json).ok()),
        error,
        sweep,
        result: None,
    })
}
