//! The files in `deploy/`, and a real nginx in front of the server.

use std::fs;
use std::io::Read;
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command};

use reqwest::Method;
use serde_json::json;

use crate::harness::*;

fn example(name: &str) -> String {
    fs::read_to_string(repository().join("deploy").join(name)).unwrap()
}

struct Nginx(Child);

impl Nginx {
    /// With this inside its `http` block, which listens on this port.
    fn start(folder: &Folder, http: &str, port: u16) -> Self {
        let scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
            .map(|name| format!("{name}_temp_path {name};"));
        let whole = format!(
            "daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {}\n{http} }}",
            scratch.concat()
        );
        fs::write(folder.path("nginx.conf"), whole).unwrap();
        let program = if Path::new("/usr/sbin/nginx").exists() { "/usr/sbin/nginx" } else { "nginx" };
        let nginx = Self(
            Command::new(program)
                .args(["-e", "stderr", "-c", "nginx.conf", "-p"])
                .arg(folder.path(""))
                .spawn()
                .unwrap(),
        );
        eventually("nginx", || TcpStream::connect(("127.0.0.1", port)).ok());
        nginx
    }
}

impl Drop for Nginx {
    fn drop(&mut self) {
        drop(self.0.kill());
        drop(self.0.wait());
    }
}

#[test]
fn behind_a_bare_proxy_the_token_cannot_be_spent() {
    let (stand_in, database, port) = (StandIn::start(), Database::sqlite(), free_port());
    let mut server = Server::with_dwave(&database, &stand_in, "");
    let version = "proxy_http_version 1.0; # The default up to nginx 1.28.\n";
    let site = format!(
        "server {{ listen 127.0.0.1:{port}; location / {{ {version} proxy_pass {}; }} }}",
        server.address
    );
    let _nginx = Nginx::start(&database.folder, &site, port);
    server.address = format!("http://127.0.0.1:{port}");
    server.submit(b"1,0\n0,1", &on_dwave()).is(403, "behind a proxy");
    server.get("/metrics").is(403, "");
    server.submit(b"1,0\n0,1", &json!({})).is(202, "");
    assert_eq!(stand_in.paid_once(), 0);
}

#[test]
fn the_units_command_works_behind_the_example_nginx() {
    let (database, unit, [plain, secure]) =
        (Database::sqlite(), example("boolweave.service"), [(); 2].map(|()| free_port()));
    let folder = &database.folder;
    let line =
        unit.lines().find_map(|line| line.strip_prefix("ExecStart=/usr/local/bin/boolweave ")).unwrap();
    let line = line.replace("/var/lib/boolweave", "data")
        + " --port 0 --max-share 2 --job-threads 1 --writes-per-minute 6";
    let mut server = Server::spawn(&database, &mut folder.command(&line));
    let certify =
        "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out certificate.pem";
    succeeded(
        Command::new("openssl").args(certify.split(' ')).current_dir(folder.path("")).output().unwrap(),
    );
    let site = example("nginx.conf")
        .replace("listen 80", &format!("listen 127.0.0.1:{plain}"))
        .replace("listen 443", &format!("listen 127.0.0.1:{secure}"))
        .replace("http://127.0.0.1:8080", &server.address)
        .replace("/etc/ssl/boolweave/", "")
        .replace("/var/log/nginx/", "");
    let _nginx = Nginx::start(folder, &site, secure);
    server.address = format!("https://127.0.0.1:{secure}");

    server.get("/learn").is(200, "<title>");
    server.get("/metrics").is(403, "");
    let share = server.share(padded(1500));
    share.is(201, "https://boolweave.example.org/r/");
    assert!(server.get(&format!("/api/v1/shares/{}", share.id())).text.as_bytes() == padded(1500));
    let id = server.submit(&planted_train(), &endless()).id();
    let mut first = [0; 5];
    server
        .request(Method::GET, &format!("/api/v1/jobs/{id}/events"))
        .send()
        .unwrap()
        .read_exact(&mut first)
        .unwrap();
    assert_eq!(&first, b"data:");
    let forged = |number: u8| {
        Reply::of(
            server
                .request(Method::POST, "/api/v1/shares")
                .header("x-forwarded-for", format!("192.0.2.{number}")),
        )
    };
    assert!((0..20).any(|number| forged(number).status == 429), "a visitor cannot choose an address");
    let log = folder.text("boolweave.log");
    assert!(log.contains("POST 201") && !log.contains(&share.id()));
    assert!(server.terminate());
}

#[test]
fn systemd_finds_no_fault_in_the_unit() {
    let folder = Folder::new();
    let unit = example("boolweave.service").replace("/usr/local/bin/boolweave", BINARY);
    fs::write(folder.path("boolweave.service"), unit).unwrap();
    let verify = Command::new("systemd-analyze").arg("verify").arg(folder.path("boolweave.service")).output();
    let Ok(output) = verify else { return eprintln!("skipped, as systemd-analyze is not installed") };
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !complaints.contains("boolweave"), "{complaints}");
}

#[test]
fn the_manuals_rights_are_enough_for_postgres() {
    let (database, manual) =
        (Database::postgres(), fs::read_to_string(repository().join("docs/running-a-server.md")).unwrap());
    database.select(manual.split("```sql").nth(1).unwrap().split("```").next().unwrap());
    let arguments = database.arguments().replace("test@", "boolweave@").replace("/postgres", "/boolweave");
    let server =
        Server::spawn(&database, &mut database.folder.command(&format!("serve --port 0 {arguments}")));
    assert_eq!(server.tiny_job()["state"], "done");
}
