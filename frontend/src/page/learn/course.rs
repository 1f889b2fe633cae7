//! The lesson's state, and moving through it.

use std::rc::Rc;
use std::sync::Arc;

use frontend::{Reply, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use lesson::{Entry, Page, Request};

use super::book::Book;
use super::notebook;
use super::place::{self, Place};
use crate::browser::engine::{Answer, Engine};
use crate::widgets::Notice;

/// Stands for a topic's last frame, until the worker has said which that is.
const LAST_FRAME: usize = 999;

#[derive(Clone, Copy)]
pub struct Course {
    pub place: RwSignal<Place>,
    pub notice: RwSignal<Option<Notice>>,
    /// The topic's position in the outline.
    pub position: Memo<usize>,
    /// What the worker drew last, and for which topic.
    pub drawn: RwSignal<Option<(String, Page)>>,
    /// The topics whose question was answered rightly.
    pub solved: RwSignal<Vec<String>>,
    book: RwSignal<Option<Arc<Book>>>,
}

impl Course {
    pub fn open() -> Self {
        let (restored, fault) = Place::from_address();
        let (notice, solved) = (RwSignal::new(fault.map(Notice::Fault)), RwSignal::new(notebook::solved()));
        Effect::new(move || notebook::note_solved(&solved.read()));
        let (place, book) = (RwSignal::new(restored), RwSignal::new(None::<Arc<Book>>));
        let position = Memo::new(move |_| {
            book.get().and_then(|book| book.outline.position(&place.get().topic)).unwrap_or(0)
        });
        let course = Self { place, notice, position, drawn: RwSignal::new(None), solved, book };
        place::keep_in_history(place);
        spawn_local(async move { course.take(Book::fetch().await) });
        let receive = Rc::new(move |task, answer: Answer| match (task, answer) {
            (Task::Lesson(request), Ok((Reply::Lesson(page), _))) => course.show(request.topic, *page),
            (_, Err(stop)) => drop(notice.try_set(Some(Notice::Fault(stop.reason())))),
            _ => {}
        });
        Engine::inspector().keep_up(Box::new(move || course.task()), None, None, receive);
        course
    }

    fn take(self, book: Result<Book, String>) {
        let Some(Place { topic, .. }) = self.place.try_get_untracked() else { return };
        match book {
            Ok(book) => {
                if !topic.is_empty() && book.outline.position(&topic).is_none() {
                    let note = format!("This lesson has no topic “{topic}”, so here is its first");
                    self.notice.set(Some(Notice::Note(note)));
                }
                self.book.set(Some(Arc::new(book)));
            }
            Err(reason) => self.notice.set(Some(Notice::Fault(reason))),
        }
    }

    fn task(self) -> Option<Task> {
        let (Place { frame, exercise, .. }, files) =
            (self.place.get(), self.book.get()?.files(self.position.get()));
        let request = Request { topic: self.topic()?, frame: frame.saturating_sub(1), exercise, files };
        Some(Task::Lesson(Box::new(request)))
    }

    fn show(self, topic: String, page: Page) {
        if self.drawn.try_set(Some((topic, page))).is_none() {
            let Place { frame, .. } = self.place.get_untracked();
            let nearest = untrack(|| self.frames()).map_or(frame, |frames| frame.clamp(1, frames));
            if nearest != frame {
                self.place.update(|place| place.frame = nearest);
            }
        }
    }

    pub fn edit(self, action: &str) {
        self.place.update(|place| place.edit(action));
    }

    pub fn entries(self) -> Vec<Entry> {
        self.book.get().map(|book| book.outline.0.clone()).unwrap_or_default()
    }

    pub fn topic(self) -> Option<String> {
        Some(self.book.get()?.outline.0.get(self.position.get())?.topic.clone())
    }

    pub fn is_last_topic(self) -> bool {
        self.position.get() + 1 == self.entries().len()
    }

    /// A part of what was drawn last.
    pub fn part<T: Default>(self, part: impl Fn(&Page) -> T) -> T {
        self.drawn.with(|drawn| drawn.as_ref().map(|(_, page)| part(page)).unwrap_or_default())
    }

    /// `None` until the current topic has been drawn.
    pub fn frames(self) -> Option<usize> {
        let current = self.topic()?;
        self.drawn
            .with(|drawn| drawn.as_ref().filter(|(topic, _)| *topic == current).map(|(_, page)| page.frames))
    }

    pub fn is_last_frame(self) -> bool {
        self.frames().is_some_and(|frames| self.place.get().frame >= frames)
    }

    /// Does nothing beyond the outline's ends.
    pub fn go(self, position: usize, frame: usize) {
        if let Some(Entry { topic, .. }) = self.entries().into_iter().nth(position) {
            let is_same = position == self.position.get();
            self.place.update(|place| {
                place.frame = frame;
                if !is_same {
                    place.topic = topic;
                }
            });
        }
    }

    pub fn forward(self) {
        match self.is_last_frame() {
            true => self.go(self.position.get() + 1, 1),
            false => self.go(self.position.get(), self.place.get().frame.saturating_add(1)),
        }
    }

    pub fn back(self) {
        match self.place.get().frame {
            ..=1 => self.go(self.position.get().wrapping_sub(1), LAST_FRAME),
            frame => self.go(self.position.get(), frame - 1),
        }
    }
}
