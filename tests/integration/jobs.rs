use reqwest::Method;
use reqwest::blocking::multipart::Form;
use serde_json::json;

use crate::harness::*;

on_both_databases!(
    a_job_gives_the_command_lines_result,
    cancelling_keeps_the_best_so_far,
    a_job_goes_on_after_sigterm,
    ended_jobs_expire_and_shares_do_not
);

fn a_job_gives_the_command_lines_result(database: Database) {
    let (server, folder) = (Server::start(&database, ""), Folder::with_tensor(1));
    let accepted = server.submit(&folder.read("data.npy"), &json!({"network": "ht", "rank": 3, "seed": 4}));
    accepted.is(202, "id");
    let events = server.get(&format!("/api/v1/jobs/{}/events", accepted.id()));
    assert!(
        events.headers["content-type"] == "text/event-stream"
            && events.headers["x-accel-buffering"] == "no"
            && events.text.trim_end().lines().last().unwrap().contains(r#""state":"done""#)
    );
    folder.run("decompose data.npy --network ht --rank 3 --seed 4 --out result.json");
    assert_eq!(
        present(&server.job(&accepted.id())["result"]["network"]),
        &folder.json("result.json")["network"]
    );

    let id = server.submit(&folder.read("data.npy"), &json!({"aim": "groups"})).id();
    folder.run("decompose data.npy --aim groups --out result.json");
    assert_eq!(present(&server.ended_job(&id)["result"]["groups"]), &folder.json("result.json")["groups"]);

    server
        .submit(&folder.read("data.npy"), &json!({"aim": "groups", "network": "tt"}))
        .is(400, "cannot take a network");
    server.submit(b"1,0\n1", &json!({})).is(400, "line 2");
    server.submit(&folder.read("data.npy"), &json!({"rank": 99})).is(400, "from 1 to 64");
    server
        .submit(&folder.read("data.npy"), &json!({"endpoint": "http://127.0.0.1:1"}))
        .is(400, "unknown field");

    let from = |field: &'static str, text: String| {
        let form = Form::new().text("settings", "{}").text(field, text);
        Reply::of(server.request(Method::POST, "/api/v1/jobs").multipart(form))
    };
    assert_eq!(server.ended_job(&from("sample", "adder".into()).id())["result"]["title"], "Binary adder");
    from("sample", "none".into()).is(400, "no such sample");
    from("result", folder.json("result.json").to_string()).is(400, "does not include its data");
    from("result", "1,0".into()).is(400, "not a Boolweave result");

    let id = server.sweep(&json!({"study": "size", "repeats": 1, "noise": "with", "solver": "exact"})).id();
    assert_eq!(server.ended_job(&id)["result"]["outcomes"].as_array().unwrap().len(), 45);
}

fn cancelling_keeps_the_best_so_far(database: Database) {
    let (server, data) = (Server::start(&database, "--workers 1 --job-threads 1"), planted_train());
    let running = server.submit(&data, &endless()).id();
    server.job_when(&running, |job| job["progress"]["work"].as_u64() > Some(0));
    let queued = server.submit(&data, &endless()).id();
    let cancel = |id: &str| Reply::of(server.request(Method::DELETE, &format!("/api/v1/jobs/{id}")));
    cancel(&queued).is(200, r#""state":"cancelled""#);
    cancel(&format!("{running}?remove=true")).is(409, "has not ended");
    cancel(&running).is(200, "");
    let job = server.ended_job(&running);
    assert!(
        job["state"] == "cancelled"
            && count(&job["result"]["errors"]) < count(&job["result"]["input"]["ones"]),
        "{job}"
    );
    cancel(&running).is(200, r#""state":"cancelled""#);
    assert_eq!(server.job(&running), job);
    cancel(&format!("{running}?remove=true")).is(204, "");
    cancel(&running).is(404, "no such job");
}

fn a_job_goes_on_after_sigterm(database: Database) {
    // With so long a lease, only a clean hand-over lets the next server take the job.
    let server = Server::start(&database, "--lease 100000 --job-threads 1");
    let id = server.submit(&planted_train(), &json!({"rank": 2, "time_limit": 2})).id();
    server.job_when(&id, |job| job["state"] != "queued");
    assert!(server.terminate());
    assert_eq!(Server::start(&database, "--job-threads 1").ended_job(&id)["state"], "done");
}

fn ended_jobs_expire_and_shares_do_not(database: Database) {
    let server = Server::start(&database, "--keep-jobs 0 --lease 2");
    let share = server.share(fixture("result-format-1.json")).id();
    let id = server.submit(b"1,0\n0,1", &json!({})).id();
    server.job_when(&id, |job| job["error"].as_str().is_some_and(|error| error.contains("expired")));
    server.get(&format!("/api/v1/shares/{share}")).is(200, "network");
}
