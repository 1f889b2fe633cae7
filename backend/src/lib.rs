//! The `boolweave` binary: its command line, its server, and their D-Wave client.

mod child;
pub mod cli;
pub mod dwave;
mod jobs;
mod raster;
mod secret;
mod server;
mod storage;
mod trust;
