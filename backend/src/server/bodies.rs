//! Bodies of any size, in both directions, with only a piece of each in memory.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use axum::body::{Body, BodyDataStream, Bytes, HttpBody};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use futures_util::{Stream, StreamExt, stream};
use http_body_util::BodyExt;

use super::app::App;
use super::bounds::{Slot, Slots};
use super::pace::{LEAST_BYTES_PER_SECOND, Pace};
use super::refusal::Refusal;
use super::visitor::Visitor;
use crate::storage::{Content, PIECE_BYTES};

/// A request's body, which fails if it is too large or too slow.
pub(super) struct Intake {
    body: BodyDataStream,
    pace: Pace,
    received: u64,
    /// What it is called, and its limit in megabytes.
    limit: (&'static str, u32),
    visitor: Visitor,
    transfers: Slots,
    slot: Option<Slot>,
}

impl Intake {
    pub fn new(app: &App, visitor: Visitor, body: Body, limit: (&'static str, u32)) -> Result<Self, Refusal> {
        check_size(body.size_hint().lower(), limit)?;
        let (pace, transfers) = (Pace::new(app.config.client_timeout()), app.bounds.transfers.clone());
        Ok(Self { body: body.into_data_stream(), pace, received: 0, limit, visitor, transfers, slot: None })
    }

    fn admit(&mut self, bytes: usize) -> Result<(), Refusal> {
        self.pace.count(bytes);
        self.received += bytes as u64;
        if self.received > PIECE_BYTES as u64 && self.slot.is_none() {
            self.slot = Some(self.transfers.take(self.visitor.address)?);
        }
        check_size(self.received, self.limit)
    }
}

fn check_size(bytes: u64, (what, megabytes): (&str, u32)) -> Result<(), Refusal> {
    if bytes <= u64::from(megabytes) << 20 {
        return Ok(());
    }
    let message = format!("the {what} is above this server's limit of {megabytes} MB");
    Err(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, message))
}

impl Stream for Intake {
    type Item = Result<Bytes, Refusal>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<Self::Item>> {
        let what = self.limit.0;
        let Poll::Ready(chunk) = self.body.poll_next_unpin(context) else {
            ready!(self.pace.poll_wait(context));
            let least = LEAST_BYTES_PER_SECOND >> 10;
            let message =
                format!("the {what} stopped arriving, or came slower than the limit of {least} kB a second");
            return Poll::Ready(Some(Err(Refusal::new(StatusCode::REQUEST_TIMEOUT, message))));
        };
        Poll::Ready(chunk.map(|chunk| {
            let chunk =
                chunk.map_err(|_| Refusal::invalid(format!("the {what} was cut short on its way")))?;
            self.admit(chunk.len()).map(|()| chunk)
        }))
    }
}

/// Stored JSON, between two other texts.
pub(super) fn stored_json(
    app: &App,
    visitor: Visitor,
    content: Content,
    around: [String; 2],
) -> Result<Response, Refusal> {
    let slot = (content.size > PIECE_BYTES as u64)
        .then(|| app.bounds.transfers.take(visitor.address))
        .transpose()?;
    let length = content.size + around.iter().map(|text| text.len() as u64).sum::<u64>();
    let [before, after] = around.map(|text| stream::iter((!text.is_empty()).then(|| Ok(Bytes::from(text)))));
    let body = Body::from_stream(before.chain(app.storage.stream(content)).chain(after));
    let headers =
        [(header::CONTENT_TYPE, "application/json".to_owned()), (header::CONTENT_LENGTH, length.to_string())];
    Ok(holding((headers, body).into_response(), slot))
}

/// Keeps something until the response has been sent, or given up.
pub(super) fn holding(response: Response, held: impl Send + 'static) -> Response {
    let keep = move |error| {
        let _ = &held;
        error
    };
    response.map(|body| Body::new(body.map_err(keep)))
}
