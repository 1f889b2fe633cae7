//! What a run gives: the result document, its patterns, and how data is matched with it.

mod annotate;
mod annotations;
mod caveats;
pub mod document;
mod groups;
mod holdout;
pub mod matching;
mod outline;
mod placement;
mod profiles;
mod progress;
mod report;
mod revision;
pub(crate) mod start;
pub(crate) mod succession;
pub mod tiling;
mod verdict;

pub use annotations::{Annotations, PatternRecord};
pub use document::{Document, Ending, FORMAT, Input, RankTrial, TracePoint};
pub use groups::{Admission, ByTotals, Group, Groups};
pub use holdout::Holdout;
pub(crate) use profiles::{HANDFUL, Profile};
pub use progress::Progress;
pub use report::{Candidate, Comparison, LATEST_FORMAT, Report};
pub use revision::Revision;
pub use start::Start;
pub use verdict::Verdict;
