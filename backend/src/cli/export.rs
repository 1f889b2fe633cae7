//! The commands that start from a saved result: `export` and `apply`.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use shared::Fitted;
use shared::formats::{Notes, Recipe, export};
use strum::VariantNames;

use super::failure::Failure;
use super::files::{at_fault, read_bytes, read_with};
use super::options::Reading;
use super::output::Output;
use super::terminal::say;

const PATTERNS: &str = "patterns";
const REPORT: &str = "report";

#[derive(clap::Args)]
#[command(after_help = "Examples:
  boolweave export result.json --as report --data survey.csv --out report.html
  boolweave export result.json --as predictions --data survey.csv --out predictions.csv")]
pub(super) struct Export {
    result: PathBuf,
    /// report is one HTML file, nodes an .npz, reconstruction an .npy, factors a zip of CSVs, and the others are CSV
    #[arg(long = "as", value_name = "KIND", value_parser = PossibleValuesParser::new([PATTERNS, REPORT].iter().chain(export::Export::VARIANTS)))]
    kind: String,
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The file that was decomposed, for disagreements, predictions and a report's picture. Its rows and columns are matched by label. Without reading options, it is read as it was then
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Export {
    pub fn run(self) -> Result<(), Failure> {
        let output = Output::open(&self.out, &[&self.result, self.data.as_ref().unwrap_or(&self.result)])?;
        let fitted = read_result(&self.result)?;
        let (report, given) = (fitted.report(), given(self.reading));
        let open = |bytes: &[u8], name: &str, _: &Recipe| match report.open_data(bytes, name, given.as_ref())
        {
            Ok((data, notes)) => (Ok(data), notes),
            Err(refusal) => (Err(refusal), Notes::default()),
        };
        let recipe = given.clone().or(report.reading.clone()).unwrap_or_default();
        let data = self.data.as_ref().map(|file| read_with(open, file, &recipe)).transpose()?;
        let alignment =
            data.as_ref().map(|data| report.check_data(data)).transpose().map_err(Failure::Usage)?;
        let (data, alignment) = (data.or_else(|| report.data()), alignment.unwrap_or_default());
        alignment.notes.iter().for_each(|note| say(format!("note: {note}")));
        let bytes = match self.kind.parse::<export::Export>() {
            Ok(kind) => {
                let hint = if data.is_none() && kind.needs_input() { "; give it with --data" } else { "" };
                fitted
                    .export(kind, data.as_ref().map(|data| alignment.or(data)))
                    .map_err(|fault| Failure::Usage(format!("{fault}{hint}")))?
            }
            Err(_) if self.kind == PATTERNS => {
                let story = fitted.story(data.as_ref())?;
                if !story.tiling.is_whole() {
                    say("note: The network has too many patterns to list; these are the largest.");
                }
                story.patterns_csv()
            }
            Err(_) => {
                if data.is_none() {
                    say("note: Without --data, the picture shows the patterns alone.");
                }
                shared::figures::report(&fitted.story(data.as_ref())?).into()
            }
        };
        output.write(&bytes)
    }
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  boolweave apply result.json new-answers.csv --out members.csv")]
pub(super) struct Apply {
    result: PathBuf,
    /// Its rows are new members of the result's first mode. Without reading options, it is read as the result's own file was
    file: PathBuf,
    /// A row for each pattern that a new row joins
    #[arg(long, value_name = "MEMBERS.csv")]
    out: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Apply {
    pub fn run(self) -> Result<(), Failure> {
        let output = Output::open(&self.out, &[&self.result, &self.file])?;
        let (fitted, recipe) = (read_result(&self.result)?, given(self.reading));
        let bytes = read_bytes(&self.file, &recipe.clone().unwrap_or_default())?;
        let name = self.file.file_name().unwrap_or_default().to_string_lossy();
        let placement = fitted
            .story(None)?
            .place(&bytes, &name, recipe.as_ref())
            .map_err(|refusal| at_fault(&self.file, refusal))?;
        output.write(&placement.csv())?;
        placement.notes.iter().for_each(say);
        Ok(())
    }
}

fn read_result(path: &Path) -> Result<Fitted, Failure> {
    Fitted::from_json(read_bytes(path, &Recipe::default())?).map_err(|fault| at_fault(path, fault))
}

/// `None` without any reading option.
fn given(reading: Reading) -> Option<Recipe> {
    Some(reading.into()).filter(|given| *given != Recipe::default())
}
