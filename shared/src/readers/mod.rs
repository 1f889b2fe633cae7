//! A user's file to data. `docs/input-formats.md` has the rules.

mod arrays;
mod codes;
mod coordinates;
mod dense;
mod detect;
mod encoding;
mod inflate;
mod lookup;
mod notes;
mod oversize;
mod pbm;
mod pipeline;
mod quotation;
mod reader;
mod remark;
mod sparse;
pub(crate) mod table;
mod values;
mod variables;

pub use notes::{Findings, Notes};
pub use oversize::{START_BYTES, check_start, why_no_room};
use quotation::cause;
use reader::Reader;
use remark::refuse;
pub use remark::{Offer, Remark};
pub use table::{Excerpt, ExcerptColumn};

use crate::data::recipe::{ReadOptions, Recipe};
use crate::data::{Data, Dataset};

/// Why a file was refused: one line, with the place and what to do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Self(message)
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
