use std::process::ExitCode;

fn main() -> ExitCode {
    boolweave::cli::main()
}
