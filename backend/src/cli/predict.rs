use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

use shared::predict::Forecast;
use shared::run::Settings;
use shared::text::{counted, duration};
use shared::{Estimator, limits};

use super::failure::Failure;
use super::files::{at_fault, read_data};
use super::options::Reading;
use super::output::Output;
use super::terminal::{self, STEPS, progress_bar, say};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  boolweave predict survey.csv --out likeliest.csv
  boolweave predict relations.npy --time-limit 60 --out scores.npy")]
pub(super) struct Predict {
    file: PathBuf,
    /// An .npy gets every cell's score from 0 to 1; any other name, a CSV of the likeliest missing or zero cells
    #[arg(long, value_name = "SCORES.npy|SCORES.csv")]
    out: PathBuf,
    /// Draws networks for up to about this long, after reading the file [default: a fixed amount of work]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<f64>,
    #[arg(long, default_value_t = 0, value_name = "N")]
    seed: u64,
    /// The scores are the same for any number [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    reading: Reading,
}

impl Predict {
    pub fn run(self) -> Result<(), Failure> {
        let (output, start) = (Output::open(&self.out, &[&self.file])?, Instant::now());
        let data = read_data(&self.file, &self.reading.into())?;
        terminal::note_reading(start, self.time_limit);
        let wants_array = self.out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("npy"));
        if wants_array {
            Forecast::check_array(data.tensor.shape()).map_err(Failure::Usage)?;
            output.check_room(size_of::<f32>() as u64 * limits::cells(data.tensor.shape()))?;
        }
        terminal::catch_interrupts();
        let (start, bar) = (Instant::now(), progress_bar(STEPS));
        let control = terminal::control(self.threads)
            .on_progress(|progress, _| bar.set_position((progress.fraction * STEPS as f64) as u64));
        let forecast = Estimator::new().seed(self.seed).time_limit(self.time_limit).forecast(&data, control);
        let forecast = forecast.map_err(|fault| at_fault(&self.file, fault))?;
        bar.finish_and_clear();
        output.write_or_rescue(&if wants_array {
            forecast.npy().map_err(Failure::Usage)?
        } else {
            forecast.csv(&forecast.likeliest(Forecast::LISTED))
        })?;
        say(format!(
            "Averaged {} in {}",
            counted(forecast.networks() as u64, "network"),
            duration(start.elapsed().as_secs_f64())
        ));
        if forecast.is_hasty() {
            say("note: No network had time to settle, so the scores are rough. Allow more time.");
        }
        Ok(())
    }
}

fn seconds(text: &str) -> Result<f64, String> {
    let limits = Settings::TIME_LIMITS;
    let seconds = text.parse().ok().filter(|seconds| limits.contains(seconds));
    seconds.ok_or_else(|| format!("the time limit must be from {} to {}", limits.start(), limits.end()))
}
