use serde_json::{Value, json};

use crate::harness::*;
use crate::jobs::endless;

on_both_databases!(storage_and_bodies_are_limited);

/// A valid result of about this size.
fn padded(kilobytes: usize) -> Vec<u8> {
    [fixture("result-format-1.json"), vec![b' '; kilobytes << 10]].concat()
}

fn storage_and_bodies_are_limited(database: Database) {
    let server = Server::start(&database, "--max-share 1 --max-upload 1 --max-storage 1");
    server.share(padded(1025)).is(413, "limit of 1 MB");
    server.submit(&[b'1'; 1025 << 10], &json!({})).is(413, "limit of 1 MB");
    server.share(padded(600)).is(201, "");
    server.share(padded(600)).is(507, "storage is full");
    server.submit("1,0\n".repeat(150_000).as_bytes(), &json!({})).is(507, "storage is full");
}

#[test]
fn the_rate_and_the_queue_are_limited() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--writes-per-minute 3 --max-queue 2 --workers 0");
    let submit = || server.submit(b"1,0\n0,1", &json!({}));
    submit().is(202, "");
    submit().is(202, "");
    submit().is(429, "queue is at its limit of 2");
    assert!((0..5).any(|_| server.share("").text.contains("requests per minute")));
    server.get("/api/v1/shares/x").is(404, "");
}

#[test]
fn a_jobs_time_and_memory_are_limited() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--max-job-seconds 1 --max-job-memory 100 --job-threads 1");
    let job = server.ended_job(&server.submit(&Folder::with_tensor(1).read("data.npy"), &endless()).id());
    assert!(
        job["error"].as_str().unwrap().contains("limit of 1 second") && job["result"]["network"].is_object(),
        "{job}"
    );
    // 2 billion cells take 250 MB even when packed.
    server
        .submit(b"%%MatrixMarket matrix coordinate pattern general\n40000 50000 1\n1 1\n", &json!({}))
        .is(400, "limit of 100 MB of memory");
    server.get("/healthz").is(200, "ok");
}

#[test]
fn forty_students_fit_under_the_defaults() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let student = || {
        let id = server.submit(b"1,0\n0,1", &json!({})).id();
        for _ in 0..5 {
            server.get(&format!("/r/{}", server.share(fixture("result-format-1.json")).id())).is(200, "");
        }
        server.get(&format!("/api/v1/jobs/{id}/events")).is(200, r#""state":"done""#);
    };
    std::thread::scope(|class| (0..40).for_each(|_| drop(class.spawn(student))));
}

#[test]
fn a_full_disk_gives_an_error_and_damages_nothing() {
    let database = Database::sqlite();
    // A limit on the size of files makes writes fail as they do on a full disk.
    let mut cramped = isolated("bash");
    cramped
        .args(["-c", r#"trap "" XFSZ; ulimit -f 1500; exec "$0" serve --port 0 --data-dir data"#, BINARY])
        .current_dir(database.folder.path(""));
    let server = Server::spawn(&database, &mut cramped);
    let replies: Vec<Reply> = (0..12).map(|_| server.share(padded(200))).collect();
    replies[11].is(507, "disk is full");
    let stored: Vec<String> = replies.iter().filter(|reply| reply.status == 201).map(Reply::id).collect();
    let whole = |server: &Server| {
        stored.iter().all(|id| {
            server.get(&format!("/api/v1/shares/{id}")).json()
                == serde_json::from_slice::<Value>(&padded(0)).unwrap()
        })
    };
    assert!(!stored.is_empty() && whole(&server));
    drop(server);
    let server = Server::start(&database, "");
    assert!(whole(&server));
    server.share(padded(200)).is(201, "");
}
