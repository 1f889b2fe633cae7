use std::fs;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use super::{Folder, eventually, signal, succeeded};

const NOBODY: u32 = 65_534;

/// A data folder, or a PostgreSQL server of its own.
pub struct Database {
    pub folder: Folder,
    postgres: Option<(Child, u16)>,
}

impl Database {
    pub fn sqlite() -> Self {
        Self { folder: Folder::new(), postgres: None }
    }

    pub fn postgres() -> Self {
        let folder = Folder::new();
        // PostgreSQL refuses to run as root.
        let is_root = fs::metadata(folder.path("")).unwrap().uid() == 0;
        if is_root {
            chown(folder.path(""), Some(NOBODY), None).unwrap();
        }
        let tool = |name: &str| {
            let installed = fs::read_dir("/usr/lib/postgresql")
                .into_iter()
                .flatten()
                .flatten()
                .map(|version| version.path().join("bin").join(name));
            let mut command =
                Command::new(installed.filter(|path| path.exists()).max().unwrap_or(PathBuf::from(name)));
            command.current_dir(folder.path("")).args(["-D", "cluster"]).env("LC_ALL", "C");
            if is_root {
                command.uid(NOBODY).gid(NOBODY);
            }
            command
        };
        succeeded(
            tool("initdb")
                .args(["--username=test", "--auth=trust", "--encoding=UTF8", "--no-sync"])
                .output()
                .unwrap(),
        );
        let port = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let server = tool("postgres")
            .args(["-h", "127.0.0.1", "-k", "", "-F", "-p", &port.to_string()])
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let database = Self { folder, postgres: Some((server, port)) };
        eventually("PostgreSQL", || {
            fs::read_to_string(database.folder.path("cluster/postmaster.pid"))
                .ok()
                .filter(|status| status.contains("ready"))
        });
        database
    }

    pub fn arguments(&self) -> String {
        self.postgres.as_ref().map_or("--data-dir data".into(), |(_, port)| {
            format!("--database-url postgres://test@127.0.0.1:{port}/postgres")
        })
    }

    /// Whether any of its files, or its servers' logs, holds this text.
    pub fn mentions(&self, text: &str) -> bool {
        Command::new("grep").args(["-rqaF", text]).arg(self.folder.path("")).status().unwrap().success()
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if let Some((server, _)) = &mut self.postgres {
            signal(server, "QUIT");
            server.wait().unwrap();
        }
    }
}
