//! Where a student is in the lesson, which is also what its address holds.

use leptos::ev;
use leptos::prelude::*;
use lesson::topic_of_step;
use serde::{Deserialize, Serialize};
use shared::lesson::Exercise;
use shared::link::Query;

use super::notebook;
use crate::route::{self, Route};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Place {
    /// Empty for the first.
    pub topic: String,
    /// The first release's links number their topic.
    step: Option<usize>,
    /// Counted from 1, as the page shows it.
    pub frame: usize,
    #[serde(flatten)]
    pub exercise: Exercise,
    /// For a teacher: no controls, and large type.
    pub bare: bool,
    pub large: bool,
}

impl Default for Place {
    fn default() -> Self {
        Self {
            topic: String::new(),
            step: None,
            frame: 1,
            exercise: Exercise::default(),
            bare: false,
            large: false,
        }
    }
}

impl Place {
    /// With a word on what could not be used.
    pub fn from_address() -> (Self, Option<String>) {
        let read = |query: &Query| query.state("", &Self::default());
        let (query, fault) = route::query(&|query| read(query).is_ok());
        let mut place = read(&query).unwrap_or_default();
        if let Some(step) = place.step.take().filter(|_| place.topic.is_empty()) {
            place.topic = topic_of_step(step).into();
        }
        if place.exercise == Exercise::default() {
            place.exercise = notebook::exercise();
        }
        (place, fault)
    }

    /// Acts on the `data-edit` of a button in a scene, or on `undo`.
    pub fn edit(&mut self, action: &str) {
        let exercise = &mut self.exercise;
        match action.split_once(' ').and_then(|(kind, index)| Some((kind, index.parse::<usize>().ok()?))) {
            Some(("tensor", cell)) => exercise.tensor ^= 1 << cell,
            Some(("factor", bit)) => exercise.factor ^= 1 << bit,
            Some(("column", column)) => exercise.column = column,
            _ if action == "undo" => *exercise = Exercise::default(),
            _ => exercise.seed = exercise.seed.wrapping_add(1),
        }
        notebook::note_edited(*exercise);
    }
}

/// Gives each topic an entry in the history. Going back to one keeps the student's later edits.
pub fn keep_in_history(place: RwSignal<Place>) {
    let written = StoredValue::new(place.get_untracked().topic);
    Effect::new(move || {
        let place = place.get();
        notebook::note_shown(place.exercise);
        let is_new = std::mem::replace(&mut *written.write_value(), place.topic.clone()) != place.topic;
        route::write(&Query::default().with_state("", &place, &Place::default()), None, is_new);
    });
    let listener = window_event_listener(ev::popstate, move |_| {
        if let (Route::Learn, (Place { topic, frame, .. }, _)) = (Route::current(), Place::from_address()) {
            written.set_value(topic.clone());
            place.update(|place| (place.topic, place.frame) = (topic, frame));
        }
    });
    on_cleanup(move || listener.remove());
}
