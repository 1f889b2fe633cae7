//! Reading a start, and the file that is to go on from it.

use std::sync::Arc;

use crate::data::recipe::Recipe;
use crate::data::{Data, Error};
use crate::readers::{self, Notes, Remark};
use crate::result::document::without_mark;
use crate::result::matching::Rows;
use crate::result::start::{Line, Source};
use crate::result::{Report, Start};

impl Start {
    /// A result document, or a CSV with the columns `pattern`, `mode` and `label`. Without a mode, a label is a column's.
    pub fn read(bytes: &[u8]) -> Result<Self, Error> {
        if without_mark(bytes).trim_ascii_start().starts_with(b"{") {
            return Report::parse(bytes).map(Self::from).map_err(Error::Document);
        }
        let members = readers::patterns::read(bytes).map_err(Error::Data)?;
        let lines = members.into_iter().map(|[pattern, mode, label]| Line { pattern, mode, label });
        Ok(Self(Arc::new(Source::Written(lines.collect()))))
    }
}

impl Report {
    /// As [`open_data`](Self::open_data), for a later file, whose rows may all be new.
    pub fn open_later(
        &self,
        bytes: &[u8],
        name: &str,
        recipe: Option<&Recipe>,
    ) -> Result<(Data<'static>, Notes), Remark> {
        self.open_data(bytes, name, recipe)
            .or_else(|_| self.reread(bytes, name, recipe, Rows::New, false)?.opened())
    }
}
