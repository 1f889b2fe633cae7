use std::path::PathBuf;
use std::time::Instant;

use clap::ArgMatches;
use clap::parser::ValueSource;
use shared::factor::paper::Constants;
use shared::network::Variant;
use shared::qpu::{Chip, Qpu, QpuSettings, SimulatedQpu};
use shared::run::{Aim, Ending, Model, Rank, Settings, SolverKind, Strategy};
use shared::{Estimator, Start};

use super::failure::Failure;
use super::files::read_later;
use super::journal::JournalFile;
use super::options::{Dwave, Objective, Reading, choice};
use super::output::Output;
use super::starting::Starting;
use super::summary::summary;
use super::terminal::{self, say};
use crate::secret::digest;

const EXAMPLES: &str = "Examples:
  boolweave decompose data.tns --out result.json
  boolweave decompose survey.csv --aim groups --rank 8 --out result.json
  boolweave decompose baskets.dat --network cp --rank 20 --weight 5 --out result.json
  boolweave decompose permissions.csv --rank exact --out result.json
  boolweave decompose permissions.csv --rank exact --most-per-row 3 --apart pay,approve --out roles.json
  boolweave decompose next-quarter.csv --start roles.json --keep 1,4 --out next.json
  boolweave decompose data.npy --network ht --rank 3 --out result.json
  boolweave decompose data.npy --network tt --rank 2,4,3 --time-limit 30 --out result.json
  boolweave decompose data.npy --network tt --rank 3 --strategy paper --solver qpu-sim --out result.json";

// Clap checks and explains the settings, and the estimator takes them by name.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Decompose {
    file: PathBuf,
    /// groups finds what goes together beyond the totals, and rebuild the network that describes every cell
    /// [default: auto if the network, the rank and the weight are left out, else rebuild]
    #[arg(long, value_parser = choice::<Aim>())]
    aim: Option<Aim>,
    /// cp and matrix work on the ones alone, and so take sparse data [default: auto]
    #[arg(long, value_parser = choice::<Model>())]
    network: Option<Model>,
    /// One rank, one for each bond, auto, or exact for the fewest blocks without errors [default: auto]
    #[arg(long, value_name = "R|R1,R2,…|auto|exact")]
    rank: Option<Rank>,
    #[command(flatten)]
    objective: Objective,
    /// Where to write the result document; - is standard output
    #[arg(long, value_name = "RESULT.json")]
    out: PathBuf,
    /// How the paper's strategy splits a train or a Tucker network
    #[arg(long, value_parser = choice::<Variant>(), default_value = "recursive")]
    variant: Variant,
    #[arg(long, value_parser = choice::<Strategy>(), default_value = "refine")]
    strategy: Strategy,
    #[arg(long, value_parser = choice::<SolverKind>(), default_value = "auto")]
    solver: SolverKind,
    #[arg(long, default_value_t = 0, value_name = "N")]
    seed: u64,
    /// How long to go on without a gain, as a multiple of the default
    #[arg(long, default_value_t = Settings::default().effort, value_name = "N")]
    effort: f64,
    /// Searches for this long, unless it reaches 0 errors or --stop-at. Reading the file does not count
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// Stops at this many errors, or fewer
    #[arg(long, value_name = "ERRORS")]
    stop_at: Option<u64>,
    /// The result is the same for any number [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<std::num::NonZeroUsize>,
    /// [default: the file's name]
    #[arg(long)]
    title: Option<String>,

    #[command(flatten)]
    starting: Starting,

    /// Reads per QUBO [default: by rank; the paper's, unless a QPU refines]
    #[arg(long, value_name = "N", help_heading = "The paper's constants")]
    reads: Option<usize>,
    /// Sweeps per read of simulated annealing
    #[arg(long, default_value_t = Settings::default().sweeps, value_name = "N", help_heading = "The paper's constants")]
    sweeps: usize,
    /// N_states
    #[arg(long, default_value_t = Constants::default().random_starts, value_name = "N", help_heading = "The paper's constants")]
    random_starts: usize,
    /// Rand_dur
    #[arg(long, default_value_t = Constants::default().start_iterations, value_name = "N", help_heading = "The paper's constants")]
    start_iterations: usize,
    /// L_c
    #[arg(long, default_value_t = Constants::default().patience, value_name = "N", help_heading = "The paper's constants")]
    patience: usize,
    /// L_h
    #[arg(long, default_value_t = Constants::default().max_iterations, value_name = "N", help_heading = "The paper's constants")]
    max_iterations: usize,
    /// The range of a random start's share of ones [default: 0.1,0.9]
    #[arg(long, value_name = "LOW,HIGH", help_heading = "The paper's constants")]
    start_densities: Option<String>,
    /// Joins many QUBOs into one for the solvers sa and steepest, as on a chip. Only useful for comparison
    #[arg(long, help_heading = "The paper's constants")]
    packed: bool,

    #[command(flatten)]
    dwave: Dwave,
    /// The simulated chip
    #[arg(long, value_parser = choice::<Chip>(), default_value = "pegasus")]
    chip: Chip,
    #[arg(long, default_value_t = QpuSettings::default().anneal_microseconds, value_name = "MICROSECONDS")]
    anneal_time: f64,
    /// The prefactor of uniform torque compensation
    #[arg(long, default_value_t = QpuSettings::default().chain_strength, value_name = "X")]
    chain_strength: f64,
    /// Discards reads with a broken chain, in place of a majority vote
    #[arg(long)]
    discard_broken: bool,
    /// Keeps problems in the chip's first slots
    #[arg(long)]
    no_shuffle: bool,
    /// Prints what the run would cost on the QPU, and stops
    #[arg(long)]
    estimate: bool,

    #[command(flatten)]
    reading: Reading,
}

