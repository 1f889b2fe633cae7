//! The samples, the lesson's worked example, and the paper's experiments.

pub mod experiment;
pub mod lesson;
pub mod samples;
