//! The words that only figures need.

use super::wording::STEM_CHARS;
use super::{Naming, Story};
use crate::data::text::shortened;

/// A figure's key names two items only if both fit whole.
const KEY_CHARS: usize = 26;

impl Story<'_> {
    pub(crate) fn name(&self, pattern: usize) -> Option<&str> {
        let named = Vec::from_iter(self.report.patterns.iter().filter(|record| record.name.is_some()));
        let key = (!named.is_empty()).then(|| self.tiling.key(pattern))?;
        named.into_iter().find(|record| record.key == key)?.name.as_deref()
    }

    /// For a key: its name, or else its first items.
    pub(crate) fn name_or_items(&self, pattern: usize) -> String {
        let mode =
            self.items().or_else(|| (0..self.modes.len()).find(|&mode| self.naming(mode) == Naming::Words));
        let items = mode.map(|mode| {
            let labels = self.by_telling(pattern, mode).map(|index| self.shown[mode].label(index as usize));
            let mut first = Vec::from_iter(labels.take(2));
            if first.concat().chars().count() > KEY_CHARS {
                first.truncate(1);
            }
            first.extend((self.tiling.sides(pattern)[mode].len() > first.len()).then(|| "…".into()));
            first.join(", ")
        });
        self.name(pattern)
            .map(str::to_owned)
            .or(items)
            .unwrap_or_else(|| format!("Pattern {}", self.report.number(pattern)))
    }

    pub(crate) fn is_time(&self, mode: usize) -> bool {
        self.scale(mode).is_some_and(|scale| scale.is_time())
    }

    /// The stem of a label, and what is drawn under that.
    pub(crate) fn under_stem(&self, mode: usize, index: usize) -> (Option<usize>, String) {
        let is_renamed = self.report.renamed.contains_key(&self.modes[mode].label(index));
        match self.stems[mode].part(index) {
            Some((stem, rest)) if !is_renamed => (Some(stem), shortened(rest, STEM_CHARS)),
            part => (part.map(|(stem, _)| stem), self.shown[mode].label(index)),
        }
    }
}
