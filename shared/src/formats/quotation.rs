//! Text from elsewhere, cut to fit a message of one line.

use crate::text::shortened;

/// A user's text, shortened and quoted for a one-line message.
pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 40))
}

/// A library's message, on one line.
pub(super) fn cause(error: impl std::fmt::Display) -> String {
    shortened(&error.to_string(), 200)
}
