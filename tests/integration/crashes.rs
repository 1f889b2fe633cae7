//! SIGKILL at awkward moments.

use std::collections::HashMap;
use std::time::Duration;

use serde_json::{Value, json};
use shared::random::Random;

use crate::harness::*;
use crate::tokens::on_dwave;

on_both_databases!(twenty_kills_lose_nothing_and_pay_nothing_twice);

/// Checks that every job is done, and that together they made exactly the calls that were paid for.
fn settled(server: &Server, jobs: &[String], stand_in: &StandIn) -> Vec<Value> {
    let jobs: Vec<Value> = jobs.iter().map(|id| server.ended_job(id)).collect();
    assert!(
        jobs.iter().all(|job| job["state"] == "done"),
        "{:?}",
        jobs.iter().map(|job| &job["error"]).collect::<Vec<_>>()
    );
    assert_eq!(
        jobs.iter().map(|job| job["result"]["qpu"]["calls"].as_u64().unwrap()).sum::<u64>(),
        stand_in.paid_once() as u64
    );
    jobs
}

fn seeded(seed: u64) -> Value {
    let mut settings = on_dwave();
    settings["seed"] = seed.into();
    settings
}

fn twenty_kills_lose_nothing_and_pay_nothing_twice(database: Database) {
    let (stand_in, folder, mut random) = (StandIn::start(), Folder::with_tensor(1), Random::new(1));
    let start = || Server::spawn(&database, &mut stand_in.connect(Server::command(&database, "--lease 1")));
    let (mut shares, mut jobs) = (Vec::new(), Vec::new());
    for kill in 0..20 {
        let (paid, server) = (stand_in.ledger().len(), start());
        if kill % 2 == 0 {
            jobs.push(server.submit(&folder.read("data.npy"), &seeded(kill)).id());
        }
        // Jobs have a low priority, so on a busy machine every kill could come before any work.
        if kill % 4 == 0 {
            eventually("a call", || (stand_in.ledger().len() > paid).then_some(()));
        }
        std::thread::sleep(Duration::from_millis(random.below(600) as u64));
        shares.push(server.share(fixture("result-format-1.json")).id());
    }
    let server = start();
    shares.iter().for_each(|id| server.get(&format!("/api/v1/shares/{id}")).is(200, "network"));
    let jobs = settled(&server, &jobs, &stand_in);

    succeeded(
        stand_in
            .connect(folder.command(
                "decompose data.npy --network tt --rank 3 --solver dwave --reads 20 --out result.json",
            ))
            .output()
            .unwrap(),
    );
    assert_eq!(
        jobs[0]["result"]["network"],
        folder.json("result.json")["network"],
        "a resumed job ends as an undisturbed one does"
    );
}

#[test]
fn two_workers_finish_a_batch_exactly_once_while_one_is_killed() {
    let (stand_in, database, data) =
        (StandIn::start(), Database::postgres(), Folder::with_tensor(1).read("data.npy"));
    let server = Server::spawn(&database, &mut stand_in.connect(Server::command(&database, "--workers 0")));
    let worker = || {
        Server::spawn(
            &database,
            &mut stand_in.connect(
                database.folder.command(&format!("worker --workers 1 --lease 2 {}", database.arguments())),
            ),
        )
    };
    let (doomed, _survivor) = (worker(), worker());
    stand_in.control(json!({"delay": 0.4}));
    let jobs: Vec<String> = (0..6).map(|seed| server.submit(&data, &seeded(seed)).id()).collect();
    eventually("both to work", || {
        (jobs.iter().filter(|id| server.job(id)["state"] == "running").count() == 2
            && stand_in.ledger().len() > 3)
            .then_some(())
    });
    drop(doomed);
    stand_in.control(json!({"delay": 0}));
    settled(&server, &jobs, &stand_in);

    let counts = |message: &str| {
        let log = String::from_utf8(database.folder.read("log")).unwrap();
        let mut counts = HashMap::<String, usize>::new();
        log.lines()
            .filter_map(|line| serde_json::from_str::<Value>(line).ok())
            .filter(|line| line["message"] == message)
            .for_each(|line| *counts.entry(line["job"].to_string()).or_default() += 1);
        counts.into_values().collect::<Vec<_>>()
    };
    assert_eq!(eventually("the log", || Some(counts("job ended")).filter(|ended| ended.len() == 6)), [1; 6]);
    assert!(counts("job started").iter().sum::<usize>() > 6, "the killed worker had a job");
}
