//! A piece of work: data, how it is read, settings, a result, and what was written about that.
//!
//! Its stored [`Record`] is the truth. Each step in the browser's history and each past run only names
//! one, and every view reads and changes it. The bytes of files and results lie on the `shelf`.

mod contents;
mod fields;
pub mod links;
mod record;
mod shelf;
pub mod upgrade;

pub use contents::{MAX_RUNS, tidy};
pub use fields::{Link, Outcome, StartFile, Work};
pub use record::{Record, fresh_number, is_unsaved, watch_other_tabs};
pub use shelf::{copy_of, keep_file};
