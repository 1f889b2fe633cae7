//! Writing a note, names and what the data says of its patterns into a report.

use super::tiling::Tiling;
use super::{Annotations, ByTotals, PatternRecord, Profile, Report};
use crate::columns::solve::{Interrupt, go_on};
use crate::data::limits::MAX_BLOCKS;
use crate::data::totals::{Margins, Totals};
use crate::data::{Data, Reconstruction};

impl Report {
    pub fn annotations(&self) -> Annotations {
        let named =
            self.patterns.iter().filter_map(|record| Some((record.key.clone(), record.name.clone()?)));
        Annotations {
            note: self.note.clone().unwrap_or_default(),
            names: named.collect(),
            renamed: self.renamed.clone(),
            kept: self
                .patterns
                .iter()
                .filter(|record| record.kept)
                .map(|record| record.key.clone())
                .collect(),
        }
    }

    /// Replaces the note, the names and what is kept. What is above their limits is cut off.
    pub fn annotate(&mut self, Annotations { note, mut names, renamed, kept }: Annotations) {
        let within = |text: String, chars: usize| {
            Some(text.trim().chars().take(chars).collect::<String>()).filter(|text| !text.is_empty())
        };
        let name = |name: String| within(name, Annotations::MAX_NAME_CHARS);
        self.note = within(note, Annotations::MAX_NOTE_CHARS);
        let renamed = renamed.into_iter().filter_map(|(old, new)| Some((old, name(new)?)));
        self.renamed = renamed.take(Annotations::MAX_RENAMED).collect();
        self.patterns.iter_mut().for_each(|record| record.name = names.remove(&record.key).and_then(name));
        let record = |key, name| PatternRecord { key, name, fill: None, kept: false };
        self.patterns.extend(names.into_iter().map(|(key, text)| record(key, name(text))));
        let mut unrecorded = kept.clone();
        self.patterns.iter().for_each(|record| _ = unrecorded.remove(&record.key));
        self.patterns.extend(unrecorded.into_iter().map(|key| record(key, None)));
        self.patterns.iter_mut().for_each(|record| record.kept = kept.contains(&record.key));
        self.patterns.retain(|record| record.name.is_some() || record.fill.is_some() || record.kept);
        self.patterns.truncate(MAX_BLOCKS);
    }

    /// Records how full each pattern is and who is in it, so that the result can say so without its data. It
    /// leaves out what would take more than seconds, and does nothing if the data does not fit the result.
    pub fn record_fills(&mut self, tiling: &Tiling, data: &Data) {
        self.record_fills_until(tiling, data, &|| false);
    }

    pub(crate) fn record_fills_until(&mut self, tiling: &Tiling, data: &Data, interrupt: &Interrupt) {
        let Ok(alignment) = self.document.align(data) else { return };
        if !data.descriptors.is_empty() {
            self.profiles = Profile::for_storing(tiling, alignment.or(data));
        }
        let Some(fills) = tiling.quick_fills(&alignment.or(data).tensor, interrupt) else { return };
        let annotations = self.annotations();
        let record = |(pattern, fill)| PatternRecord {
            key: tiling.key(pattern),
            name: None,
            fill: Some(fill),
            kept: false,
        };
        self.patterns = fills.into_iter().enumerate().map(record).collect();
        self.annotate(annotations);
    }

    /// For the data that was searched. It does nothing if it is interrupted.
    pub(crate) fn record_totals(&mut self, covered: &Reconstruction, data: &Data, interrupt: &Interrupt) {
        let is_own_shape = data.tensor.shape() == self.document.network.shape();
        let Some(fit) = self.fit.filter(|fit| fit.covered() > 0 && is_own_shape) else { return };
        let Some(margins) = Margins::of(&data.tensor, |cell| go_on(cell, interrupt)) else { return };
        let totals = Totals::fit(&margins);
        self.totals = Some(ByTotals {
            expected: (fit.covered() as f64 * totals.share_under(covered)).round() as u64,
            description_bits: totals.description_bits(&margins, self.document.known()) as u64,
        });
    }

    /// Each pattern's number, with its name if it has one.
    pub(crate) fn titles(&self, tiling: &Tiling) -> Vec<String> {
        let names = self.annotations().names;
        let title = |pattern: usize| match names.get(&tiling.key(pattern)) {
            Some(name) => format!("{}: {name}", self.number(pattern)),
            None => self.number(pattern).to_string(),
        };
        (0..tiling.len()).map(title).collect()
    }
}
