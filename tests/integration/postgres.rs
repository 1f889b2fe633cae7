//! The way to PostgreSQL: through TLS, and through a pooler.

use std::fs;
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Stdio};

use crate::harness::*;

/// What `jobs list` says if it fails, with these parameters in its URL.
fn refusal(database: &Database, host: &str, parameters: &str, system: &str) -> Option<String> {
    let arguments = database.arguments().replace("127.0.0.1", host);
    let mut command = database.folder.command(&format!("jobs list {arguments}?{parameters}"));
    let (status, said) = ending(command.env("SSL_CERT_FILE", system));
    (status != 0).then_some(said)
}

#[test]
fn a_certificate_is_trusted_where_libpq_trusts_it() {
    let mut database = Database::postgres();
    drop(Server::start(&database, ""));
    let request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -config /dev/null -subj";
    let authority = "-addext basicConstraints=critical,CA:TRUE";
    let named = "-addext subjectAltName=DNS:localhost";
    for (name, options) in [
        ("ours", authority.to_owned()),
        ("other", authority.to_owned()),
        ("signed", format!("{named} -CA ours.pem -CAkey ours.key")),
        ("own", format!("{named} {authority}")),
    ] {
        let line = format!("{request} /CN={name} {options} -keyout {name}.key -out {name}.pem");
        succeeded(database.tool("openssl").args(line.split(' ')).output().unwrap());
    }
    let serve_with = |database: &mut Database, name: &str| {
        database.select(&format!(
            "ALTER SYSTEM SET ssl = on; ALTER SYSTEM SET ssl_cert_file = '../{name}.pem'; ALTER SYSTEM SET ssl_key_file = '../{name}.key';"
        ));
        database.stop();
        database.start();
    };
    let check = |database: &Database, host: &str, parameters: &str, system: &str, words: Option<&str>| {
        let said = refusal(database, host, parameters, system);
        let is_right = said.as_ref().map(|said| words.is_some_and(|words| said.contains(words)));
        assert!(is_right == words.map(|_| true), "{host} {parameters}: {said:?}");
    };
    check(
        &database,
        "localhost",
        "sslmode=require&sslrootcert=ours.pem",
        "other.pem",
        Some("not support TLS"),
    );

    serve_with(&mut database, "signed");
    let untrusted = Some("certificate is not trusted");
    for (host, parameters, system, words) in [
        ("localhost", "sslmode=require", "other.pem", None),
        ("localhost", "sslmode=verify-full", "other.pem", untrusted),
        ("localhost", "sslmode=verify-full&sslrootcert=ours.pem", "other.pem", None),
        ("127.0.0.1", "sslmode=verify-full&sslrootcert=ours.pem", "other.pem", untrusted),
        ("127.0.0.1", "sslmode=verify-ca&sslrootcert=ours.pem", "other.pem", None),
        ("127.0.0.1", "sslmode=require&sslrootcert=ours.pem", "other.pem", None),
        // The file is all that is trusted, whomever the system trusts.
        ("localhost", "sslmode=require&sslrootcert=other.pem", "ours.pem", untrusted),
        ("localhost", "sslmode=verify-ca&sslrootcert=absent.pem", "ours.pem", Some("absent.pem")),
        ("localhost", "sslrootcert=system", "ours.pem", None),
        ("localhost", "sslrootcert=system", "other.pem", untrusted),
        ("127.0.0.1", "sslrootcert=system", "ours.pem", untrusted),
        ("localhost", "sslmode=require&sslrootcert=system", "ours.pem", Some("takes sslmode=verify-full")),
    ] {
        check(&database, host, parameters, system, words);
    }

    // As PostgreSQL's manual makes one.
    serve_with(&mut database, "own");
    check(&database, "localhost", "sslmode=verify-full&sslrootcert=ours.pem", "ours.pem", untrusted);
    let url =
        database.arguments().replace("127.0.0.1", "localhost") + "?sslmode=verify-full&sslrootcert=own.pem";
    let server = Server::spawn(&database, &mut database.folder.command(&format!("serve --port 0 {url}")));
    assert_eq!(server.tiny_job()["state"], "done");
    let plain = "SELECT COUNT(*) FILTER (WHERE NOT ssl) || ' ' || (COUNT(*) > 1) FROM pg_stat_ssl WHERE pid <> pg_backend_pid()";
    assert_eq!(database.select(plain), "0 true");
}

struct PgBouncer {
    process: Child,
    arguments: String,
}

impl PgBouncer {
    fn start(database: &Database, mode: &str) -> Self {
        let (own, port) = (database.port.unwrap(), free_port());
        let settings = format!(
            "[databases]\npostgres = host=127.0.0.1 port={own} user=test\n[pgbouncer]\npool_mode = {mode}\n\
             listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
        );
        fs::write(database.folder.path("pgbouncer.ini"), settings).unwrap();
        let program =
            if Path::new("/usr/sbin/pgbouncer").exists() { "/usr/sbin/pgbouncer" } else { "pgbouncer" };
        let process = database.tool(program).arg("pgbouncer.ini").stderr(Stdio::null()).spawn().unwrap();
        let pooler =
            Self { process, arguments: database.arguments().replace(&own.to_string(), &port.to_string()) };
        eventually("PgBouncer", || TcpStream::connect(("127.0.0.1", port)).ok());
        pooler
    }
}

impl Drop for PgBouncer {
    fn drop(&mut self) {
        drop(self.process.kill());
        drop(self.process.wait());
    }
}

#[test]
fn pgbouncer_works_in_session_mode_and_its_other_modes_are_refused_by_name() {
    let database = Database::postgres();
    for mode in ["transaction", "statement"] {
        let pooler = PgBouncer::start(&database, mode);
        let (status, said) = ending(&mut database.folder.command(&format!("worker {}", pooler.arguments)));
        assert!(status != 0 && said.contains(&format!("in {mode} mode; set pool_mode = session")), "{said}");
    }
    let pooler = PgBouncer::start(&database, "session");
    let start = |command: &str| {
        let line = format!("{command} --lease 100000 {}", pooler.arguments);
        Server::spawn(&database, &mut database.folder.command(&line))
    };
    // The second time, the sessions are those that the first left behind.
    for _ in 0..2 {
        let (server, _worker) = (start("serve --port 0 --workers 0"), start("worker"));
        assert_eq!(server.tiny_job()["state"], "done");
        server.share(padded(600)).is(201, "");
    }
    for command in ["backup --out backup", "restore backup --replace"] {
        database.folder.run(&format!("{command} {}", pooler.arguments));
    }
}
