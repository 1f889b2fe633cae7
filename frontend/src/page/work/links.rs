//! The links that this browser made. Each key is also stored by itself, as earlier releases did, so that
//! a link can be deleted after its run is removed.

use leptos::prelude::*;
use shared::api::NewShare;

use super::fields::Link;
use super::record::Record;
use crate::browser::{server, storage};

const KEY: &str = "delete-key.";

pub fn add(record: Record, NewShare { id, url, delete_key, .. }: NewShare, title: String) {
    storage::set(&format!("{KEY}{id}"), &delete_key);
    record.change(|work| work.links.insert(0, Link { id, url, delete_key, title, is_outdated: false }));
}

pub fn all() -> Vec<Link> {
    let mut links = Vec::from_iter(Record::all().iter().flat_map(|(_, work)| work.links.clone()));
    let base = document().base_uri().ok().flatten().unwrap_or_default();
    for (id, delete_key) in storage::under(KEY).unwrap_or_default() {
        if links.iter().all(|link| link.id != id) {
            links.push(Link { url: format!("{base}r/{id}"), id, delete_key, ..Link::default() });
        }
    }
    links
}

/// From the server, for everyone.
pub async fn delete(id: &str, key: &str) -> Result<(), String> {
    server::delete_share(id, key).await?;
    storage::remove(&format!("{KEY}{id}"));
    match Record::find(&|work| work.links.iter().any(|link| link.id == id)) {
        Some(record) => record.change(|work| work.links.retain(|link| link.id != id)),
        // Nothing else would tell the lists.
        None => Record::blank().remove(),
    }
    Ok(())
}
