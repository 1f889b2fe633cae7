use std::path::{Path, PathBuf};

use shared::citation;
use shared::experiment::{Exhibit, Finding, Noise, Study, Sweep, SweepRequest};
use shared::formats::Data;
use shared::qpu::Chip;
use shared::run::{Ending, SolverKind, Strategy};

use super::failure::Failure;
use super::files::{at_fault, read_dataset};
use super::journal::JournalFile;
use super::options::{Dwave, Objective, Reading, choice};
use super::output::{Output, STANDARD_OUTPUT};
use super::terminal::{self, say};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  boolweave experiment order --out study\n  boolweave experiment rank --data data.npy --solver auto --strategy refine --out study"
)]
pub(super) struct Experiment {
    /// What to vary
    #[arg(value_parser = choice::<Study>())]
    study: Study,
    /// The folder for trials.csv, the charts and findings.txt
    #[arg(long, value_name = "FOLDER")]
    out: PathBuf,
    /// Runs on this file, in place of generated tensors
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    #[arg(long, value_parser = choice::<Noise>(), default_value_t = Sweep::default().noise)]
    noise: Noise,
    /// Tensors at each point; on a file, seeds
    #[arg(long, default_value_t = Sweep::default().repeats, value_name = "N")]
    repeats: usize,
    #[arg(long, value_parser = choice::<SolverKind>(), default_value_t = Sweep::default().solver)]
    solver: SolverKind,
    #[arg(long, value_parser = choice::<Chip>(), default_value_t = Sweep::default().chip)]
    chip: Chip,
    #[arg(long, value_parser = choice::<Strategy>(), default_value_t = Sweep::default().strategy)]
    strategy: Strategy,
    /// Wherever the study does not vary it
    #[arg(long, default_value_t = Sweep::default().rank)]
    rank: usize,
    #[arg(long, default_value_t = 0, value_name = "N")]
    seed: u64,
    #[command(flatten)]
    objective: Objective,
    #[command(flatten)]
    dwave: Dwave,
    #[command(flatten)]
    reading: Reading,
}

impl Experiment {
    pub fn run(self) -> Result<(), Failure> {
        let Self { study, noise, repeats, solver, chip, strategy, rank, seed, .. } = self;
        if self.out == Path::new(STANDARD_OUTPUT) {
            return Err(Failure::Usage(
                "an experiment writes several files, so --out must be a folder".into(),
            ));
        }
        let inputs = Vec::from_iter(self.data.as_deref());
        let data = self.data.as_ref().map(|file| read_dataset(file, &self.reading.into())).transpose()?;
        let (real, data_shape) =
            (solver == SolverKind::Dwave, data.as_ref().map(|data| data.cells.shape().to_vec()));
        let sweep = Sweep {
            study,
            noise,
            repeats,
            solver,
            chip,
            strategy,
            rank,
            seed,
            budget: self.dwave.budget(real),
            data_shape,
        };
        sweep.validate().map_err(Failure::Usage)?;
        let mut request = SweepRequest::from(sweep.clone());
        self.objective.apply_to(&mut request.objective);
        std::fs::create_dir_all(&self.out).map_err(|error| at_fault(&self.out, error))?;
        let table = Output::open(&self.out.join("trials.csv"), &inputs)?;
        terminal::catch_interrupts();
        let open = || {
            let (mut unbudgeted, cells) = (request.clone(), data.as_ref().map(Data::from));
            unbudgeted.sweep.budget = None;
            JournalFile::open(
                &table,
                self.dwave.profile()?,
                &unbudgeted,
                cells.as_ref().map(|data| &data.tensor),
            )
        };
        let journal = real.then(open).transpose()?;
        let mut qpu = journal.as_ref().map(JournalFile::connect).transpose()?;

        let (trials, mut outcomes) = (sweep.trials().len(), Vec::new());
        let ending = terminal::progress_bar(trials as u64).wrap_iter(0..trials).try_for_each(|trial| {
            let control = terminal::control(None).qpu(qpu.as_mut().map(|qpu| qpu.for_trial(trial)));
            request.run_trial(trial, data.as_ref(), &outcomes, control).map(|outcome| outcomes.push(outcome))
        });
        table.write_or_rescue(&sweep.csv(&outcomes))?;
        write_exhibits(&self.out, &sweep.exhibits(&outcomes), &inputs)?;
        say(format!("{} of {trials} trials are in {}", outcomes.len(), self.out.display()));
        journal.iter().for_each(|journal| journal.close(ending.as_ref().err().unwrap_or(&Ending::Done)));
        match ending {
            Err(Ending::Failed(reason)) => Err(Failure::Other(reason)),
            Err(Ending::Budget) => Err(Failure::other("the sweep has spent its QPU budget")),
            _ => Ok(()),
        }
    }
}

fn write_exhibits(folder: &Path, exhibits: &[Exhibit], inputs: &[&Path]) -> Result<(), Failure> {
    let write = |name: &str, bytes: &[u8]| Output::open(&folder.join(name), inputs)?.write(bytes);
    let mut text = format!("This run, beside the findings of {}\n", citation::reference());
    for exhibit @ Exhibit { plot, table, note, findings, .. } in exhibits {
        let name = table.title.to_lowercase().replace(' ', "-");
        write(&format!("{name}.svg"), plot.svg().as_bytes())?;
        write(&format!("{name}.csv"), &exhibit.csv())?;
        text += &format!("\n{}\n", format!("{}. {note}", table.title).trim_end());
        for Finding { claim, support, evidence, .. } in findings {
            text += &format!("- {claim} {}: {evidence}\n", support.name());
        }
    }
    write("findings.txt", text.as_bytes())
}
