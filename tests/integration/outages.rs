//! A database that is locked, down or out of room.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::harness::*;

fn running_job(server: &Server) -> String {
    let id = server.submit(&planted_train(), &endless()).id();
    server.job_when(&id, |job| job["progress"].is_object());
    id
}

fn assert_undisturbed(server: &Server, database: &Database, id: &str) {
    let work = || server.job(id)["progress"]["work"].as_u64();
    let before = eventually("the job", work);
    eventually("more work", || (work() > Some(before)).then_some(()));
    assert_eq!(database.logged("job started").len(), 1);
}

#[test]
fn a_job_outlasts_a_lock_on_its_database() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--lease 2 --job-threads 1");
    let id = running_job(&server);
    let program = "import sqlite3, time\nlock = sqlite3.connect('data/boolweave.sqlite', timeout=60)\n\
        lock.execute('BEGIN IMMEDIATE')\nprint(flush=True)\ntime.sleep(6)";
    let mut lock = python()
        .args(["-c", program])
        .current_dir(database.folder.path(""))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(lock.stdout.take().unwrap()).lines().next();
    server.share(padded(1)).is(201, "");
    assert!(lock.wait().unwrap().success());
    assert_undisturbed(&server, &database, &id);
}

#[test]
fn without_postgres_the_server_says_so_and_its_jobs_go_on() {
    let mut database = Database::postgres();
    let server = Server::start(&database, "--lease 2 --job-threads 1");
    let id = running_job(&server);
    database.stop();
    server.get("/healthz").is(503, "cannot be reached");
    server.share(padded(1)).is(503, "cannot be reached");
    assert_eq!(server.metric("database_up"), 0.0);
    eventually("a failed renewal", || database.logged("a lease could not be renewed").pop());
    database.start();
    eventually("health", || (server.get("/healthz").status == 200).then_some(()));
    assert_undisturbed(&server, &database, &id);
    assert_eq!(server.tiny_job()["state"], "done");

    database.stop();
    assert!(server.terminate());
}

#[test]
fn a_share_can_be_deleted_after_something_else_has_filled_the_disk() {
    let database = Database::sqlite();
    std::fs::create_dir(database.folder.path("disk")).unwrap();
    // A small disk that only the server sees, and that goes when it does.
    let on_small_disk = |program: &str| {
        let mut command = isolated("unshare");
        let script = format!("mount -t tmpfs -o size=12m tmpfs disk && exec {program}");
        command
            .args(["--map-root-user", "--mount", "sh", "-c", &script, BINARY])
            .current_dir(database.folder.path(""));
        command
    };
    if !on_small_disk("true").output().is_ok_and(|output| output.status.success()) {
        return eprintln!("skipped, as this system lets no test mount a disk of its own");
    }
    let server = Server::spawn(&database, &mut on_small_disk(r#""$0" serve --port 0 --data-dir disk/data"#));
    let filler = format!("/proc/{}/cwd/disk/filler", server.id());
    let mut filler = std::fs::File::create(filler).unwrap();
    let shares = [200, 2000].map(|kilobytes| server.share(padded(kilobytes)));
    for _ in 0..2 {
        assert!(filler.write_all(&vec![0; 12 << 20]).is_err());
        server.get("/healthz").is(503, "disk is full");
        server.share(padded(1)).is(507, "disk is full");
    }
    for share in shares {
        server.unshare(&share).is(204, "");
    }
    eventually("room", || (server.share(padded(1)).status == 201).then_some(()));
}

#[test]
fn a_full_disk_is_reported_damages_nothing_and_can_be_cleared() {
    let database = Database::sqlite();
    // A limit on the size of files makes writes fail as they do on a full disk.
    let mut cramped = isolated("bash");
    cramped
        .args(["-c", r#"trap "" XFSZ; ulimit -f 1500; exec "$0" serve --port 0 --data-dir data"#, BINARY])
        .current_dir(database.folder.path(""));
    let server = Server::spawn(&database, &mut cramped);
    let mut replies: Vec<Reply> = (0..12).map(|_| server.share(padded(200))).collect();
    replies[11].is(507, "disk is full");
    server.get("/healthz").is(503, "disk is full");
    replies.retain(|reply| reply.status == 201);
    let path = |reply: &Reply| format!("/api/v1/shares/{}", reply.id());
    for reply in replies.drain(..3) {
        server.unshare(&reply).is(204, "");
    }
    eventually("health", || (server.get("/healthz").status == 200).then_some(()));
    server.share(padded(1)).is(201, "");
    drop(server);
    let server = Server::start(&database, "");
    assert!(
        !replies.is_empty()
            && replies.iter().all(|reply| server.get(&path(reply)).text.as_bytes() == padded(200))
    );
}
