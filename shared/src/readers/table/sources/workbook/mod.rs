//! Spreadsheets. Their cells are streamed, so that two distant ones cost no more than two near ones.

mod biff;
mod ods;
mod sheet;
mod xls;
mod xlsx;

pub(in crate::readers) use ods::ods;
pub(in crate::readers) use sheet::Sheet;
pub(in crate::readers) use xls::xls;
pub(in crate::readers) use xlsx::xlsx;
