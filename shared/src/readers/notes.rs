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

/// [`Notes`] as a terminal shows them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    pub format: String,
    pub notices: Vec<String>,
    /// The arrays or sheets that `variable` can choose.
    pub variables: Vec<String>,
    /// The names that `columns` and `bins` can use.
    pub columns: Vec<String>,
}

impl From<Notes> for Findings {
    fn from(Notes { format, notices, variables, excerpt }: Notes) -> Self {
        let columns = excerpt.into_iter().flat_map(|excerpt| excerpt.columns).map(|column| column.name);
        Self {
            format,
            notices: notices.iter().map(Remark::to_string).collect(),
            variables,
            columns: columns.collect(),
        }
    }
}
