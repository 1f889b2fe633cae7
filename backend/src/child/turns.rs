use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use tokio::sync::Semaphore;

/// Lets a few things run at once. Addresses take turns, however much one of them has sent.
pub(super) struct Turns {
    at_once: usize,
    all: Semaphore,
    by_address: Mutex<HashMap<IpAddr, Weak<Semaphore>>>,
}

impl Turns {
    pub fn new(at_once: usize) -> Self {
        Self { at_once, all: Semaphore::new(at_once), by_address: Mutex::default() }
    }

    pub async fn take<T>(&self, address: IpAddr, work: impl Future<Output = T>) -> T {
        let own = self.of(address);
        let _turns = (own.acquire().await, self.all.acquire().await);
        work.await
    }

    fn of(&self, address: IpAddr) -> Arc<Semaphore> {
        let mut by_address = self.by_address.lock().unwrap_or_else(PoisonError::into_inner);
        by_address.retain(|_, own| own.strong_count() > 0);
        let own = by_address.get(&address).and_then(Weak::upgrade);
        let own = own.unwrap_or_else(|| Arc::new(Semaphore::new(self.at_once)));
        by_address.insert(address, Arc::downgrade(&own));
        own
    }
}
