//! The part of the storage that one address may fill. What was stored before schema 3 counts against nobody.

use std::net::IpAddr;

use super::Storage;
use crate::secret::digest;

/// Of an address's digest, 18 bits are kept. That tells senders apart, but thousands of addresses have
/// each value, so not even the database with its salt gives one away.
const SENDER_CHARS: usize = 3;

#[derive(Clone)]
pub struct Allowance {
    pub(super) sender: String,
    pub(super) bytes: i64,
}

impl Storage {
    /// Without `bytes`, only the quota of the whole storage holds.
    pub fn allowance(&self, address: IpAddr, bytes: Option<u64>) -> Allowance {
        Allowance {
            sender: digest(format!("{} {address}", self.0.salt))[..SENDER_CHARS].to_owned(),
            bytes: bytes.and_then(|bytes| bytes.try_into().ok()).unwrap_or(i64::MAX),
        }
    }
}
