//! Bytes to a dataset, and a result to bytes. `docs/input-formats.md` has the rules.

mod arrays;
mod coordinates;
mod dataset;
mod dense;
mod encoding;
pub mod export;
mod inflate;
mod options;
mod pbm;
mod reader;
mod recipe;
mod remark;
mod roles;
mod sparse;
pub(crate) mod table;
mod values;

pub use dataset::{Data, Dataset, Mode};
pub(crate) use dataset::{prefix, question};
pub use options::{Bin, DateOrder, Header, Layout, ReadOptions, parse_shape};
use reader::Reader;
pub use recipe::{Recipe, Structure};
pub use remark::{Offer, Remark};
pub use roles::{Assignment, Grouping, Role, Width};
use serde::{Deserialize, Serialize};
pub use table::{Excerpt, ExcerptColumn};

/// Why a file was refused: one line, with the place and what to do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Self(message)
    }
}

/// Returns a [`Remark`] with a formatted message, as an error.
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::formats::Remark::new(format!($($message)*))) };
}
use refuse;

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

/// Reads a user's file. `name` is only a hint: content decides the format. A file that lists its
/// cells stays a list.
pub fn open(bytes: &[u8], name: &str, recipe: &Recipe) -> (Result<Data<'static>, Remark>, Notes) {
    let mut reader = Reader::new(recipe);
    let data = reader.read(bytes, &name.to_lowercase());
    (data.map(|data| Data { name: name.to_owned(), ..data }), reader.notes)
}

/// As [`open`], with a bit for every cell.
pub fn open_packed(bytes: &[u8], name: &str, recipe: &Recipe) -> (Result<Dataset, Remark>, Notes) {
    let (data, notes) = open(bytes, name, recipe);
    let too_large = |limit| match notes.excerpt {
        Some(_) => {
            Remark::new(format!("{limit}. Or leave a column out, or group one")).see("--columns and --bin")
        }
        None => Remark::new(format!("{limit}")),
    };
    (data.and_then(|data| data.into_dataset().map_err(too_large)), notes)
}

/// As [`open_packed`], with its messages as lines of text.
pub fn read(bytes: &[u8], name: &str, options: &ReadOptions) -> (Result<Dataset, Refusal>, Findings) {
    let (dataset, notes) = open_packed(bytes, name, &options.clone().into());
    (dataset.map_err(|remark| Refusal(remark.to_string())), notes.into())
}

/// A user's text, shortened and quoted for a one-line message.
fn quoted(text: &str) -> String {
    format!("\"{}\"", crate::text::shortened(text, 40))
}
