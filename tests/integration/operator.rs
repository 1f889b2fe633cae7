//! The operator's commands, the metrics, and the files in the data folder.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::process::Stdio;

use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::*;

on_both_databases!(
    shares_and_jobs_are_listed_and_removed,
    a_backup_restores_into_either_database,
    a_restore_waits_for_every_server_to_stop
);

/// A share of about this size, with these words at its start and its end.
fn marked(words: &str, kilobytes: usize) -> String {
    let mut document: Value = serde_json::from_slice(&padded(0)).unwrap();
    (document["title"], document["x"]) = (words.into(), (" ".repeat(kilobytes << 10) + words).into());
    document.to_string()
}

fn shares_and_jobs_are_listed_and_removed(database: Database) {
    let server = Server::start(&database, "--job-threads 1");
    let [kept, doomed] = ["kept", "=A1\t\u{1b}[2J"].map(|title| server.share(marked(title, 300)));
    let job = server.submit(&planted_train(), &endless()).id();
    server.job_when(&job, |job| job["progress"].is_object());
    let shares = database.operate("shares list");
    assert!(
        shares.lines().count() == 3 && shares.contains(&doomed.id()) && shares.ends_with("\t“=A1  [2J”\n"),
        "{shares}"
    );
    assert!(
        database
            .operate("jobs list")
            .lines()
            .any(|line| line.starts_with(&job) && line.ends_with("\trunning"))
    );

    let remove = |what: &str, id: &str| {
        ending(&mut database.folder.command(&format!("{what} remove {} -- {id}", database.arguments())))
    };
    assert_eq!(remove("shares", doomed.json()["url"].as_str().unwrap()).0, 0);
    assert_eq!(remove("jobs", &job).0, 0);
    let (status, words) = remove("shares", "absent");
    assert!(status == 2 && words.contains("there is no share absent"));
    server.get(&format!("/api/v1/shares/{}", doomed.id())).is(404, "");
    server.get(&format!("/api/v1/shares/{}", kept.id())).is(200, "kept");
    server.get(&format!("/api/v1/jobs/{job}")).is(404, "");
    eventually("the job's process to end", || server.children().is_empty().then_some(()));
}

fn a_backup_restores_into_either_database(source: Database) {
    let server = Server::start(&source, "");
    let documents = [marked("small", 1), marked("large", 1500)];
    let shares = documents.each_ref().map(|document| server.share(document.clone()).id());
    let sweep =
        server.sweep(&json!({"study": "size", "repeats": 1, "noise": "with", "solver": "exact"})).id();
    let swept = server.ended_job(&sweep);
    let running = server.submit(&planted_train(), &json!({"rank": 2, "time_limit": 2})).id();
    source.operate("backup --out backup.sqlite");
    let backup = source.folder.path("backup.sqlite");
    assert_eq!(fs::metadata(&backup).unwrap().mode() & 0o777, 0o600);

    for target in [Database::sqlite(), Database::postgres()] {
        // This server is killed, so SQLite's log stays behind.
        let later = Server::start(&target, "").share(marked("later", 100)).id();
        let restore = format!("restore {} {}", backup.display(), target.arguments());
        assert!(ending(&mut target.folder.command(&restore)).1.contains("--replace"));
        target.folder.run(&format!("{restore} --replace"));
        let server = Server::start(&target, "");
        for (id, document) in shares.iter().zip(&documents) {
            assert!(server.get(&format!("/api/v1/shares/{id}")).text == *document);
        }
        server.get(&format!("/api/v1/shares/{later}")).is(404, "");
        assert_eq!(server.job(&sweep), swept);
        assert_eq!(server.ended_job(&running)["state"], "done");
    }
}

fn a_restore_waits_for_every_server_to_stop(database: Database) {
    let server = Server::start(&database, "--workers 0");
    let backup =
        database.folder.command(&format!("backup --out - {}", database.arguments())).output().unwrap();
    fs::write(database.folder.path("backup"), backup.stdout).unwrap();
    let share = format!("/api/v1/shares/{}", server.share(marked("later", 1)).id());
    let restore = format!("restore backup --replace {}", database.arguments());
    let (status, said) = ending(&mut database.folder.command(&restore));
    assert!(status == 2 && said.contains("stop the server first"), "{said}");
    server.get(&share).is(200, "later");
    assert!(server.terminate());
    database.folder.run(&restore);
    Server::start(&database, "").get(&share).is(404, "");
}

/// Those servers take no lock, so a session stands in for one, with a query of its rounds.
#[test]
fn a_restore_waits_for_the_servers_of_earlier_releases_too() {
    let database = Database::postgres();
    assert!(Server::start(&database, "").terminate());
    database.operate("backup --out backup");
    let round = "DELETE FROM jobs WHERE changed < (SELECT now FROM clock) - 1000";
    let mut session = database.tool("psql");
    session.args(["-Xq", "-c", round, "-f", "-", &database.url().unwrap()]);
    let mut session = session.stdin(Stdio::piped()).spawn().unwrap();
    let sessions = || database.select("SELECT COUNT(*) FROM pg_stat_activity WHERE query LIKE 'DELETE%'");
    eventually("its round", || (sessions() == "1").then_some(()));
    let restore = format!("restore backup --replace {}", database.arguments());
    let (status, said) = ending(&mut database.folder.command(&restore));
    assert!(status == 2 && said.contains("stop the server first"), "{said}");
    assert!(session.wait().unwrap().success());
    database.folder.run(&restore);
}

