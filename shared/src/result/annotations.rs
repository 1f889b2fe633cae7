//! What a result says of its patterns besides their members: names, and how full they are.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::tiling::Fill;
use crate::data::limits::MAX_BLOCKS;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PatternRecord {
    /// See [`Tiling::key`](crate::result::tiling::Tiling::key).
    pub key: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fill: Option<Fill>,
    /// See [`Annotations::kept`].
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub kept: bool,
}

/// What a person has written about a result.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Annotations {
    pub note: String,
    /// By the patterns' keys.
    pub names: BTreeMap<String, String>,
    /// What to show for a column, a label or a mode's name. Data is still matched by its own.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub renamed: BTreeMap<String, String>,
    /// The keys of the patterns that a run from this result leaves as they are, but for their rows.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub kept: BTreeSet<String>,
}

impl Annotations {
    pub const MAX_NOTE_CHARS: usize = 2000;
    pub const MAX_NAME_CHARS: usize = 80;
    pub const MAX_RENAMED: usize = 5000;
}

pub(super) fn validate(
    note: &Option<String>,
    patterns: &[PatternRecord],
    renamed: &BTreeMap<String, String>,
) -> Result<(), &'static str> {
    let is_over =
        |text: &Option<String>, chars: usize| text.iter().any(|text| text.chars().nth(chars).is_some());
    if is_over(note, Annotations::MAX_NOTE_CHARS) {
        return Err("its note is above the limit of 2,000 characters");
    }
    if patterns.iter().any(|record| is_over(&record.name, Annotations::MAX_NAME_CHARS)) {
        return Err("a pattern's name is above the limit of 80 characters");
    }
    if renamed.values().any(|name| name.chars().nth(Annotations::MAX_NAME_CHARS).is_some()) {
        return Err("a column's new name is above the limit of 80 characters");
    }
    let is_sound = |record: &PatternRecord| record.fill.is_none_or(|fill| fill.is_possible());
    if patterns.len() > MAX_BLOCKS || !patterns.iter().all(is_sound) {
        return Err("it lists more patterns than there can be, or one with more ones than cells");
    }
    Ok(())
}
