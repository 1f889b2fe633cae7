use std::io::{Read, Write};

use reqwest::Method;
use serde_json::json;

use crate::harness::*;

on_both_databases!(
    storage_and_bodies_are_limited,
    each_address_has_its_part_of_the_storage,
    simultaneous_posts_overshoot_no_limit,
    results_keep_to_the_storage_limit,
    large_uploads_at_once_arrive_whole
);

fn storage_and_bodies_are_limited(database: Database) {
    let server = Server::start(&database, "--max-share 1 --max-upload 1 --max-storage 1");
    server.share(padded(1025)).is(413, "limit of 1 MB");
    server.submit(&[b'1'; 1025 << 10], &json!({})).is(413, "limit of 1 MB");
    server.share(padded(600)).is(201, "");
    server.share(padded(600)).is(507, "storage is full");
    server.submit("1,0\n".repeat(150_000).as_bytes(), &json!({})).is(507, "storage is full");
}

fn each_address_has_its_part_of_the_storage(database: Database) {
    let start = || Server::start(&database, "--trust-proxy --max-storage 8");
    let share = |server: &Server, address: &str, kilobytes| {
        let request = server.request(Method::POST, "/api/v1/shares").header("x-forwarded-for", address);
        Reply::of(request.body(padded(kilobytes)))
    };
    let server = start();
    // A large share lies in a blob, and a small one in its row.
    let [large, _] = [1800, 200].map(|kilobytes| share(&server, "192.0.2.1", kilobytes));
    drop(server);
    let server = start();
    share(&server, "192.0.2.1", 100).is(507, "its part of the server's storage, 2 MB");
    let job = server.job_request("1,0\n".repeat(30_000).as_bytes(), &json!({}));
    Reply::of(job.header("x-forwarded-for", "192.0.2.1")).is(507, "its part");
    share(&server, "192.0.2.2", 1800).is(201, "");
    server.unshare(&large).is(204, "");
    eventually("its room to be free", || (share(&server, "192.0.2.1", 1000).status == 201).then_some(()));
    assert!(!database.mentions("192.0.2.1"));
}

/// A browser sends all of a body before it reads the reply, and then sends its next request on the same connection.
#[test]
fn a_refusal_that_comes_before_the_body_is_seen_and_closes_the_connection() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--max-share 1");
    let (piece, pieces) = (vec![b' '; 1 << 20], 14);
    let mut socket = server.send("POST /api/v1/shares", &format!("Content-Length: {}", pieces << 20));
    for _ in 0..pieces {
        socket.write_all(&piece).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(500));
    }
    let mut reply = String::new();
    socket.read_to_string(&mut reply).unwrap();
    assert!(reply.starts_with("HTTP/1.1 413") && reply.contains("connection: close\r\n"), "{reply}");
    // One whose body was read leaves it open.
    let refusal = server.share("{}");
    assert!(refusal.status == 400 && !refusal.headers.contains_key("connection"), "{refusal:?}");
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
    let job = server.ended_job(&server.submit(&planted_train(), &endless()).id());
    assert!(
        job["error"].as_str().unwrap().contains("limit of 1 second") && job["result"]["network"].is_object(),
        "{job}"
    );
    // 2 billion cells take 250 MB even when packed.
    server
        .submit(b"%%MatrixMarket matrix coordinate pattern general\n40000 50000 1\n1 1\n", &json!({}))
        .is(400, "limit of 100 MB of memory");
    database
        .folder
        .python("import numpy; numpy.savez_compressed('zeros', numpy.zeros((500, 500, 500), bool))");
    server.submit(&database.folder.read("zeros.npz"), &json!({})).is(400, "limit of 100 MB of memory");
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

/// Sends twenty requests at once, and counts those that are taken.
fn taken(request: impl Fn() -> Reply + Sync, refusal: u16) -> usize {
    let statuses = std::thread::scope(|scope| {
        [(); 20].map(|()| scope.spawn(|| request().status)).map(|sent| sent.join().unwrap())
    });
    assert!(statuses.iter().all(|&status| status < 300 || status == refusal), "{statuses:?}");
    statuses.into_iter().filter(|&status| status < 300).count()
}

fn simultaneous_posts_overshoot_no_limit(database: Database) {
    let servers = [(); 2].map(|()| Server::start(&database, "--workers 0 --max-queue 3 --max-storage 1"));
    let turn = std::sync::atomic::AtomicUsize::new(0);
    let server = || &servers[turn.fetch_add(1, std::sync::atomic::Ordering::Relaxed) % 2];
    assert_eq!(taken(|| server().submit(b"1,0\n0,1", &json!({})), 429), 3);
    assert_eq!(taken(|| server().share(padded(180)), 507), 5);
}

/// Its result is as large as itself, for its labels.
fn labelled_table(kilobytes: usize) -> String {
    let rows = (0..kilobytes).map(|row| format!("row {row} {},{},1\n", "x".repeat(1000), row % 2));
    format!("name,a,b\n{}", String::from_iter(rows))
}

fn results_keep_to_the_storage_limit(database: Database) {
    let server = Server::start(&database, "--max-storage 3");
    let run =
        |kilobytes| server.ended_job(&server.submit(labelled_table(kilobytes).as_bytes(), &json!({})).id());
    let job = run(1700);
    assert!(
        job["state"] == "failed" && job["error"].as_str().unwrap().contains("storage is full"),
        "{}",
        job["error"]
    );
    eventually("the upload to go", || (server.metric("stored_bytes") < 10_000.0).then_some(()));
    assert_eq!(run(1200)["result"]["input"]["modes"][0]["labels"].as_array().unwrap().len(), 1200);
}

fn large_uploads_at_once_arrive_whole(database: Database) {
    database
        .folder
        .python("import numpy; numpy.save('data', numpy.arange(1 << 23).reshape(2048, -1) % 3 == 0)");
    let (server, data) = (Server::start(&database, "--job-threads 1"), database.folder.read("data.npy"));
    let run = || {
        server.ended_job(
            &server.submit(&data, &json!({"network": "matrix", "rank": 1, "stop_at": 1 << 23})).id(),
        )
    };
    for job in std::thread::scope(|scope| [(); 8].map(|()| scope.spawn(run)).map(|job| job.join().unwrap())) {
        assert_eq!(job["result"]["input"]["ones"], (1 << 23) / 3 + 1, "{}", job["error"]);
    }
    assert_eq!(database.logged("job started").len(), 8);
}

#[test]
fn a_job_that_breaks_its_limit_on_memory_is_not_tried_again() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--max-job-memory 300 --job-threads 1");
    // It is read in a few bytes, but its search keeps something for each of the rows.
    let file = b"%%MatrixMarket matrix coordinate pattern general\n16000000 20 2\n1 1\n2 2\n";
    let job = server.ended_job(&server.submit(file, &json!({"network": "tucker", "rank": 8})).id());
    assert!(job["error"].as_str().unwrap().contains("limit of 300 MB of memory"), "{job}");
    let lanes = Vec::from_iter(database.logged("job started").iter().map(|line| line["lane"].clone()));
    assert!(lanes == ["quick", "long"] && database.select("SELECT crashes FROM jobs") == "0", "{lanes:?}");
}
