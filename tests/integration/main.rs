//! Tests through the front door: the binary's command line and its HTTP API.
//! They talk only to servers that they start on loopback.

mod command_line;
mod corpus;
mod crashes;
mod dwave;
mod findings;
mod harness;
mod jobs;
mod limits;
mod numpy;
mod shares;
mod sparse;
mod tables;
mod tokens;
