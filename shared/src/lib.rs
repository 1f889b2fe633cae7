//! Boolweave's engine: it finds the patterns in a Boolean tensor, as a small Boolean tensor network.
//!
//! | the front door | |
//! | --- | --- |
//! | [`Estimator`] | The settings, and [`fit`](Estimator::fit) |
//! | [`Fitted`] | A result: its errors, factors and patterns, scores of cells, and the patterns of new rows |
//! | [`Pattern`] | What goes together: some indices of each mode |
//! | [`Start`], [`Edit`] | An earlier result or written patterns to begin from, and a change by hand |
//! | [`Control`] | Progress, cancelling, the clock, threads, and a chip or a solver of your own |
//! | [`Error`] | Whatever can go wrong, by kind |
//!
//! # From an array to factors
//!
//! ```
//! use ndarray::array;
//! use shared::Estimator;
//!
//! let cells = array![[1, 1, 0, 0], [1, 1, 0, 0], [1, 1, 1, 1], [0, 0, 1, 1]].mapv(|cell| cell == 1);
//! let fitted = Estimator::new().rank(2).seed(7).fit(&cells)?;
//!
//! assert_eq!(fitted.errors(), 0);
//! assert_eq!(fitted.patterns()[0].members(1), [0, 1]);
//! assert_eq!(fitted.factors()?[0].column(0), array![true, true, true, false]);
//! assert_eq!(fitted.transform(&array![[false, false, true, true]])?, array![[false, true]]);
//! # Ok::<(), shared::Error>(())
//! ```
//!
//! # From a file to labelled patterns
//!
//! ```
//! use shared::formats::{Recipe, open};
//! use shared::{Estimator, Fitted};
//!
//! let csv = "name,tea,milk,beer\nAna,1,1,0\nBo,1,1,0\nCy,0,0,1\n";
//! let (data, _notes) = open(csv.as_bytes(), "drinks.csv", &Recipe::default());
//! let json = Estimator::new().rank(2).fit(&data?)?.to_json();
//!
//! let fitted = Fitted::from_json(json)?;
//! assert_eq!(fitted.patterns()[0].labels(1), ["tea", "milk"]);
//! # Ok::<(), shared::Error>(())
//! ```
//!
//! # A tensor train, with progress
//!
//! ```
//! use ndarray::Array3;
//! use shared::network::Kind;
//! use shared::{Control, Estimator};
//!
//! let cells = Array3::from_shape_fn((6, 5, 4), |(i, j, k)| i < 3 && j < 2 || j > 2 && k > 1);
//! let control = Control::new().threads(2).on_progress(|progress, _| println!("{}", progress.stage));
//! let fitted = Estimator::new().network(Kind::Tt).rank(2).fit_with(&cells, control)?;
//!
//! assert_eq!(fitted.nodes()[1].shape(), [2, 5, 2]);
//! assert_eq!(fitted.reconstruct()?, cells.into_dyn());
//! # Ok::<(), shared::Error>(())
//! ```
//!
//! The crate has no I/O, and builds for `wasm32`. Of the modules below, [`formats`] reads files,
//! [`run`] has the types of the settings and of the result document, and [`solve`] has the solvers.

pub mod api;
mod columns;
mod data;
mod deprecated;
mod estimator;
mod explain;
mod forecast;
mod paths;
mod readers;
mod result;
mod search;
mod select;
mod settings;
mod teaching;

pub use data::Error;
pub use estimator::{AsData, Control, Edit, Estimator, Fitted, Pattern, SamplerCall};
pub use paths::*;
pub use result::Start;
