//! The searches, the route that picks one, and the driver that runs it.

pub mod blocks;
pub mod driver;
pub mod exact;
pub mod matrix;
pub mod packed;
pub mod paper;
pub mod population;
pub mod rectangles;
mod route;
pub mod trees;

#[cfg(test)]
mod tests;
