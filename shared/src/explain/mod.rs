//! What reads a result: its words, its figures, and its files for other tools.

pub mod citation;
pub mod export;
#[cfg(feature = "figures")]
pub mod figures;
pub mod insight;
pub mod link;
pub mod review;
pub mod story;
