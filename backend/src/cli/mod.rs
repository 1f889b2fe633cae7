//! The command line.

mod compare;
mod convert;
mod database;
mod decompose;
mod experiment;
mod export;
mod failure;
mod files;
mod journal;
mod operate;
mod options;
mod output;
mod predict;
mod serve;
mod signals;
mod starting;
mod summary;
mod terminal;

use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use failure::Failure;

const EXAMPLES: &str = "Examples:
  boolweave serve
  boolweave decompose visits.csv --out result.json
  boolweave decompose data.npy --network tt --rank 3 --out result.json
  boolweave decompose roles.tns --no-false-ones --out result.json
  boolweave convert contacts.tsv --columns 2,3,1 --bin 1=1h --out contacts.npy
  boolweave export result.json --as report --data visits.csv --out report.html
  boolweave predict visits.csv --out likeliest.csv
  boolweave apply result.json more-visits.csv --out members.csv
  boolweave decompose later.csv --start result.json --out later.json
  boolweave compare result.json later.json --out changes.csv
  boolweave experiment size --out study

--out - writes to standard output.
Exit status: 0 done, 2 the input or the options are at fault, 1 anything else.";

/// Turns a Boolean tensor into a small Boolean tensor network
#[derive(Parser)]
#[command(name = "boolweave", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serves the web app
    Serve(serve::Serve),
    /// Runs the jobs of servers that share a PostgreSQL database
    Worker(serve::Worker),
    /// Lists or removes a server's shares
    Shares(operate::Stock),
    /// Lists or removes a server's jobs
    Jobs(operate::Stock),
    /// Copies a server's shares and jobs into one file, even while it runs
    Backup(operate::Backup),
    /// Puts a backup in the place of a stopped server's shares and jobs
    Restore(operate::Restore),
    /// Finds a network for a file
    Decompose(Box<decompose::Decompose>),
    /// Reads a file, and writes its cells as .npy
    Convert(convert::Convert),
    /// Writes a result as a report, or as NumPy or CSV files
    Export(export::Export),
    /// Scores how likely each cell is to be 1, by averaging many networks
    Predict(predict::Predict),
    /// Puts new rows into a saved result's patterns
    Apply(export::Apply),
    /// Tells how the patterns of two results differ
    Compare(compare::Compare),
    /// Writes a random tensor with a planted network, as the paper does
    Generate(convert::Generate),
    /// Runs one of the paper's experiments, and writes CSV and SVG
    Experiment(experiment::Experiment),
    /// Prints the completions for a shell
    Completions { shell: clap_complete::Shell },
    #[command(hide = true)]
    Job,
}

pub fn main() -> ExitCode {
    signals::survive_large_files();
    let parse = |matches: ArgMatches| Ok((Arguments::from_arg_matches(&matches)?, matches));
    let outcome = match Arguments::command().try_get_matches().and_then(parse) {
        Ok((arguments, matches)) => run(arguments.command, &matches),
        Err(error)
            if !error.use_stderr()
                || error.kind() == clap::error::ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand =>
        {
            error.exit()
        }
        Err(error) => {
            // clap's cause and hints, on one line and without its usage text.
            let text = error.to_string();
            let lines =
                text.lines().take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
            Err(Failure::Usage(lines.flat_map(str::split_whitespace).skip(1).collect::<Vec<_>>().join(" ")))
        }
    };
    let Err(failure) = outcome else { return ExitCode::SUCCESS };
    terminal::say(format!("error: {failure}"));
    ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
}

fn run(command: Command, matches: &ArgMatches) -> Result<(), Failure> {
    match command {
        Command::Serve(command) => command.run(),
        Command::Worker(command) => command.run(),
        Command::Shares(command) => command.run(operate::Kind::Share),
        Command::Jobs(command) => command.run(operate::Kind::Job),
        Command::Backup(command) => command.run(),
        Command::Restore(command) => command.run(),
        Command::Decompose(command) => command.run(matches.subcommand().map_or(matches, |(_, typed)| typed)),
        Command::Compare(command) => command.run(),
        Command::Convert(command) => command.run(),
        Command::Export(command) => command.run(),
        Command::Predict(command) => command.run(),
        Command::Apply(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Experiment(command) => command.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "boolweave", &mut script);
            std::io::Write::write_all(&mut std::io::stdout(), &script).map_err(Failure::other)
        }
        Command::Job => crate::child::main().map_err(Failure::other),
    }
}
