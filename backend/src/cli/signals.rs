//! The signals that ask a command to stop. One that it was started ignoring, as under `nohup`, stays ignored.

use std::io;

/// Calls `stop` for each SIGINT, SIGTERM and SIGHUP.
#[cfg(unix)]
pub(super) fn on_stop(stop: impl Fn() + Send + 'static) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    // Where the system does not tell, SIGHUP is left as it is.
    let ignored = ignored().unwrap_or(1 << (SIGHUP - 1));
    let heeded = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0);
    let mut signals = signal_hook::iterator::Signals::new(heeded)?;
    std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| stop())).map(drop)
}

#[cfg(not(unix))]
pub(super) fn on_stop(stop: impl Fn() + Send + 'static) -> io::Result<()> {
    ctrlc::set_handler(stop).map_err(io::Error::other)
}

/// A bit for each, the first signal's lowest. Asking `sigaction` would take unsafe code.
#[cfg(unix)]
fn ignored() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    u128::from_str_radix(status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?.trim(), 16).ok()
}

/// Makes a write past `ulimit -f` fail as one to a full disk does, where it would end the process.
pub(super) fn survive_large_files() {
    #[cfg(unix)]
    drop(signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default()));
}
