//! Pieces that more than one page uses.

mod citation;
mod command;
mod copy;
mod dialog;
mod dwave;
mod exports;
mod facts;
mod fields;
mod figure;
mod heatmap;
mod job;
mod link;
mod notice;
mod reveal;
mod slices;
mod table;
mod tips;

pub use citation::citation;
pub use command::CommandLine;
pub use copy::CopyButton;
pub use dialog::Dialog;
pub use dwave::DwaveFields;
pub use exports::Exports;
pub use facts::Facts;
pub use fields::{Binding, Check, Choice, Field, is_form_valid, options};
pub use figure::{ChartFigure, PlotFigure, attribute};
pub use heatmap::{Heatmap, Picture, Tint};
pub use job::{JobPanel, ServerJob};
pub use link::link_list;
pub use notice::{Notice, Notices, sentence};
pub use reveal::reveal;
pub use slices::Slices;
pub use table::table;
pub use tips::Tip;
