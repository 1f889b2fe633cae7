//! Boolweave's engine: it turns a Boolean tensor into a small Boolean tensor network.
//!
//! ```
//! use ndarray::ArrayD;
//! use shared::network::Kind;
//! use shared::run::{Host, Settings, Unobserved, decompose};
//!
//! // Ones wherever the first two indices are low, or the last two are high.
//! let array = ArrayD::from_shape_fn(vec![6, 5, 4], |at| at[0] < 3 && at[1] < 2 || at[1] > 2 && at[2] > 1);
//!
//! let result = decompose(&(&array).into(), &Settings::new(Kind::Tt, 2), Host::new(&Unobserved))?;
//!
//! assert_eq!(result.errors, 0);
//! assert_eq!(result.network.nodes.len(), 3);
//! assert_eq!(ArrayD::from(&result.network.contract()), array);
//! # Ok::<(), shared::run::InvalidSettings>(())
//! ```
//!
//! The crate has no I/O, async or clock of its own, and builds for `wasm32`. Start at
//! [`formats::open`] and [`run::analyse`], which take sparse data too and can choose every setting.

pub mod api;
mod columns;
mod data;
mod deprecated;
mod estimator;
mod explain;
mod paths;
pub mod predict;
mod readers;
mod result;
mod search;
mod select;
mod settings;
mod teaching;

pub use paths::*;