#[test]
fn a_mistaken_backup_or_restore_changes_nothing() {
    let database = Database::sqlite();
    let refused = |command: &str, words: &str| {
        let (status, said) = ending(&mut database.folder.command(&format!("{command} --data-dir data")));
        assert!(status == 2 && said.contains(words), "{command}: {said}");
    };
    refused("backup --out backup", "check --data-dir");
    let server = Server::start(&database, "");
    let share = format!("/api/v1/shares/{}", server.share(marked("mine", 600)).id());
    refused("backup --out data/boolweave.sqlite", "the database itself");
    database.operate("backup --out backup");
    drop(server);
    let whole = database.folder.read("backup");
    database.folder.python("import sqlite3; sqlite3.connect('foreign').execute('CREATE TABLE shares (id)')");
    for bytes in [&whole[..whole.len() / 2], b"text", b"", &database.folder.read("foreign")] {
        fs::write(database.folder.path("other"), bytes).unwrap();
        refused("restore other --replace", "other: it is damaged, or no backup");
    }
    Server::start(&database, "").get(&share).is(200, "mine");
}

#[test]
fn what_is_deleted_leaves_no_trace_in_files_that_only_their_owner_reads() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    for kilobytes in [1, 1500] {
        let share = server.share(marked("confidential", kilobytes));
        assert!(database.mentions("confidential"));
        server.unshare(&share).is(204, "");
        eventually("no trace", || (!database.mentions("confidential")).then_some(()));

        let table = format!("name,a,b\nlabel-of-mine,1,0\nother,0,1{}\n", "\n".repeat(kilobytes << 10));
        let job = server.ended_job(&server.submit(table.as_bytes(), &json!({})).id());
        eventually("no upload", || (!database.mentions("label-of-mine,1,0")).then_some(()));
        assert!(database.mentions("label-of-mine"), "{job}");
        Reply::of(
            server.request(
                Method::DELETE,
                &format!("/api/v1/jobs/{}?remove=true", job["id"].as_str().unwrap()),
            ),
        )
        .is(204, "");
        eventually("no result", || (!database.mentions("label-of-mine")).then_some(()));
    }
    server.share(marked("refused", 1500) + "!").is(400, "");
    eventually("no draft", || {
        (server.metric("stored_bytes") == 0.0 && !database.mentions("refused")).then_some(())
    });
    for file in fs::read_dir(database.folder.path("data")).unwrap().flatten() {
        assert_eq!(file.metadata().unwrap().mode() & 0o777, 0o600, "{file:?}");
    }
}

#[test]
fn any_folder_can_hold_the_data_and_one_that_cannot_is_named() {
    let database = Database::sqlite();
    let serve = |folder: &str| {
        let mut command = database.folder.command("serve --port 0 --data-dir");
        command.arg(folder);
        command
    };
    for folder in ["100%", "a%20b", "%ff é?mode=ro#x\\y", ":memory:", "file:x"] {
        let server = Server::spawn(&database, &mut serve(folder));
        assert_eq!(server.tiny_job()["state"], "done");
        assert!(database.folder.path(folder).join("boolweave.sqlite-wal").exists(), "{folder}");
    }
    fs::write(database.folder.path("a%20b/boolweave.sqlite"), [1; 5000]).unwrap();
    fs::remove_file(database.folder.path("a%20b/boolweave.sqlite-wal")).unwrap();
    // Root may write to anything but such a folder of the system's.
    for folder in ["log/data", "/proc/self", "a%20b"] {
        let (status, words) = ending(&mut serve(folder));
        assert!(status == 1 && words.contains(folder), "{words}");
    }
}

#[test]
fn metrics_are_for_this_machine_or_for_a_key() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0");
    let id = server.share(padded(1)).id();
    server.submit(b"1,0\n0,1", &json!({})).is(202, "");
    server.get(&format!("/r/{id}")).is(200, "");
    for name in ["shares", r#"jobs{state="queued"}"#, r#"requests_total{route="/r/{id}",status="200"}"#] {
        assert_eq!(server.metric(name), 1.0);
    }
    assert!(
        server.metric("stored_bytes") > padded(1).len() as f64 && !server.get("/metrics").text.contains(&id)
    );
    Reply::of(server.request(Method::GET, "/metrics").header("x-real-ip", "192.0.2.1"))
        .is(403, "BOOLWEAVE_METRICS_KEY");

    Server::start(&database, "--trust-proxy").get("/metrics").is(403, "");
    let server = Server::start(&database, "--metrics-key sesame");
    let with = |key: &str| Reply::of(server.request(Method::GET, "/metrics").bearer_auth(key));
    with("guess").is(403, "");
    with("sesame").is(200, "boolweave_shares 1");
}
