use std::process::ExitCode;

/// A search's states move between threads, which then queue for the locks of glibc's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    boolweave::cli::main()
}
