//! A server or a worker with nothing to do leaves the database alone, and still hears of a new job.

use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::json;

use crate::harness::*;

on_both_databases!(idle_processes_ask_next_to_nothing, a_new_job_wakes_the_workers_of_another_process);

/// A process that runs jobs, besides the one that is sent them.
fn worker(database: &Database, options: &str) -> Server {
    let command = if database.is_postgres() { "worker" } else { "serve --port 0" };
    Server::spawn(
        database,
        &mut database.folder.command(&format!("{command} {options} {}", database.arguments())),
    )
}

fn idle_processes_ask_next_to_nothing(database: Database) {
    let (server, _worker) =
        (Server::start(&database, "--log-level debug"), worker(&database, "--log-level debug"));
    let queries = || database.log().iter().filter(|line| line["rows_returned"].is_number()).count();
    let at_start = queries();
    assert_eq!(server.tiny_job()["state"], "done");
    assert!(queries() > at_start + 5, "the log shows no queries");
    let settled = eventually("the job to be cleared away", || {
        let before = queries();
        sleep(Duration::from_millis(500));
        (queries() == before).then_some(before)
    });
    let start = Instant::now();
    sleep(Duration::from_secs(4));
    // A slow machine only raises the bound. Polling often enough to start a job in time would make 40.
    let (asked, bound) = (queries() - settled, 2 + start.elapsed().as_secs() as usize);
    assert!(asked <= bound, "{asked} queries: {:#?}", database.log().last());
}

fn a_new_job_wakes_the_workers_of_another_process(database: Database) {
    // With such a lease, no round of tending comes to find the job.
    let server = Server::start(&database, "--workers 0 --lease 100000");
    let waiting = server.submit(b"1,0\n0,1", &json!({})).id();
    let _worker = worker(&database, "--lease 100000");
    assert_eq!(server.ended_job(&waiting)["state"], "done");
    for _ in 0..3 {
        assert_eq!(server.tiny_job()["state"], "done");
    }
    assert_eq!(database.logged("job started").len(), 4);
}

#[test]
fn a_worker_hears_of_jobs_again_once_postgres_is_back() {
    let mut database = Database::postgres();
    let _worker = worker(&database, "--lease 100000");
    database.stop();
    database.start();
    let server = Server::start(&database, "--workers 0 --lease 100000");
    for _ in 0..2 {
        assert_eq!(server.tiny_job()["state"], "done");
    }
}
