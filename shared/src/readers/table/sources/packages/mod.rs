//! The files of statistics packages, whose numbers stand for labelled answers.

mod cases;
mod spss;
mod stata;

pub(in crate::readers) use spss::{is_spss, spss};
pub(in crate::readers) use stata::{is_stata, stata};
