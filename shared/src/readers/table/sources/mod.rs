//! Bytes to rows of text. Nothing here knows what a column is for.

mod arff;
mod cxt;
mod delimited;
mod field_ends;
mod field_memory;
pub(in crate::readers) mod json;
mod lists;
pub(in crate::readers) mod packages;
mod parquet;
mod separator;
pub(in crate::readers) mod workbook;

pub(in crate::readers) use self::parquet::{is_parquet, parquet, parquet_parts};
use super::cells::Table;
use crate::data::limits::MAX_TEXT_BYTES;
use crate::readers::{Remark, refuse};

/// The table in a text, and the name of its format unless it is plain.
pub(in crate::readers) fn text(text: &str, extension: &str) -> Result<(&'static str, Table), Remark> {
    if text.len() as u64 > MAX_TEXT_BYTES {
        refuse!("the table is above the limit of 1 GB; save the tensor as .npy or .tns");
    }
    Ok(match () {
        () if let Some(json) = json::within(text, extension) => ("JSON", json::table(json)?),
        () if arff::is_arff(text) => ("ARFF", arff::table(text)?),
        () if cxt::is_cxt(text, extension) => ("Burmeister", cxt::table(text)?),
        () if lists::is_gmt(text, extension) => ("GMT", lists::gmt(text)?),
        () if lists::is_spmf(text) => ("SPMF", lists::spmf(text)?),
        () => {
            let mut table = delimited::table(text);
            table.known.basket_file = matches!(extension, "dat" | "fimi");
            ("", table)
        }
    })
}
