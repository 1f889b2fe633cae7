//! A record's data and result, to and from the shelf, and how long they stay.

use std::sync::Arc;

use frontend::Source;
use leptos::prelude::*;
use shared::run::Annotations;
use shared::story::{Voice, headline};
use web_sys::Blob;

use super::fields::{Outcome, StartFile, StoredFile};
use super::record::{Record, fresh_number, has_strangers};
use super::shelf;
use crate::browser::server;
use crate::model::{Data, Run, blobs};

pub const MAX_RUNS: usize = 50;
const MAX_UNDO: usize = 50;
/// Work without a result shows in no list, so it must go by itself.
const DRAFT_MILLISECONDS: f64 = 7.0 * 24.0 * 3600e3;
/// Beyond this in all, the oldest files go, and their results stay.
const MAX_FILE_BYTES: u64 = 1_000_000_000;

impl Record {
    /// `None` if it has none, or if its file was not kept.
    pub async fn data(self) -> Option<Data> {
        let work = self.peek();
        let source = work.source.clone()?;
        Some(match source {
            Source::Sample(_) | Source::Planted(_) => Data { key: 0, source, blob: None },
            _ => Data { key: work.file?.key, source, blob: Some(shelf::fetch(work.file?.key).await?) },
        })
    }

    /// The bytes of what it starts from, if it has that.
    pub async fn start(self) -> Result<Option<Blob>, String> {
        Ok(Some(match self.peek().start.clone() {
            None => return Ok(None),
            Some(StartFile { key: Some(key), .. }) => {
                shelf::fetch(key).await.ok_or("this browser no longer has the start; choose it again")?
            }
            Some(StartFile { name, .. }) => blobs::blob(&server::shared(&name).await?, ""),
        }))
    }

    /// Its result, if it has an outcome.
    pub async fn run(self) -> Result<Arc<Run>, String> {
        let document = shelf::fetch(self.0).await.ok_or("this browser no longer has the result")?;
        let run = Run::new(self, &blobs::bytes(&document).await?, self.data().await)?;
        Ok(Arc::new(Run {
            foreign: self.peek().outcome.as_ref().is_some_and(|outcome| outcome.is_foreign),
            ..run
        }))
    }
}

impl Run {
    /// Takes on what a result from elsewhere brings with it.
    pub fn adopt(&self) {
        self.record.change(|work| {
            (work.annotations, work.request) =
                (self.report.annotations(), Some(self.report.asked().unwrap_or_default()));
        });
    }

    /// Makes this edit of it the record's result.
    pub async fn edited(&self, json: &[u8]) -> Result<Self, String> {
        let (run, key) = (self.replaced_by(json)?, fresh_number());
        self.record.write_on(|work| {
            work.undo.push(key);
            work.undo.drain(..work.undo.len().saturating_sub(MAX_UNDO));
        });
        shelf::keep(key, &self.blob).await;
        run.inherit();
        run.keep().await;
        Ok(run)
    }

    /// Makes the one before the last edit the record's result again.
    pub async fn undone(&self) -> Result<Self, String> {
        let key = self.record.peek().undo.last().copied().unwrap_or_default();
        let earlier = shelf::fetch(key).await.ok_or("this browser no longer has the result")?;
        let run = self.replaced_by(&blobs::bytes(&earlier).await?)?;
        self.record.write_on(|work| work.undo.retain(|&other| other != key));
        run.keep().await;
        Ok(run)
    }

    fn replaced_by(&self, json: &[u8]) -> Result<Self, String> {
        Ok(Self { foreign: self.foreign, ..Self::new(self.record, json, self.data.clone())? })
    }

    /// Takes on the names and marks that its patterns have from a start, or from before an edit. The old ones stay, for Undo.
    pub fn inherit(&self) {
        let Annotations { names, kept, renamed, .. } = self.report.annotations();
        self.record.change(|work| {
            let own = &mut work.annotations;
            names.into_iter().for_each(|(key, name)| drop(own.names.insert(key, name)));
            renamed.into_iter().for_each(|(old, new)| drop(own.renamed.insert(old, new)));
            kept.into_iter().for_each(|key| _ = own.kept.insert(key));
        });
    }

    /// Makes it its record's result, and so a past run.
    pub async fn keep(&self) {
        let (report, record) = (&self.report, self.record);
        // A result that shows is stored. The record comes first, so that no tab tidies its bytes away.
        record.change(|_| {});
        shelf::keep(record.0, &self.blob).await;
        let outcome = Outcome {
            title: self.title(),
            method: self.method(),
            errors: report.document.errors,
            verdict: report.fit.map(|fit| headline(report, None, Some(fit), Voice::Owner)),
            is_foreign: self.foreign,
        };
        record.change(|work| {
            work.outcome = Some(outcome);
            if self.foreign && self.data.is_some() && work.file.is_none() {
                let file = StoredFile { key: record.0, bytes: self.blob.size() as u64 };
                (work.source, work.file) = (Some(Source::Included), Some(file));
            }
        });
    }
}

/// Removes the oldest records, except for `current` and those with a person's words or links, and then all
/// bytes that no record needs.
pub async fn tidy(current: Record) {
    let keys = shelf::TABLE.keys().await;
    let (mut counts, mut bytes, mut needed) = ([0; 2], 0, Vec::new());
    for (record, work) in untrack(Record::all) {
        let count = &mut counts[usize::from(work.is_run())];
        *count += 1;
        let is_old =
            *count > MAX_RUNS || !work.is_run() && record.time() < js_sys::Date::now() - DRAFT_MILLISECONDS;
        if is_old && record != current && !work.is_written_on && work.links.is_empty() {
            record.remove();
            continue;
        }
        let stored = work.file.filter(|file| keys.contains(&file.key) && !needed.contains(&file.key));
        if let Some(file) = stored.filter(|file| bytes + file.bytes <= MAX_FILE_BYTES) {
            bytes += file.bytes;
            needed.push(file.key);
        }
        needed.push(record.0);
        needed.extend(work.undo.iter().copied().chain(work.start.iter().flat_map(|start| start.key)));
    }
    if !has_strangers() {
        for key in keys.into_iter().filter(|key| !needed.contains(key)) {
            shelf::TABLE.delete(key).await;
        }
    }
}
