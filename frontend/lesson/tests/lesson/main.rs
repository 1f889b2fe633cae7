//! The lesson, with the words that it is shipped with.

mod quantum;
mod questions;
mod words;

use std::path::Path;

use lesson::{Files, Outline, Page, Request, Tutor};
use shared::lesson::Exercise;
use shared::random::Random;

fn file(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../static/lesson");
    std::fs::read_to_string(folder.join(name).with_extension("md")).unwrap()
}

fn topics() -> Vec<String> {
    Outline::parse(&file("outline")).unwrap().0.into_iter().map(|entry| entry.topic).collect()
}

fn request(topic: &str, exercise: Exercise) -> Request {
    let files = Files { story: file("story"), glossary: file("glossary"), topic: file(topic) };
    Request { topic: topic.into(), frame: 0, exercise, files }
}

fn frames(tutor: &mut Tutor, topic: &str, exercise: Exercise) -> Vec<Page> {
    let first = request(topic, exercise);
    let count = tutor.page(&first).unwrap().frames;
    (0..count).map(|frame| tutor.page(&Request { frame, ..first.clone() }).unwrap()).collect()
}

/// The default, the extremes, and some at random.
fn exercises(random_ones: usize) -> Vec<Exercise> {
    let mut random = Random::new(17);
    let mut exercises = vec![
        Exercise::default(),
        Exercise { tensor: 0, factor: 0, ..Exercise::default() },
        Exercise { tensor: u64::MAX, factor: u16::MAX, column: 99, seed: u64::MAX },
    ];
    exercises.extend((0..random_ones).map(|_| Exercise {
        tensor: random.word(),
        factor: random.word() as u16,
        column: random.below(16),
        seed: random.word(),
    }));
    exercises
}

/// All of a page's HTML, in the order of reading.
fn html(page: &Page) -> String {
    let question = page.question.iter().map(|own| format!("{}{}{}", own.text, own.hint, own.reason));
    format!("{}{}{}", page.prose, page.scene, String::from_iter(question))
}

/// The values that an attribute has.
fn attribute<'a>(html: &'a str, name: &str) -> Vec<&'a str> {
    let opening = format!(" {name}=\"");
    html.match_indices(&opening)
        .map(|(at, _)| html[at + opening.len()..].split('"').next().unwrap())
        .collect()
}
