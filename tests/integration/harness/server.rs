use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use reqwest::Method;
use reqwest::blocking::multipart::{Form, Part};
use reqwest::blocking::{Client, RequestBuilder};
use serde_json::Value;

use super::http::{PATIENCE, Reply, client};
use super::{Database, StandIn, eventually, signal};

/// A `serve` or `worker` process. Dropping it is a SIGKILL.
pub struct Server {
    process: Child,
    pub address: String,
    client: Client,
}

impl Server {
    pub fn command(database: &Database, options: &str) -> Command {
        database.folder.command(&format!("serve --port 0 {} {options}", database.arguments()))
    }

    pub fn start(database: &Database, options: &str) -> Self {
        Self::spawn(database, &mut Self::command(database, options))
    }

    /// With the stand-in as its D-Wave, and a token for it.
    pub fn with_dwave(database: &Database, stand_in: &StandIn, options: &str) -> Self {
        Self::spawn(database, &mut stand_in.connect(Self::command(database, options)))
    }

    /// Its log goes to `log` in the database's folder.
    pub fn spawn(database: &Database, command: &mut Command) -> Self {
        let log =
            std::fs::File::options().create(true).append(true).open(database.folder.path("log")).unwrap();
        let mut server = Self {
            process: command.stdout(Stdio::piped()).stderr(log).spawn().unwrap(),
            address: String::new(),
            client: client(),
        };
        let greeting = BufReader::new(server.process.stdout.take().unwrap()).lines().next();
        let greeting = greeting
            .unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&database.folder.read("log"))))
            .unwrap();
        server.address = greeting.rsplit(' ').next().unwrap().into();
        server
    }

    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.client.request(method, format!("{}{path}", self.address))
    }

    pub fn get(&self, path: &str) -> Reply {
        Reply::of(self.request(Method::GET, path))
    }

    pub fn share(&self, document: impl Into<reqwest::blocking::Body>) -> Reply {
        Reply::of(self.request(Method::POST, "/api/v1/shares").body(document))
    }

    /// Deletes a share, given the reply that made it.
    pub fn unshare(&self, share: &Reply) -> Reply {
        let request = self.request(Method::DELETE, &format!("/api/v1/shares/{}", share.id()));
        Reply::of(request.bearer_auth(share.json()["delete_key"].as_str().unwrap()))
    }

    /// Runs the smallest of jobs to its end.
    pub fn tiny_job(&self) -> Value {
        self.ended_job(&self.submit(b"1,0\n0,1", &serde_json::json!({})).id())
    }

    pub fn job_request(&self, file: &[u8], settings: &Value) -> RequestBuilder {
        let form = Form::new()
            .part("file", Part::bytes(file.to_vec()).file_name("data.npy"))
            .text("settings", settings.to_string());
        // Sent whole: the blocking client fails a streamed body whose refusal comes before its end.
        let (kind, mut body) = (format!("multipart/form-data; boundary={}", form.boundary()), Vec::new());
        std::io::copy(&mut form.into_reader(), &mut body).unwrap();
        self.request(Method::POST, "/api/v1/jobs").header("content-type", kind).body(body)
    }

    pub fn submit(&self, file: &[u8], settings: &Value) -> Reply {
        Reply::of(self.job_request(file, settings))
    }

    pub fn sweep(&self, sweep: &Value) -> Reply {
        Reply::of(
            self.request(Method::POST, "/api/v1/jobs")
                .multipart(Form::new().text("sweep", sweep.to_string())),
        )
    }

    pub fn connect(&self) -> TcpStream {
        let socket = TcpStream::connect(self.address.trim_start_matches("http://")).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        socket
    }

    /// Sends a method and a path with these headers, and no body yet.
    pub fn send(&self, request: &str, headers: &str) -> TcpStream {
        let mut socket = self.connect();
        socket
            .write_all(format!("{request} HTTP/1.1\r\nHost: localhost\r\n{headers}\r\n\r\n").as_bytes())
            .unwrap();
        socket
    }

    #[track_caller]
    pub fn metric(&self, name: &str) -> f64 {
        let (text, start) = (self.get("/metrics").text, format!("boolweave_{name} "));
        text.lines().find_map(|line| line.strip_prefix(&start)?.parse().ok()).expect(&text)
    }

    pub fn id(&self) -> u32 {
        self.process.id()
    }

    pub fn children(&self) -> Vec<u32> {
        let listed = Command::new("pgrep").args(["-P", &self.id().to_string()]).output().unwrap().stdout;
        String::from_utf8(listed).unwrap().lines().map(|id| id.parse().unwrap()).collect()
    }

    pub fn job(&self, id: &str) -> Value {
        self.get(&format!("/api/v1/jobs/{id}")).json()
    }

    pub fn job_when(&self, id: &str, holds: impl Fn(&Value) -> bool) -> Value {
        eventually("a job", || Some(self.job(id)).filter(&holds))
    }

    pub fn ended_job(&self, id: &str) -> Value {
        self.job_when(id, |job| ["done", "failed", "cancelled"].contains(&job["state"].as_str().unwrap()))
    }

    /// Sends SIGTERM, and says whether it then exits cleanly.
    pub fn terminate(mut self) -> bool {
        signal(self.process.id(), "TERM");
        eventually("the server to stop", || self.process.try_wait().unwrap()).success()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.process.kill());
        drop(self.process.wait());
    }
}
