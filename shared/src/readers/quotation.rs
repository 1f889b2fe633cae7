//! A library's message, cut to fit one line.

use crate::data::text::shortened;

pub(super) fn cause(error: impl std::fmt::Display) -> String {
    shortened(&error.to_string(), 200)
}
