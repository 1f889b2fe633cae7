//! The lesson. Its words are the Markdown files in `static/lesson`, and the engine works out every
//! number in them for the student's own tensor.
//!
//! The page reads the [`Outline`] and fetches the files. A [`Tutor`], in the worker, turns them into
//! HTML. Nothing here knows the browser, so the tests run natively.

mod drawing;
mod messages;
mod outline;
mod scenes;
mod tutor;
mod words;
mod working;

pub use messages::{Files, Page, Question, Request};
pub use outline::{Entry, Outline, topic_of_step};
pub use tutor::Tutor;
pub use working::QuantumAnneal;
