//! Who waits for whom: small jobs, senders, and the batches of a sweep.

use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::*;

on_both_databases!(a_sweep_ends_as_one_job);

#[test]
fn a_small_job_waits_for_no_long_one() {
    let (database, data) = (Database::sqlite(), planted_train());
    let server = Server::start(&database, "--workers 1 --job-threads 1");
    let long = server.submit(&data, &endless()).id();
    // Its settings do not give away that it is long.
    let disguised = server.submit(&data, &json!({"rank": 2, "effort": 1e6})).id();
    for id in [&long, &disguised] {
        server.job_when(id, |job| job["state"] == "running");
    }
    assert_eq!(server.tiny_job()["state"], "done");
    assert_eq!([&long, &disguised].map(|id| server.job(id)["state"].clone()), ["running", "queued"]);
    Reply::of(server.request(Method::DELETE, &format!("/api/v1/jobs/{long}"))).is(200, "");
    server.job_when(&disguised, |job| job["state"] == "running");
}

#[test]
fn a_small_file_is_checked_before_a_large_one_that_came_first() {
    let database = Database::sqlite();
    database
        .folder
        .python("import numpy; numpy.savez_compressed('zeros', numpy.zeros((600, 600, 600), bool))");
    let (server, zeros) = (Server::start(&database, "--workers 0"), database.folder.read("zeros.npz"));
    let large = std::thread::scope(|scope| {
        let large = scope.spawn(|| server.submit(&zeros, &json!({})).id());
        // Large checks have a low priority, and take turns. This one is held still.
        let held = eventually("a large check", || {
            server.children().into_iter().find(|&child| niceness(child) > Some(10))
        });
        signal(held, "STOP");
        server.submit(b"1,0\n0,1", &json!({})).is(202, "");
        assert!(!large.is_finished());
        // A check that is killed is made again.
        signal(held, "KILL");
        large.join().unwrap()
    });
    assert_eq!(database.select(&format!("SELECT lane FROM jobs WHERE id = '{large}'")), "long");
}

fn niceness(process: u32) -> Option<i32> {
    std::fs::read_to_string(format!("/proc/{process}/stat"))
        .ok()?
        .rsplit(") ")
        .next()?
        .split(' ')
        .nth(16)?
        .parse()
        .ok()
}

#[test]
fn senders_take_turns_and_none_fills_the_queue() {
    let (database, data) = (Database::sqlite(), planted_train());
    let server = Server::start(&database, "--trust-proxy --workers 0 --max-queue 125");
    let submit = |address: &str, settings: &Value| {
        Reply::of(server.job_request(&data, settings).header("x-forwarded-for", address))
    };
    let flood: Vec<_> = (0..120).map(|_| submit("192.0.2.1", &endless()).id()).collect();
    submit("192.0.2.1", &endless()).is(429, "its limit of 120 jobs");
    let other = submit("192.0.2.2", &endless()).id();
    let _workers = Server::start(&database, "--workers 2 --job-threads 1");
    for id in [&flood[0], &other] {
        server.job_when(id, |job| job["state"] == "running");
    }
}

fn a_sweep_ends_as_one_job(database: Database) {
    let server = Server::start(&database, "--job-threads 1 --max-queue 1");
    let slow = json!({"study": "order", "repeats": 100, "solver": "exact"});
    let id = server.sweep(&slow).id();
    server.job_when(&id, |job| {
        job["state"] == "running"
            && job["progress"]["stage"].as_str().is_some_and(|stage| stage.ends_with("of 7000"))
    });
    Reply::of(server.request(Method::DELETE, &format!("/api/v1/jobs/{id}"))).is(200, "");
    let job = server.ended_job(&id);
    assert!(job["state"] == "cancelled" && job["result"]["outcomes"][0].is_object(), "{job}");
    server.get(&format!("/api/v1/jobs/{id}.0")).is(404, "");
    drop(server);

    let server = Server::start(&database, "--job-threads 1 --max-job-seconds 1");
    let job = server.ended_job(&server.sweep(&slow).id());
    assert!(
        job["state"] == "failed" && job["error"].as_str().unwrap().contains("limit of 1 second"),
        "{job}"
    );
}

#[test]
fn a_sweep_is_spread_over_the_workers_and_gives_the_command_lines_outcomes() {
    let (database, folder) = (Database::postgres(), Folder::with_tensor(1));
    let server = Server::start(&database, "--workers 0");
    let sweep = json!({"study": "rank", "repeats": 3, "solver": "exact", "data_shape": [6, 7, 8]});
    let form = reqwest::blocking::multipart::Form::new().text("sweep", sweep.to_string());
    let form = form.part(
        "file",
        reqwest::blocking::multipart::Part::bytes(folder.read("data.npy")).file_name("data.npy"),
    );
    let homes = [Database::sqlite(), Database::sqlite()];
    let worker = format!("worker --workers 1 --job-threads 1 --lease 2 {}", database.arguments());
    let [doomed, _survivor] =
        homes.each_ref().map(|home| Server::spawn(home, &mut home.folder.command(&worker)));
    let id = Reply::of(server.request(Method::POST, "/api/v1/jobs").multipart(form)).id();
    eventually("both to work", || {
        homes.iter().all(|home| !home.logged("job ended").is_empty()).then_some(())
    });
    drop(doomed);
    let job = server.ended_job(&id);
    assert!(job["state"] == "done" && job["progress"]["stage"] == "Trial 105 of 105", "{job}");

    folder.run("experiment rank --data data.npy --repeats 3 --solver exact --out study");
    let table = folder.text("study/trials.csv");
    let expected = table.lines().skip(1).map(|row| row.rsplit(',').nth(3).unwrap().to_owned());
    let outcomes = job["result"]["outcomes"].as_array().unwrap();
    assert!(outcomes.iter().map(|outcome| outcome["errors"].to_string()).eq(expected));
}
