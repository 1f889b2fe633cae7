use std::fs;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

use super::{Folder, eventually, free_port, signal, succeeded};

const NOBODY: u32 = 65_534;

/// A data folder, or a PostgreSQL server of its own.
pub struct Database {
    pub folder: Folder,
    pub port: Option<u16>,
    postgres: Option<Child>,
}

impl Database {
    pub fn sqlite() -> Self {
        Self { folder: Folder::new(), port: None, postgres: None }
    }

    pub fn postgres() -> Self {
        let mut database = Self { folder: Folder::new(), port: Some(free_port()), postgres: None };
        // PostgreSQL refuses to run as root.
        if fs::metadata(database.folder.path("")).unwrap().uid() == 0 {
            chown(database.folder.path(""), Some(NOBODY), None).unwrap();
        }
        let options = ["-D", "cluster", "--username=test", "--auth=trust", "--encoding=UTF8", "--no-sync"];
        succeeded(database.tool("initdb").args(options).output().unwrap());
        database.start();
        database
    }

    /// One of PostgreSQL's programs, or another that refuses to run as root.
    pub fn tool(&self, name: &str) -> Command {
        let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
        let installed = versions.map(|version| version.path().join("bin").join(name));
        let mut command =
            Command::new(installed.filter(|path| path.exists()).max().unwrap_or(PathBuf::from(name)));
        command.current_dir(self.folder.path("")).env("LC_ALL", "C");
        if fs::metadata(self.folder.path("")).unwrap().uid() == NOBODY {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }

    pub fn start(&mut self) {
        let options =
            ["-D", "cluster", "-h", "127.0.0.1", "-k", "", "-F", "-p", &self.port.unwrap().to_string()];
        self.postgres = Some(self.tool("postgres").args(options).stderr(Stdio::null()).spawn().unwrap());
        let status = || fs::read_to_string(self.folder.path("cluster/postmaster.pid")).ok();
        eventually("PostgreSQL", || status().filter(|status| status.contains("ready")));
    }

    pub fn stop(&mut self) {
        if let Some(mut server) = self.postgres.take() {
            signal(server.id(), "QUIT");
            server.wait().unwrap();
        }
    }

    pub fn is_postgres(&self) -> bool {
        self.port.is_some()
    }

    pub fn url(&self) -> Option<String> {
        self.port.map(|port| format!("postgres://test@127.0.0.1:{port}/postgres"))
    }

    pub fn arguments(&self) -> String {
        self.url().map_or("--data-dir data".into(), |url| format!("--database-url {url}"))
    }

    /// Runs one of the operator's commands on it.
    pub fn operate(&self, command: &str) -> String {
        self.folder.run(&format!("{command} {}", self.arguments()))
    }

    /// The first column of what some SQL returns.
    pub fn select(&self, sql: &str) -> String {
        fs::write(self.folder.path("query.sql"), sql).unwrap();
        let rows = match self.url() {
            Some(url) => succeeded(
                self.tool("psql").args(["-XAtq", "-vON_ERROR_STOP=1", "-f", "query.sql", &url]).output().unwrap(),
            ),
            None => self.folder.python(
                "import sqlite3\ndb = sqlite3.connect('data/boolweave.sqlite', timeout=60, isolation_level=None)\n\
                 for row in db.execute(open('query.sql').read()): print(row[0])",
            ),
        };
        rows.trim().to_owned()
    }

    /// The lines of its servers' logs.
    pub fn log(&self) -> Vec<Value> {
        self.folder.read("log").split(|&byte| byte == b'\n').flat_map(serde_json::from_slice).collect()
    }

    /// Those that have this message.
    pub fn logged(&self, message: &str) -> Vec<Value> {
        self.log().into_iter().filter(|line| line["message"] == message).collect()
    }

    /// Whether any of its files, or its servers' logs, holds this text.
    pub fn mentions(&self, text: &str) -> bool {
        Command::new("grep").args(["-rqaF", "--", text]).arg(self.folder.path("")).status().unwrap().success()
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        self.stop();
    }
}
