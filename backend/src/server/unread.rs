//! Refusing a request before its body has been read, so that the client still learns why.

use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, ready};

use axum::http::{HeaderValue, Request, header};
use axum::response::Response;
use bytes::Bytes;
use hyper::body::{Body, Frame, Incoming, SizeHint};
use shared::limits::MAX_BYTES;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::pace::Pace;

/// Whether some of a request's body is still to come.
#[derive(Clone)]
pub(super) struct Rest(Arc<AtomicBool>);

pub(super) struct Watched(Incoming, Rest);

pub(super) fn watch(request: Request<Incoming>) -> (Request<Watched>, Rest) {
    let rest = Rest(Arc::new((!request.body().is_end_stream()).into()));
    (request.map(|body| Watched(body, rest.clone())), rest)
}

impl Rest {
    /// hyper closes such a connection without saying so, and the client's next request on it would be lost.
    pub fn announced_in(&self, mut response: Response) -> Response {
        if self.0.load(Ordering::Relaxed) {
            response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
        }
        response
    }
}

impl Body for Watched {
    type Data = Bytes;
    type Error = hyper::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context,
    ) -> Poll<Option<hyper::Result<Frame<Bytes>>>> {
        let frame = ready!(Pin::new(&mut self.0).poll_frame(context));
        self.1.0.store(frame.is_some() && !self.0.is_end_stream(), Ordering::Relaxed);
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.0.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.0.size_hint()
    }
}

/// Closes a connection, once the client has sent all that it means to. A browser reads no reply until
/// then, and closing sooner would show it a network error. It must keep pace, and stay within the largest file.
pub(super) async fn discard(socket: &mut TcpStream, mut pace: Pace) {
    drop(socket.shutdown().await);
    let (mut rest, mut buffer) = (socket.take(MAX_BYTES), vec![0; 16 << 10]);
    loop {
        tokio::select! {
            biased;
            read = rest.read(&mut buffer) => match read {
                Ok(bytes @ 1..) => pace.count(bytes),
                _ => return,
            },
            () = poll_fn(|context| pace.poll_wait(context)) => return,
        }
    }
}
