//! The pieces of a scene, as HTML. Text from the story is escaped here.

mod figures;
mod grid;
mod hardware;
mod tiles;

pub use figures::{chart, key, network, picture, row, sign};
pub use grid::{Axis, Cell, Grid, multiplication};
pub use hardware::{VARIABLES, qubo_graph, signed, unit_cell};
pub use tiles::{Tile, bit, digits, tiles};