impl Decompose {
    pub fn run(self, typed: &ArgMatches) -> Result<(), Failure> {
        let output =
            Output::open(&self.out, &[&self.file, self.starting.start.as_ref().unwrap_or(&self.file)])?;
        let (start, start_digest) =
            self.starting.read()?.map(|(start, bytes)| (start, digest(bytes))).unzip();
        let (estimator, begun) = (estimator(start.as_ref(), &self.dwave, typed)?, Instant::now());
        let mut data = read_later(&self.file, &self.reading.into(), start.as_ref().and_then(Start::report))?;
        terminal::note_reading(begun, self.time_limit);
        data.name = self.title.unwrap_or(data.name);
        let mut unbudgeted = estimator.check(data.tensor.shape())?;
        unbudgeted.settings.qpu.budget = None;
        let (Settings { solver, chip, .. }, mut run) =
            (unbudgeted.settings.clone(), serde_json::json!(unbudgeted));
        start_digest.into_iter().for_each(|digest| run["start"] = digest.into());
        // A result holds every label.
        let labels = data.modes.iter().flat_map(|mode| mode.labels.iter().flatten());
        output.check_room(labels.map(|label| label.len() as u64).sum())?;
        terminal::catch_interrupts();
        let journal = (solver == SolverKind::Dwave)
            .then(|| JournalFile::open(&output, self.dwave.profile()?, &run, Some(&data.tensor)))
            .transpose()?;
        let qpu: Option<Box<dyn Qpu>> = match &journal {
            Some(journal) => Some(Box::new(journal.connect()?)),
            None if self.estimate && solver.uses_qpu() => Some(Box::new(SimulatedQpu::new(chip))),
            _ if self.estimate => {
                return Err(Failure::Usage("--estimate needs the solver dwave or qpu-sim".into()));
            }
            _ => None,
        };
        if let Some(chip) = qpu.as_deref() {
            let estimate = estimator.estimate(&data, chip, terminal::control_with_bar(None))?;
            say(format!("{}: {estimate}", chip.properties().name));
            if self.time_limit.is_some() && journal.is_some() {
                say("note: D-Wave's queue and the network use up the time limit too, so expect fewer calls.");
            }
            if self.estimate {
                return Ok(());
            }
        }
        let fitted = estimator.fit_with(&data, terminal::control_with_bar(self.threads).qpu(qpu))?;
        let written = output.write_or_rescue(fitted.to_json().as_bytes());
        summary(&fitted).into_iter().for_each(say);
        let report = fitted.into_report();
        written?;
        journal.iter().for_each(|journal| journal.close(&report.document.ending));
        match report.document.ending {
            Ending::Failed(reason) => {
                return Err(Failure::Other(format!("{reason}. The best network so far was written.")));
            }
            Ending::Cancelled => say("note: Cancelled; this is the best network so far."),
            Ending::Budget => say("note: The QPU budget ran out; this is the best network so far."),
            Ending::Done | Ending::TimeLimit => {}
        }
        Ok(())
    }
}

/// What is not typed is the start's, or else the default.
fn estimator(start: Option<&Start>, dwave: &Dwave, typed: &ArgMatches) -> Result<Estimator, Failure> {
    let names = Estimator::OPTIONS
        .iter()
        .copied()
        .filter(|name| typed.value_source(name) == Some(ValueSource::CommandLine));
    let values =
        |name| typed.get_raw(name).into_iter().flatten().filter_map(move |text| Some((name, text.to_str()?)));
    let budget = dwave.budget(typed.get_one("solver") == Some(&SolverKind::Dwave));
    let budget = budget.map(|seconds| seconds.to_string());
    let budget = budget.as_deref().map(|seconds| ("qpu_budget", seconds));
    let estimator = start.cloned().into_iter().fold(Estimator::new(), Estimator::start);
    Ok(estimator.options(budget.into_iter().chain(names.flat_map(values)))?)
}
