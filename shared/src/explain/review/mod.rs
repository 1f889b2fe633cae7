//! Reviewing patterns: what changed between two results, and where data departs from one.

mod changes;
mod exceptions;
mod starting;

use serde::{Deserialize, Serialize};

use crate::data::text::{and_more, elided, grouped};

/// For a page or a terminal, and as CSV in full.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Review {
    /// What it comes to, and then what did not match, a sentence each.
    pub notes: Vec<String>,
    pub tables: Vec<ReviewTable>,
    #[serde(skip)]
    pub csv: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReviewTable {
    pub title: String,
    pub heads: Vec<String>,
    /// Only the first.
    pub rows: Vec<Vec<String>>,
}

impl ReviewTable {
    /// `None` if it has no rows.
    fn new(
        title: &str,
        heads: &[&str],
        most: usize,
        rows: impl ExactSizeIterator<Item = Vec<String>>,
    ) -> Option<Self> {
        let title = match rows.len() {
            0 => return None,
            all if all > most => format!("{title}: the first {most} of {}", grouped(all as u64)),
            _ => title.to_owned(),
        };
        Some(Self {
            title,
            heads: heads.iter().map(|&head| head.to_owned()).collect(),
            rows: rows.take(most).collect(),
        })
    }
}

/// `ana · bo · cy, and 12 more`
fn few(labels: impl ExactSizeIterator<Item = String>) -> String {
    const NAMED: usize = 4;
    let more = labels.len().saturating_sub(NAMED) as u64;
    let named = Vec::from_iter(labels.take(NAMED).map(|label| elided(&label, 60)));
    and_more(&named.join(" · "), more)
}
