//! Files and settings that many tests send.

use serde_json::{Value, json};

use super::{Folder, fixture};

/// The `data.npy` of [`Folder::with_tensor`].
pub fn planted_train() -> Vec<u8> {
    Folder::with_tensor(1).read("data.npy")
}

/// A valid result of about this size.
pub fn padded(kilobytes: usize) -> Vec<u8> {
    [fixture("result-format-1.json"), vec![b' '; kilobytes << 10]].concat()
}

pub fn endless() -> Value {
    json!({"network": "tt", "rank": 2, "time_limit": 1000})
}

pub fn on_dwave() -> Value {
    json!({"network": "tt", "rank": 3, "solver": "dwave", "effort": 0.01})
}
