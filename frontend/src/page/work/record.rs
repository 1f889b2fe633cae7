//! The records of all pieces of work: in local storage, and in one signal that mirrors it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use leptos::prelude::*;

use super::fields::Work;
use crate::browser::storage;

const KEY: &str = "work.";
/// Numbers for each millisecond, so that two tabs do not take the same.
pub(super) const TICKS: u64 = 1000;

/// The newest first.
type Records = Vec<(Record, Arc<Work>)>;

thread_local! {
    static ALL: ArcRwSignal<Records> = ArcRwSignal::new(stored().unwrap_or_default());
    static IS_UNSAVED: ArcRwSignal<bool> = ArcRwSignal::new(false);
}

/// A piece of work, by its number. One that was never changed, or was removed, is blank.
#[derive(Clone, Copy, PartialEq)]
pub struct Record(pub u64);

impl Record {
    pub fn blank() -> Self {
        Self(fresh_number())
    }

    pub fn of(work: Work) -> Self {
        let record = Self::blank();
        record.set(work);
        record
    }

    pub fn all() -> Records {
        ALL.with(ArcRwSignal::get)
    }

    pub fn find(is_wanted: &dyn Fn(&Work) -> bool) -> Option<Self> {
        untrack(Self::all).iter().find(|(_, work)| is_wanted(work)).map(|&(record, _)| record)
    }

    pub fn get(self) -> Arc<Work> {
        ALL.with(|all| all.track());
        self.peek()
    }

    /// As [`get`](Self::get), without following it.
    pub fn peek(self) -> Arc<Work> {
        self.stored().unwrap_or_default()
    }

    pub fn stored(self) -> Option<Arc<Work>> {
        ALL.with(|all| {
            all.read_untracked().iter().find(|(record, _)| *record == self).map(|(_, work)| work.clone())
        })
    }

    pub fn change(self, edit: impl FnOnce(&mut Work)) {
        let mut work = Work::clone(&self.peek());
        edit(&mut work);
        self.set(work);
    }

    /// As [`change`](Self::change), for what a person writes about the result.
    pub fn write_on(self, edit: impl FnOnce(&mut Work)) {
        self.change(|work| {
            edit(work);
            work.is_written_on = true;
            work.links.iter_mut().for_each(|link| link.is_outdated = true);
        });
    }

    /// False if it will last only as long as the page.
    pub(super) fn set(self, work: Work) -> bool {
        let is_saved = storage::set(&self.key(), &serde_json::to_string(&work).unwrap_or_default());
        ALL.with(|all| place(&mut all.write(), self, work));
        note_saved(is_saved)
    }

    pub fn remove(self) {
        storage::remove(&self.key());
        ALL.with(|all| all.write().retain(|(record, _)| *record != self));
    }

    /// When it began, in milliseconds since 1970.
    pub fn time(self) -> f64 {
        (self.0 / TICKS) as f64
    }

    fn key(self) -> String {
        format!("{KEY}{}", self.0)
    }
}

/// Whether the browser has refused to store something.
pub fn is_unsaved() -> bool {
    IS_UNSAVED.with(ArcRwSignal::get)
}

pub(super) fn note_saved(is_saved: bool) -> bool {
    if !is_saved {
        IS_UNSAVED.with(|is_unsaved| is_unsaved.set(true));
    }
    is_saved
}

/// A page that the browser held for Back hears no event of storage, but is shown again.
pub fn watch_other_tabs() {
    for event in ["storage", "pageshow"] {
        window_event_listener_untyped(event, |_| {
            if let Some(records) = stored().filter(|_| !untrack(is_unsaved)) {
                ALL.with(|all| all.set(records));
            }
        });
    }
}

/// Whether the storage has a record that this page does not know, such as one of a later release.
pub(super) fn has_strangers() -> bool {
    storage::under(KEY).is_none_or(|entries| entries.len() > untrack(Record::all).len())
}

pub fn fresh_number() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    let now = ((js_sys::Date::now() + js_sys::Math::random()) * TICKS as f64) as u64;
    let number = now.max(LAST.load(Ordering::Relaxed) + 1);
    LAST.store(number, Ordering::Relaxed);
    number
}

fn stored() -> Option<Records> {
    let mut records = Records::new();
    for (number, json) in storage::under(KEY)? {
        if let (Ok(number), Ok(work)) = (number.parse(), serde_json::from_slice(json.as_bytes())) {
            place(&mut records, Record(number), work);
        }
    }
    Some(records)
}

fn place(records: &mut Records, record: Record, work: Work) {
    records.retain(|(other, _)| *other != record);
    records.insert(records.partition_point(|(other, _)| other.0 > record.0), (record, Arc::new(work)));
}
