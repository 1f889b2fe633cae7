use std::path::PathBuf;

use super::failure::Failure;
use super::files::read_result;
use super::output::Output;
use super::terminal::say;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  boolweave compare q1.json q2.json --out changes.csv")]
pub(super) struct Compare {
    #[arg(value_name = "OLD.json")]
    old: PathBuf,
    #[arg(value_name = "NEW.json")]
    new: PathBuf,
    /// A row for each member that joined or left a pattern, and for each member of a pattern that is new or gone
    #[arg(long, value_name = "CHANGES.csv")]
    out: PathBuf,
}

impl Compare {
    pub fn run(self) -> Result<(), Failure> {
        let output = Output::open(&self.out, &[&self.old, &self.new])?;
        let old = read_result(&self.old)?;
        let changes = read_result(&self.new)?.changes_since(&old)?;
        output.write(&changes.csv)?;
        changes.notes.iter().for_each(say);
        Ok(())
    }
}
