//! What a student has done in the lesson. It outlasts a reload, and a visit to another page.

use std::cell::Cell;

use shared::lesson::Exercise;
use shared::link::Query;

use crate::browser::storage;

const EDITS: &str = "lesson.edits";
const SOLVED: &str = "lesson.solved";

thread_local! {
    /// It may be a teacher's, from a link. That is not stored, or other links would lose their meaning.
    static LAST_SHOWN: Cell<Option<Exercise>> = const { Cell::new(None) };
}

/// For an address that has none.
pub fn exercise() -> Exercise {
    let edited = || Query::parse(&storage::get(EDITS)?).state("", &Exercise::default()).ok();
    LAST_SHOWN.get().or_else(edited).unwrap_or_default()
}

pub fn note_shown(exercise: Exercise) {
    LAST_SHOWN.set(Some(exercise));
}

pub fn note_edited(exercise: Exercise) {
    storage::set(EDITS, &Query::default().with_state("", &exercise, &Exercise::default()).to_string());
}

/// The topics whose question was answered rightly.
pub fn solved() -> Vec<String> {
    storage::get(SOLVED).unwrap_or_default().lines().map(str::to_owned).collect()
}

pub fn note_solved(topics: &[String]) {
    storage::set(SOLVED, &topics.join("\n"));
}
