//! Workers that share no memory, as those of a browser.
//!
//! Each runs the same fit on the same data, and so comes to the same rounds. There it runs only its own
//! lanes, and learns what came of the others. Without a pool, nothing ever waits.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use async_trait::async_trait;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// One worker's lines to the others, for [`Estimator::fit_in`](crate::Estimator::fit_in).
/// Messages go only between the first worker and another, and must keep their order.
#[async_trait(?Send)]
pub trait Pool: Sync {
    /// This worker's, from 0.
    fn place(&self) -> usize;

    fn workers(&self) -> usize;

    fn send(&self, to: usize, message: &[u8]);

    /// `None` if that worker is lost.
    async fn receive(&self, from: usize) -> Option<Vec<u8>>;
}

/// What can go from one worker to another.
pub(crate) trait Message: Send + Serialize + DeserializeOwned {}

impl<T: Send + Serialize + DeserializeOwned> Message for T {}

/// Tells the others what this worker has, and gives what they have. `None` if one is lost, or has left.
pub(super) async fn exchange<T: Message>(pool: &dyn Pool, own: &T) -> Option<Vec<T>> {
    let (own, helpers) = (postcard::to_allocvec(own).ok()?, 1..pool.workers());
    let mut parts = Vec::new();
    if pool.place() == 0 {
        helpers.clone().for_each(|helper| pool.send(helper, &own));
        for helper in helpers.clone() {
            parts.push(pool.receive(helper).await?);
        }
        for (from, part) in helpers.clone().zip(&parts) {
            helpers.clone().filter(|&to| to != from).for_each(|to| pool.send(to, part));
        }
    } else {
        pool.send(0, &own);
        for _ in helpers {
            parts.push(pool.receive(0).await?);
        }
    }
    parts.iter().map(|part| postcard::from_bytes(part).ok()).collect()
}

/// For a worker that has been stopped between two rounds, and so is out of step.
pub(super) fn leave(pool: &dyn Pool) {
    if pool.place() > 0 {
        pool.send(0, &[]);
    }
}

/// The outcome of work that has no pool.
pub(crate) fn alone<T>(work: impl Future<Output = T>) -> T {
    match pin!(work).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(outcome) => outcome,
        Poll::Pending => unreachable!("only a pool is waited for"),
    }
}
