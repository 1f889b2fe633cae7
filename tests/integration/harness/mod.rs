mod database;
mod http;
mod inputs;
mod server;
mod stand_in;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Duration;

pub use database::Database;
pub use http::Reply;
pub use inputs::{endless, on_dwave, padded, planted_train};
use serde_json::Value;
pub use server::Server;
pub use stand_in::{OTHER_TOKEN, SERVER_TOKEN, StandIn, VISITOR_TOKEN};
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_boolweave");

/// Runs each function, which takes a [`Database`], on SQLite and on PostgreSQL.
macro_rules! on_both_databases {
    ($($test:ident),*) => {$(
        mod $test {
            #[test]
            fn sqlite() {
                super::$test(crate::harness::Database::sqlite());
            }

            #[test]
            fn postgres() {
                super::$test(crate::harness::Database::postgres());
            }
        }
    )*};
}
pub(crate) use on_both_databases;

/// A field that must be there. JSON gives null for any other, and two nulls are equal.
#[track_caller]
pub fn present(field: &Value) -> &Value {
    assert!(!field.is_null(), "the field is missing");
    field
}

/// A count that must be there. `None` is less than any count, so an `Option` would pass for a low one.
#[track_caller]
pub fn count(field: &Value) -> u64 {
    field.as_u64().unwrap_or_else(|| panic!("{field} is no count"))
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(repository().join("tests/fixtures").join(name)).unwrap()
}

/// A command that cannot find a real token or D-Wave's real address, whatever this machine has.
pub fn isolated(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).env("OPENBLAS_NUM_THREADS", "1");
    command.envs(std::env::vars().filter(|(name, _)| name.starts_with("OPENBLAS_")));
    command
        .env("DWAVE_CONFIG_FILE", "/dev/null")
        .env("DWAVE_API_ENDPOINT", "http://127.0.0.1:1")
        .env("DWAVE_CACHE_ENABLED", "false");
    command
}

/// As [`isolated`], and no signal is ignored, even if the tests run in the background or under `nohup`.
pub fn heeding_signals(program: &str) -> Command {
    let mut command = isolated("env");
    command.args(["--default-signal=INT,HUP,TERM", program]);
    command
}

pub fn python() -> Command {
    isolated(std::env::var("BOOLWEAVE_PYTHON").expect("run the tests with `make test`, which sets up Python"))
}

pub fn succeeded(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Polls for up to two minutes.
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let pausing = |_| {
        attempt().or_else(|| {
            std::thread::sleep(Duration::from_millis(40));
            None
        })
    };
    (0..3000).find_map(pausing).unwrap_or_else(|| panic!("gave up waiting for {what}"))
}

/// A folder to run commands in.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With `data.npy`: a planted train with noise.
    pub fn with_tensor(seed: u64) -> Self {
        let folder = Self::new();
        folder.run(&format!("generate --network tt --shape 6,7,8 --rank 3 --noise 0.03 --balanced --seed {seed} --out data.npy"));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    /// Runs a Python program here, and returns what it printed.
    pub fn python(&self, program: &str) -> String {
        succeeded(python().arg("-c").arg(program).current_dir(self.path("")).output().unwrap())
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = heeding_signals(BINARY);
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    pub fn run(&self, arguments: &str) -> String {
        succeeded(self.command(arguments).output().unwrap())
    }
}

/// The exit status and standard error of a command.
pub fn ending(command: &mut Command) -> (i32, String) {
    let output = command.output().unwrap();
    (output.status.code().unwrap_or(-1), String::from_utf8(output.stderr).unwrap())
}

/// For a process that this test started, or a child of one. It may have ended already.
pub fn signal(process: u32, name: &str) {
    Command::new("sh").arg("-c").arg(format!("kill -{name} {process}")).output().unwrap();
}

pub fn free_port() -> u16 {
    std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}
