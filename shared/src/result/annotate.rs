//! Writing a note, names and fills into a report.

use super::clock::{self, Clocked};
use super::tiling::Tiling;
use super::{Annotations, Observer, PatternRecord, Report, Unobserved};
use crate::columns::solve::Interrupt;
use crate::data::limits::{self, MAX_BLOCKS};
use crate::data::{Data, Reconstruction};

/// A larger tree's patterns take a noticeable time to find, so they wait until they are looked at.
const EAGER_CELLS: u64 = 1 << 22;

impl Report {
    pub fn annotations(&self) -> Annotations {
        let named =
            self.patterns.iter().filter_map(|record| Some((record.key.clone(), record.name.clone()?)));
        Annotations { note: self.note.clone().unwrap_or_default(), names: named.collect() }
    }

    /// Replaces the note and the names. What is above their limits is cut off.
    pub fn annotate(&mut self, Annotations { note, mut names }: Annotations) {
        let within = |text: String, chars: usize| {
            Some(text.trim().chars().take(chars).collect::<String>()).filter(|text| !text.is_empty())
        };
        let name = |name: String| within(name, Annotations::MAX_NAME_CHARS);
        self.note = within(note, Annotations::MAX_NOTE_CHARS);
        self.patterns.iter_mut().for_each(|record| record.name = names.remove(&record.key).and_then(name));
        self.patterns.extend(names.into_iter().map(|(key, text)| PatternRecord {
            key,
            name: name(text),
            fill: None,
        }));
        self.patterns.retain(|record| record.name.is_some() || record.fill.is_some());
        self.patterns.truncate(MAX_BLOCKS);
    }

    /// Records how full each pattern is, so that the result can say so without its data. It does nothing
    /// if that would take more than seconds, or if the data does not fit the result.
    pub fn record_fills(&mut self, tiling: &Tiling, data: &Data) {
        self.record_fills_until(tiling, data, &|| false);
    }

    fn record_fills_until(&mut self, tiling: &Tiling, data: &Data, interrupt: &Interrupt) {
        let Ok(alignment) = self.document.align(data) else { return };
        let Some(fills) = tiling.quick_fills(&alignment.or(data).tensor, interrupt) else { return };
        let annotations = self.annotations();
        let record =
            |(pattern, fill)| PatternRecord { key: tiling.key(pattern), name: None, fill: Some(fill) };
        self.patterns = fills.into_iter().enumerate().map(record).collect();
        self.annotate(annotations);
    }

    /// As [`record_fills`](Self::record_fills), for blocks and for small trees with labels. It keeps to
    /// the time limit of the run that has just ended.
    pub fn with_fills(mut self, data: &Data) -> Self {
        let (network, has_labels) =
            (&self.document.network, data.modes.iter().any(|mode| mode.labels.is_some()));
        if network.is_cp() || has_labels && limits::cells(data.tensor.shape()) <= EAGER_CELLS {
            let time_limit = self.request.as_ref().and_then(|request| request.settings.time_limit);
            let left = time_limit.map(|limit| clock::overtime(limit, clock::FILLS) - self.document.seconds);
            let (clock, tiling) =
                (Clocked::new(&Unobserved, left), Tiling::new(network, &Reconstruction::new(network)));
            self.record_fills_until(&tiling, data, &|| left.is_some_and(|left| clock.seconds() >= left));
        }
        self
    }
}
