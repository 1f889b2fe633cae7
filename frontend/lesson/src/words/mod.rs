//! From a teacher's Markdown to HTML. A slip in a file shows where it stands, and the rest still works.

mod formula;
mod glossary;
mod sections;
mod story;
mod typesetter;

pub use glossary::Glossary;
pub use sections::Sections;
pub use story::Story;
pub use typesetter::Typesetter;
