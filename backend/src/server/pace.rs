//! How long a client may keep the server waiting, whether it sends or reads.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Instant, Sleep};

/// Forty people on one line of 2 Mbit/s each get more.
pub(super) const LEAST_BYTES_PER_SECOND: u32 = 4096;

/// Waiting uses up the client's credit, and each byte earns a little back. So a byte now and then is not enough.
pub(super) struct Pace {
    most: Duration,
    credit: Duration,
    waiting: Option<Pin<Box<Sleep>>>,
}

impl Pace {
    pub fn new(most: Duration) -> Self {
        Self { most, credit: most, waiting: None }
    }

    /// For when the client is not ready. It is ready itself once the credit has run out.
    pub fn poll_wait(&mut self, context: &mut Context) -> Poll<()> {
        self.waiting.get_or_insert_with(|| Box::pin(tokio::time::sleep(self.credit))).as_mut().poll(context)
    }

    pub fn count(&mut self, bytes: usize) {
        if let Some(waiting) = self.waiting.take() {
            self.credit = waiting.deadline().saturating_duration_since(Instant::now());
        }
        self.credit = self.most.min(self.credit + Duration::from_secs(bytes as u64) / LEAST_BYTES_PER_SECOND);
    }
}

/// A socket whose writes fail if the client reads too slowly.
pub(super) struct Paced<'a> {
    pub socket: &'a mut TcpStream,
    pub pace: Pace,
}

impl AsyncWrite for Paced<'_> {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let Poll::Ready(written) = Pin::new(&mut *self.socket).poll_write(context, bytes)? else {
            ready!(self.pace.poll_wait(context));
            // Else the system would go on holding what is unsent.
            self.socket.set_zero_linger()?;
            return Poll::Ready(Err(io::ErrorKind::TimedOut.into()));
        };
        self.pace.count(written);
        Poll::Ready(Ok(written))
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut *self.socket).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut *self.socket).poll_shutdown(context)
    }
}

impl AsyncRead for Paced<'_> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut *self.socket).poll_read(context, buffer)
    }
}
