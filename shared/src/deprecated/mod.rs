//! What the front door replaced. Each item is a thin call of its successor, and only `paths` imports it.

#![allow(deprecated)]

pub mod formats;
pub mod insight;
pub mod predict;
pub mod refine;
pub mod run;
