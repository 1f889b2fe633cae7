//! A user's file to data. `docs/input-formats.md` is the guide.
//!
//! Each limit is checked before anything of that size is allocated, and from the header alone where that shows it.

mod archive;
mod arrays;
mod codes;
mod coordinates;
mod dense;
mod detect;
mod encoding;
mod folder;
mod inflate;
mod lookup;
mod notes;
mod omics;
mod oversize;
pub(crate) mod patterns;
mod pbm;
mod pipeline;
mod quotation;
mod reader;
mod remark;
mod sparse;
pub(crate) mod table;
mod trials;
mod values;
mod variables;

pub use arrays::ArrayReader;
pub use folder::{MAX_FILES, folder_entry};
pub use notes::Notes;
pub use oversize::{START_BYTES, check_start, why_no_room};
use quotation::cause;
use reader::Reader;
use remark::refuse;
pub use remark::{Offer, Remark};
pub use table::{Excerpt, ExcerptColumn, UserTable};

use crate::data::recipe::Recipe;
use crate::data::{Data, Dataset};

/// Reads a user's file. `name` is only a hint: content decides the format. A file that lists its
/// cells stays a list.
pub fn open(bytes: &[u8], name: &str, recipe: &Recipe) -> (Result<Data<'static>, Remark>, Notes) {
    let (data, notes, _) = open_with(bytes, name, recipe, false);
    (data, notes)
}

/// As [`open`], with the file's table if it has one and that is to be kept.
pub(crate) fn open_with(
    bytes: &[u8],
    name: &str,
    recipe: &Recipe,
    keeps_table: bool,
) -> (Result<Data<'static>, Remark>, Notes, Option<UserTable>) {
    let mut reader = Reader { keeps_table, ..Reader::new(recipe) };
    let mut data = reader.read(bytes, &name.to_lowercase());
    reader.try_offers(data.as_mut().err(), bytes, &name.to_lowercase());
    (data.map(|data| Data { name: name.to_owned(), ..data }), reader.notes, reader.table)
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
