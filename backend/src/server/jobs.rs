use std::time::Duration;

use axum::body::Body;
use axum::extract::rejection::QueryRejection;
use axum::extract::{Query, State};
use axum::http::{HeaderMap, StatusCode};
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use futures_util::{StreamExt, stream};
use serde::Deserialize;
use shared::api::{DEFAULT_BUDGET, Job, NewJob};

use super::app::{App, Shared};
use super::bodies::{Intake, stored_json};
use super::form;
use super::headers::visitor_token;
use super::id::Id;
use super::openapi::{JobForm, Refused};
use super::refusal::Refusal;
use super::solvers::check_server_token;
use super::visitor::Visitor;
use crate::child::{Spec, Work};
use crate::jobs::Sender;
use crate::storage::JobRow;

const EVENT_INTERVAL: Duration = Duration::from_millis(200);
/// One address may always have this many jobs under way, if the queue has room: three for each of a class.
const CLASSFUL: u32 = 120;

/// Starts a job
#[utoipa::path(post, path = "/api/v1/jobs", operation_id = "create_job",
    params(("x-dwave-token" = Option<String>, Header, description = "Your own token, kept in memory for this job only")),
    request_body(content = JobForm, content_type = "multipart/form-data"),
    responses((status = 202, description = "Stored and queued", body = NewJob), Refused))]
pub(super) async fn create(
    State(app): Shared,
    Extension(visitor): Extension<Visitor>,
    headers: HeaderMap,
    body: Body,
) -> Result<impl IntoResponse, Refusal> {
    let (body, queue) =
        (Intake::new(&app, visitor, body, ("upload", app.config.max_upload))?, app.config.max_queue);
    app.storage.check_queue(queue).await?;
    let allowance = visitor.allowance(&app);
    let (mut spec, upload) = form::read(&headers, body, || app.storage.draft(&allowance)).await?;
    let mut token = None;
    if let Some(budget) = spec.work.dwave_budget() {
        token = visitor_token(&headers);
        let most = if token.is_some() {
            f64::MAX
        } else {
            check_server_token(&app, visitor, &headers).map(|()| app.config.max_qpu_budget)?
        };
        if *budget.get_or_insert(DEFAULT_BUDGET.min(most)) > most {
            return Err(Refusal::invalid(format!(
                "the QPU budget is above this server's limit of {most} seconds"
            )));
        }
    }
    let own = if visitor.is_private { queue } else { CLASSFUL.max(queue - queue / 4) };
    let sender = Sender { address: visitor.address, allowance, token, most: [queue, own] };
    Ok((StatusCode::ACCEPTED, Json(NewJob { id: app.jobs.submit(spec, &upload, sender).await? })))
}

/// A job's state, and its best result so far
#[utoipa::path(get, path = "/api/v1/jobs/{id}", operation_id = "read_job", params(("id" = String, Path)),
    responses((status = 200, description = "The job", body = Job), Refused))]
pub(super) async fn read(
    State(app): Shared,
    Extension(visitor): Extension<Visitor>,
    Id(id): Id,
) -> Result<Response, Refusal> {
    let row = row(&app, &id).await?;
    let result = match row.is_split {
        true => app.jobs.result_of_batches(&id).await?,
        false => app.storage.job_result(&id, !row.state.is_final()).await?,
    };
    let job = described(&app, &id, row).await?;
    let Some(result) = result else { return Ok(Json(job).into_response()) };
    // The result is the last field.
    let json = serde_json::to_string(&job).map_err(Refusal::unexpected)?;
    stored_json(&app, visitor, result, [json.trim_end_matches("null}").into(), "}".into()])
}

#[derive(Deserialize)]
pub(super) struct Removal {
    #[serde(default)]
    remove: bool,
}

/// Cancels a job, which keeps its best result so far; or deletes one that has ended
#[utoipa::path(delete, path = "/api/v1/jobs/{id}", operation_id = "cancel_job",
    params(("id" = String, Path), ("remove" = Option<bool>, Query, description = "Deletes the ended job and its result")),
    responses((status = 200, description = "The job; a running one ends shortly", body = Job),
        (status = 204, description = "Deleted"), Refused))]
pub(super) async fn cancel(
    State(app): Shared,
    Id(id): Id,
    removal: Result<Query<Removal>, QueryRejection>,
) -> Result<Response, Refusal> {
    // Deleting is asked for by name, since a job that is cancelled just as it ends must keep its result.
    if !removal.map_err(|_| Refusal::invalid("remove must be true or false"))?.remove {
        app.storage.cancel_job(&id).await?;
        return Ok(Json(status(&app, &id).await?).into_response());
    }
    if !row(&app, &id).await?.state.is_final() {
        return Err(Refusal::new(StatusCode::CONFLICT, "the job has not ended; cancel it first"));
    }
    app.storage.delete_job(&id).await?;
    Ok(StatusCode::NO_CONTENT.into_response())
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
    let not_waiting = Refusal::new(StatusCode::CONFLICT, "the job is not waiting for a token");
    if !row(&app, &id).await?.takes_token {
        return Err(not_waiting);
    }
    app.solvers.ask(Some(token.clone())).await?;
    if !app.jobs.run_on_token(&id, token).await? {
        return Err(not_waiting);
    }
    Ok((StatusCode::ACCEPTED, Json(status(&app, &id).await?)))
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
            let job = match status(&app, &id).await {
                // A browser that reconnected now would get an error, and give up.
                Err(refusal) if refusal.will_pass() => {
                    tokio::time::sleep(EVENT_INTERVAL).await;
                    continue;
                }
                job => job.ok()?,
            };
            let json = serde_json::to_string(&job).ok()?;
            if json != sent {
                let event = Ok::<_, std::convert::Infallible>(Event::default().data(&json));
                return Some((event, (!job.state.is_final()).then_some((app, id, json))));
            }
            tokio::time::sleep(EVENT_INTERVAL).await;
        }
    });
    let events = Sse::new(changes.take_until(async move { jobs.stopped().await }));
    // Else nginx would hold the events back until its buffer is full.
    Ok(([("x-accel-buffering", "no")], events.keep_alive(KeepAlive::default())))
}

async fn row(app: &App, id: &str) -> Result<JobRow, Refusal> {
    app.storage.job(id).await?.ok_or_else(|| Refusal::not_found("job; it may have expired"))
}

async fn status(app: &App, id: &str) -> Result<Job, Refusal> {
    described(app, id, row(app, id).await?).await
}

/// Without its result.
async fn described(app: &App, id: &str, row: JobRow) -> Result<Job, Refusal> {
    let sweep = match serde_json::from_str(&row.spec) {
        Ok(Spec { work: Work::Sweep(request), .. }) => Some(request.sweep),
        _ => None,
    };
    let progress = match row.is_split {
        true => app.jobs.progress_of_batches(id).await?,
        false => row.progress.and_then(|json| serde_json::from_str(&json).ok()),
    };
    Ok(Job { id: id.to_owned(), state: row.state, progress, error: row.error, sweep, result: None })
}
