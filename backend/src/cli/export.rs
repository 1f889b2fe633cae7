//! The commands that start from a saved result: `export` and `apply`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use shared::formats::export::{self, TableFormat};
use shared::formats::{Data, Notes, Recipe};
use shared::text::shortened;
use shared::{Error, Fitted, figures};
use strum::VariantNames;

use super::failure::Failure;
use super::files::{at_fault, read_bytes, read_later, read_result, read_with};
use super::options::Reading;
use super::output::Output;
use super::terminal::say;
use crate::raster;

/// Twice a slide's size in its SVG.
const SLIDE_PIXELS: [usize; 2] = [2560, 1440];

/// What the story of a result gives. The kinds of [`export::Export`] come from its network.
#[derive(Clone, Copy, PartialEq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Kind {
    Summary,
    Table,
    Profiles,
    Patterns,
    Exceptions,
    Report,
    Qubo,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  boolweave export result.json --as summary --data survey.csv --out slide.png
  boolweave export result.json --as table --data survey.csv --out members.xlsx
  boolweave export result.json --as profiles --data survey.csv --role region=describe --out who.csv
  boolweave export roles.json --as exceptions --data next-quarter.csv --out review.csv")]
pub(super) struct Export {
    result: PathBuf,
    /// summary is a slide as .svg or .png, table your own with its patterns as .csv or .xlsx, report one HTML file, nodes an .npz, reconstruction an .npy, factors a zip of CSVs, qubo a JSON list of dimod models, and the others are CSV
    #[arg(long = "as", value_name = "KIND", value_parser = PossibleValuesParser::new(Kind::VARIANTS.iter().chain(export::Export::VARIANTS)))]
    kind: String,
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The file that was decomposed, for the table, exceptions, disagreements, predictions, QUBOs and fuller figures. Its rows and columns are matched by label. Without reading options, it is read as it was then
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    /// The summary's title [default: the result's]
    #[arg(long)]
    title: Option<String>,
    /// Shows a column under another name in the summary, the profiles and the report. May be repeated
    #[arg(long, value_name = "OLD=NEW")]
    rename: Vec<String>,
    #[command(flatten)]
    reading: Reading,
}

impl Export {
    pub fn run(self) -> Result<(), Failure> {
        let (kind, extension) =
            (self.kind.parse::<Kind>().ok(), self.out.extension().unwrap_or_default().to_ascii_lowercase());
        let wanted = match kind {
            Some(Kind::Summary) => Some(["svg", "png"]),
            Some(Kind::Table) => Some(["csv", "xlsx"]),
            _ => None,
        };
        if let Some([one, other]) =
            wanted.filter(|wanted| !extension.is_empty() && !wanted.iter().any(|own| extension == *own))
        {
            return Err(at_fault(&self.out, format!("the {} is written as .{one} or .{other}", self.kind)));
        }
        let output = Output::open(&self.out, &[&self.result, self.data.as_ref().unwrap_or(&self.result)])?;
        let (mut fitted, given) = (read_result(&self.result)?, given(self.reading));
        let report = fitted.report();
        if kind == Some(Kind::Exceptions) {
            let data = self
                .data
                .map(|file| read_later(&file, &given.unwrap_or_default(), Some(report)))
                .transpose()?;
            let lack = || {
                Failure::Usage("the exceptions need the data, or a later file; give it with --data".into())
            };
            let review = fitted.exceptions(&data.or_else(|| report.data()).ok_or_else(lack)?)?;
            review.notes.iter().for_each(say);
            return output.write(&review.csv);
        }
        let open = |bytes: &[u8], name: &str, _: &Recipe| {
            let opened = match kind {
                Some(Kind::Table) => report.open_table(bytes, name, given.as_ref()),
                _ => report.open_data(bytes, name, given.as_ref()).map(|(data, notes)| (data, notes, None)),
            };
            match opened {
                Ok((data, notes, table)) => (Ok((data, table)), notes),
                Err(refusal) => (Err(refusal), Notes::default()),
            }
        };
        let recipe = given.clone().or(report.reading.clone()).unwrap_or_default();
        let (data, table) =
            self.data.as_ref().map(|file| read_with(open, file, &recipe)).transpose()?.unzip();
        let alignment =
            data.as_ref().map(|data| report.check_data(data)).transpose().map_err(Failure::Usage)?;
        let (data, alignment) = (data.or_else(|| report.data()), alignment.unwrap_or_default());
        alignment.notes.iter().for_each(|note| say(format!("note: {note}")));
        let lacks_data = |fault: Error| match fault {
            Error::Data(_) if data.is_none() => Failure::Usage(format!("{fault}; give it with --data")),
            fault => Failure::Usage(fault.to_string()),
        };
        let Some(kind) = kind else {
            let kind = self.kind.parse().expect("clap has checked it");
            return output.write(
                &fitted.export(kind, data.as_ref().map(|data| alignment.or(data))).map_err(lacks_data)?,
            );
        };
        rename(&mut fitted, data.as_ref(), &self.rename)?;
        let story = fitted.story(data.as_ref())?;
        if data.is_none() && matches!(kind, Kind::Summary | Kind::Report) {
            say("note: Without --data, the picture shows the patterns alone.");
        }
        if !story.tiling.is_whole() && matches!(kind, Kind::Patterns | Kind::Table | Kind::Profiles) {
            say("note: The network has too many patterns to list; these are the largest.");
        }
        let slide = || figures::slide(&story, self.title.as_deref());
        output.write(&match kind {
            Kind::Summary if extension == "png" => {
                raster::png(&slide(), SLIDE_PIXELS).map_err(|fault| at_fault(&self.out, fault))?
            }
            Kind::Summary => slide().into(),
            Kind::Table => {
                let format = if extension == "xlsx" { TableFormat::Xlsx } else { TableFormat::Csv };
                story.table(table.flatten().as_ref(), format).map_err(lacks_data)?
            }
            Kind::Profiles => {
                let hint = "give the file with --data, and the column with --role COLUMN=describe";
                let (csv, note) =
                    story.profiles_csv().map_err(|fault| Failure::Usage(format!("{fault}; {hint}")))?;
                note.iter().for_each(|note| say(format!("note: {note}")));
                csv
            }
            Kind::Exceptions => unreachable!("they were written above"),
            Kind::Patterns => story.patterns_csv(),
            Kind::Qubo => fitted.qubos(data.as_ref()).map_err(lacks_data)?,
            Kind::Report => figures::report(&story).into(),
        })
    }
}

/// A column's name may hold `=` itself, so the last one parts the two.
fn rename(fitted: &mut Fitted, data: Option<&Data>, pairs: &[String]) -> Result<(), Failure> {
    if pairs.is_empty() {
        return Ok(());
    }
    let (known, mut annotations) = (fitted.story(data)?.renamable(), fitted.report().annotations());
    for pair in pairs {
        let Some((old, new)) = pair.rsplit_once('=').filter(|(old, _)| known.iter().any(|name| name == old))
        else {
            let example = known.first().map(|name| shortened(name, 60)).unwrap_or_default();
            let pair = shortened(pair, 60);
            return Err(Failure::Usage(format!(
                "\"{pair}\" is not OLD=NEW with one of the result's columns, such as \"{example}\""
            )));
        };
        annotations.renamed.insert(old.into(), new.into());
    }
    fitted.annotate(annotations);
    Ok(())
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

/// `None` without any reading option.
fn given(reading: Reading) -> Option<Recipe> {
    Some(reading.into()).filter(|given| *given != Recipe::default())
}
