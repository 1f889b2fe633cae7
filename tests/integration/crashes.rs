//! SIGKILL at awkward moments.

use std::collections::HashMap;
use std::time::Duration;

use serde_json::{Value, json};
use shared::random::Random;

use crate::harness::*;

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
    let start = || Server::with_dwave(&database, &stand_in, "--lease 1");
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
                "decompose data.npy --network tt --rank 3 --solver dwave --effort 0.01 --out result.json",
            ))
            .output()
            .unwrap(),
    );
    assert_eq!(
        present(&jobs[0]["result"]["network"]),
        &folder.json("result.json")["network"],
        "a resumed job ends as an undisturbed one does"
    );
}

#[test]
fn two_workers_finish_a_batch_exactly_once_while_one_is_killed() {
    let (stand_in, database, data) = (StandIn::start(), Database::postgres(), planted_train());
    let server = Server::with_dwave(&database, &stand_in, "--workers 0");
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
        let mut counts = HashMap::<String, usize>::new();
        database
            .logged(message)
            .iter()
            .for_each(|line| *counts.entry(line["job"].to_string()).or_default() += 1);
        counts.into_values().collect::<Vec<_>>()
    };
    assert_eq!(eventually("the log", || Some(counts("job ended")).filter(|ended| ended.len() == 6)), [1; 6]);
    assert!(counts("job started").iter().sum::<usize>() > 6, "the killed worker had a job");
}

#[test]
fn a_job_whose_process_is_killed_goes_on_and_pays_nothing_twice() {
    let (stand_in, database, data) = (StandIn::start(), Database::sqlite(), planted_train());
    let start = || Server::with_dwave(&database, &stand_in, "");
    let after_a_call = |server: &Server| {
        let paid = stand_in.ledger().len();
        eventually("a call", || (stand_in.ledger().len() > paid).then(|| server.children()))
    };
    stand_in.control(json!({"delay": 0.5}));
    let server = start();
    let own = Reply::of(server.job_request(&data, &seeded(1)).header("x-dwave-token", VISITOR_TOKEN)).id();
    for name in ["KILL", "TERM"] {
        after_a_call(&server).into_iter().for_each(|child| signal(child, name));
    }
    stand_in.control(json!({"delay": 0}));
    server.ended_job(&own);

    stand_in.control(json!({"delay": 0.5}));
    let servers = server.submit(&data, &seeded(2)).id();
    // As systemd does by default.
    let children = after_a_call(&server);
    [server.id()].into_iter().chain(children).for_each(|process| signal(process, "TERM"));
    assert!(server.terminate());
    stand_in.control(json!({"delay": 0}));
    settled(&start(), &[own, servers], &stand_in);
}

#[test]
fn a_job_whose_process_always_dies_fails_in_the_end() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--job-threads 1");
    let id = server.submit(&planted_train(), &endless()).id();
    let job = server.job_when(&id, |job| {
        server.children().into_iter().for_each(|child| signal(child, "KILL"));
        job["state"] == "failed"
    });
    assert!(job["error"].as_str().unwrap().contains("unexpectedly 5 times"));
}
