//! Tests through the front door: the binary's command line and its HTTP API.
//! They talk only to servers that they start on loopback.

mod clients;
mod command_line;
mod corpus;
mod crashes;
mod deployment;
mod dwave;
mod findings;
mod harness;
mod idling;
mod jobs;
mod lanes;
mod limits;
mod live;
mod matching;
mod numpy;
mod ocean;
mod operator;
mod outages;
mod outputs;
mod postgres;
mod shares;
mod sparse;
mod starts;
mod tables;
mod takeaways;
mod tokens;
mod upgrades;
