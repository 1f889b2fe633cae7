//! Other people's words, cut to fit one line.

use crate::data::text::{quoted, shortened};

/// A library's message.
pub(super) fn cause(error: impl std::fmt::Display) -> String {
    shortened(&error.to_string(), 200)
}

/// `a, b and c`, or with more than `most` of them `a, b and 7 more`.
pub(super) fn listed(names: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(most).collect();
    match (shown.split_last(), names.count()) {
        (Some((last, others @ [_, ..])), 0) => format!("{} and {last}", others.join(", ")),
        (_, 0) => shown.concat(),
        (_, more) => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A file's words, each in quotation marks.
pub(super) fn words<'t>(texts: impl IntoIterator<Item = &'t str>) -> String {
    listed(texts.into_iter().map(quoted), 20)
}
