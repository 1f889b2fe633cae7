//! What a reader tells of a file, besides its data.

use serde::{Deserialize, Serialize};

use super::{Excerpt, Remark};

/// What a reader found and decided, whether or not it then refused the file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Notes {
    pub format: String,
    pub notices: Vec<Remark>,
    /// The arrays, sheets or zipped files that `variable` can choose.
    pub variables: Vec<String>,
    /// If the file holds a table.
    pub excerpt: Option<Excerpt>,
}
