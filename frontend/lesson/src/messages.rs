//! What the page asks for, and what it gets.

use serde::{Deserialize, Serialize};
use shared::lesson::Exercise;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    /// Its file's name, without `.md`. That also picks its scene.
    pub topic: String,
    /// From 0. One that is too high means the last.
    pub frame: usize,
    pub exercise: Exercise,
    pub files: Files,
}

/// Markdown.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Files {
    pub story: String,
    pub glossary: String,
    pub topic: String,
}

/// One frame of a topic. Elements of the HTML speak to the page through attributes:
///
/// - `data-tip` has a text to show when the element is pointed at;
/// - `data-lights` has keys, and lights up the elements that have one of them in `data-is`;
/// - `data-edit` is on a button that changes the exercise: `tensor BIT`, `factor BIT`, `column N` or `seed`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Page {
    /// Plain text.
    pub title: String,
    pub prose: String,
    /// The picture and its caption.
    pub scene: String,
    pub frames: usize,
    pub question: Option<Question>,
    /// The student's tensor as CSV, with the story's names.
    pub diary: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Question {
    pub text: String,
    pub hint: String,
    pub reason: String,
    pub answer: f64,
}

impl Question {
    /// Whether a reply is right; `None` if it is no number. An answer that is not whole may be rounded.
    pub fn accepts(&self, reply: &str) -> Option<bool> {
        let reply = reply.trim().trim_end_matches('%').trim_end().replace('−', "-").replace(',', ".");
        let reply = shared::text::number(&reply)?;
        Some((reply - self.answer).abs() <= if self.answer.fract() == 0.0 { 0.0 } else { 0.5 })
    }
}
