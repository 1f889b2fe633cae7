//! Pieces that more than one page uses.

mod command;
mod dialog;
mod dwave;
mod facts;
mod fields;
mod figure;
mod heatmap;
mod job;
mod notice;
mod slices;
mod table;

pub use command::CommandLine;
pub use dialog::Dialog;
pub use dwave::DwaveFields;
pub use facts::Facts;
pub use fields::{Binding, Check, Choice, CopyButton, Field, options};
pub use figure::{ChartFigure, Exports, attribute};
pub use heatmap::{Heatmap, Picture, Tint};
pub use job::{JobPanel, ServerJob};
pub use notice::{Notice, Notices, sentence};
pub use slices::Slices;
pub use table::table;
