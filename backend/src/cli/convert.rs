//! The commands that write a tensor: `convert` and `generate`.

use std::path::PathBuf;

use shared::formats::{export, parse_shape};
use shared::network::Kind;
use shared::network::generate::Recipe;
use shared::text::{self, counted, grouped};

use super::failure::Failure;
use super::files::read_dataset;
use super::options::{Reading, Shape, choice};
use super::output::Output;
use super::terminal::say;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  boolweave convert contacts.tsv --columns 2,3,1 --bin 1=1h --out contacts.npy"
)]
pub(super) struct Convert {
    file: PathBuf,
    /// bool, or float32 with NaN where cells are missing
    #[arg(long, value_name = "X.npy")]
    out: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Convert {
    pub fn run(self) -> Result<(), Failure> {
        let output = Output::open(&self.out, &[&self.file])?;
        let cells = read_dataset(&self.file, &self.reading.into())?.cells;
        output.write(&export::npy(&cells))?;
        let missing = cells.ones().len() as u64 - cells.count_known();
        say(format!(
            "{}, {}, {} missing",
            text::shape(cells.shape()),
            counted(cells.ones().count_ones(), "one"),
            grouped(missing)
        ));
        Ok(())
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  boolweave generate --network tt --shape 8,8,8,8 --rank 3 --noise 0.001 --out data.npy"
)]
pub(super) struct Generate {
    #[arg(long, value_parser = choice::<Kind>())]
    network: Kind,
    #[arg(long, value_parser = parse_shape, value_name = "N1,N2,…")]
    shape: Shape,
    #[arg(long)]
    rank: usize,
    /// The chance that a cell is flipped
    #[arg(long, default_value_t = 0.0)]
    noise: f64,
    /// The chance that a cell is missing
    #[arg(long, default_value_t = 0.0)]
    missing: f64,
    /// Aims for half ones; the paper's densities often give nearly all ones or all zeros
    #[arg(long)]
    balanced: bool,
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[arg(long, value_name = "X.npy")]
    out: PathBuf,
}

impl Generate {
    pub fn run(self) -> Result<(), Failure> {
        let Self { network, shape, rank, noise, missing, balanced, seed, out } = self;
        let output = Output::open(&out, &[])?;
        let planted = Recipe { network, shape, rank, noise, missing, balanced, seed }
            .generate()
            .map_err(Failure::Usage)?;
        output.write(&export::npy(&planted.cells))?;
        say(format!("noise floor: {}", planted.noise_floor));
        Ok(())
    }
}
