//! Spreadsheets. Their cells are streamed, so that two distant ones cost no more than two near ones.

mod biff;
mod ods;
mod sheet;
mod xls;
mod xlsx;

pub(in crate::formats) use ods::ods;
pub(in crate::formats) use sheet::Sheet;
pub(in crate::formats) use xls::xls;
pub(in crate::formats) use xlsx::xlsx;
