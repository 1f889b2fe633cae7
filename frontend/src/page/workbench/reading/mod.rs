//! Correcting how a file is read.

mod corrections;
mod editor;
mod options;
mod remarks;
mod values;

pub use corrections::Corrections;
pub use editor::TableEditor;
pub use options::ReadingOptions;
pub use remarks::remarks;
