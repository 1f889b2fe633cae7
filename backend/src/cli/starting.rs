//! The options for a start and for limits.

use std::path::PathBuf;

use shared::Start;
use shared::formats::Recipe;
use shared::run::Keep;

use super::failure::Failure;
use super::files::{at_fault, read_bytes};

/// A limit that may be lifted.
type Limit = Option<usize>;

// The estimator takes all but the start by name.
#[derive(clap::Args)]
#[command(next_help_heading = "A start, and limits (for matrix and cp)")]
pub(super) struct Starting {
    /// Begins from a result, or from a CSV with the columns pattern, mode and label. Settings that are not given are the result's
    #[arg(long, value_name = "RESULT.json|PATTERNS.csv")]
    pub start: Option<PathBuf>,
    /// These patterns change only their rows [default: those that the result has kept]
    #[arg(long, value_name = "N,N,…|all|none", requires = "start")]
    keep: Option<Keep>,
    /// The patterns that a row may join
    #[arg(long, value_name = "N|none", value_parser = limit)]
    most_per_row: Option<Limit>,
    /// The rows that a pattern must have
    #[arg(long, value_name = "N|none", value_parser = limit)]
    least_rows: Option<Limit>,
    /// Two columns that no pattern may hold together, by label. May be repeated
    #[arg(long, value_name = "A,B|none", allow_hyphen_values = true)]
    apart: Vec<String>,
}

fn limit(text: &str) -> Result<Limit, &'static str> {
    (text != "none").then(|| text.parse()).transpose().map_err(|_| "a limit is a whole number, or none")
}

impl Starting {
    /// With the bytes of its file.
    pub fn read(&self) -> Result<Option<(Start, Vec<u8>)>, Failure> {
        let Some(path) = &self.start else { return Ok(None) };
        let bytes = read_bytes(path, &Recipe::default())?;
        Ok(Some((Start::read(&bytes).map_err(|fault| at_fault(path, fault))?, bytes)))
    }
}
