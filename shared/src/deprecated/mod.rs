//! What the front door replaced. Each item is a thin call of its successor, and only `paths` imports it.

#![allow(deprecated)]

pub mod refine;
