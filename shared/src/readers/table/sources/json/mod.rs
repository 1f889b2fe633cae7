//! JSON: records in an array or one on each line, or one object that holds a table.

mod keyed;
mod records;
pub(in crate::readers) mod walk;

use records::Records;
use serde_json::value::RawValue;
use walk::{each_item, invalid};

use crate::readers::table::cells::Table;
use crate::readers::{Remark, refuse};

/// The JSON in a text, without a Markdown fence around it or comments above it.
pub(super) fn within<'a>(text: &'a str, extension: &str) -> Option<&'a str> {
    let mut text = text.trim();
    while ["```", "//", "#"].iter().any(|mark| text.starts_with(mark)) {
        text = text.split_once('\n')?.1.trim_start();
    }
    let text = text.trim_end_matches('`').trim_end();
    let inside = text.strip_prefix(['{', '['])?;
    // A header may begin with a bracket too.
    let is_json = matches!(extension, "json" | "jsonl" | "ndjson")
        || inside.trim_start().starts_with(['"', '{', '[', ']', '}'])
        || text.ends_with(['}', ']']) && !inside.starts_with(char::is_alphabetic);
    is_json.then_some(text)
}

pub(super) fn table(text: &str) -> Result<Table, Remark> {
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>().peekable();
    let mut records = Records::default();
    let Some(first) = values.next().transpose().map_err(invalid)? else { refuse!("the file is empty") };
    if values.peek().is_some() {
        records.push(first)?;
        values.try_for_each(|record| records.push(record.map_err(invalid)?))?;
    } else if first.get().starts_with('[') {
        each_item(first, |record| records.push(record))?;
    } else {
        keyed::read(first, &mut records, 0)?;
    }
    Ok(records.finish())
}
