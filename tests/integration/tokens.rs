//! Who may spend which token, and where tokens never go.

use reqwest::Method;
use serde_json::json;

use crate::harness::*;

on_both_databases!(a_visitors_job_waits_for_its_token_after_a_crash);

#[test]
fn another_web_page_cannot_spend_the_servers_token() {
    let (stand_in, database, data) = (StandIn::start(), Database::sqlite(), planted_train());
    let server = Server::with_dwave(&database, &stand_in, "");
    let submit =
        |header: &str, value: &str| Reply::of(server.job_request(&data, &on_dwave()).header(header, value));
    submit("origin", "http://elsewhere.test").is(403, "other web pages");
    submit("origin", "null").is(403, "other web pages");
    submit("host", "rebound.test").is(403, "only to localhost");
    server.submit(&data, &json!({"solver": "dwave", "qpu": {"budget": 61}})).is(400, "limit of 60 seconds");
    for header in [
        "forwarded",
        "x-forwarded-for",
        "x-forwarded-proto",
        "x-real-ip",
        "via",
        "cf-connecting-ip",
        "true-client-ip",
    ] {
        submit(header, "").is(403, "behind a proxy");
        Reply::of(server.request(Method::GET, "/api/v1/solvers").header(header, "x"))
            .is(200, r#""server_token":false"#);
    }
    assert_eq!(stand_in.paid_once(), 0);

    server.get("/api/v1/solvers").is(200, "Stand_in");
    let job = server.ended_job(&submit("origin", &server.address).id());
    assert!(job["state"] == "done" && job["result"]["settings"]["qpu"]["budget"] == 10.0, "{job}");
    // This refusal quotes the token.
    stand_in.control(json!({"faults": [{"step": "submit", "action": "echo"}]}));
    let job = server.ended_job(&server.submit(&data, &on_dwave()).id());
    assert!(job["error"].as_str().unwrap().contains("[token]") && !database.mentions(SERVER_TOKEN), "{job}");
}

#[test]
fn a_server_that_others_can_reach_needs_its_access_key() {
    let (stand_in, database, data) = (StandIn::start(), Database::sqlite(), planted_train());
    let start = |options: &str| {
        let options = format!("--workers 0 --public-url https://class.test {options}");
        Server::with_dwave(&database, &stand_in, &options)
    };
    start("").submit(&data, &on_dwave()).is(403, "has no access key");
    let server = start("--access-key sesame");
    let submit = |key: &str| Reply::of(server.job_request(&data, &on_dwave()).bearer_auth(key));
    submit("guess").is(403, "takes its access key");
    submit("sesame").is(202, "");
    server.share(fixture("result-format-1.json")).is(201, "https://class.test/r/");
}

fn a_visitors_job_waits_for_its_token_after_a_crash(database: Database) {
    let stand_in = StandIn::start();
    let start = || Server::with_dwave(&database, &stand_in, "--lease 2");
    stand_in.control(json!({"delay": 2}));
    let server = start();
    let id =
        Reply::of(server.job_request(&planted_train(), &on_dwave()).header("x-dwave-token", VISITOR_TOKEN))
            .id();
    eventually("two calls", || (stand_in.ledger().len() >= 2).then_some(()));
    let pending = stand_in.ledger()[1]["id"].as_str().unwrap().to_owned();
    eventually("its id to be stored", || database.mentions(&pending).then_some(()));
    drop(server);
    stand_in.control(json!({"delay": 0}));

    let server = start();
    server.job_when(&id, |job| job["state"] == "waiting-for-token");
    let resume = |token: &str| {
        Reply::of(
            server.request(Method::POST, &format!("/api/v1/jobs/{id}/token")).header("x-dwave-token", token),
        )
    };
    let waits_saying = |words: &str| {
        let job = server.job_when(&id, |job| job["state"] != "running");
        assert!(job["state"] == "waiting-for-token" && job["error"].to_string().contains(words), "{job}");
    };
    resume("mistyped").is(403, "did not accept the API token");
    waits_saying("null");
    resume(OTHER_TOKEN).is(202, "");
    waits_saying("does not have access");
    // The token is revoked in the middle of the run.
    stand_in.control(json!({"faults": [{"step": "submit", "action": 401}]}));
    resume(VISITOR_TOKEN).is(202, "");
    waits_saying("did not accept the API token");
    resume(VISITOR_TOKEN).is(202, "");
    assert_eq!(server.ended_job(&id)["result"]["qpu"]["calls"], stand_in.paid_once());
    resume(VISITOR_TOKEN).is(409, "not waiting");
    assert!(
        stand_in.ledger().iter().all(|entry| entry["token"] == VISITOR_TOKEN)
            && !database.mentions(VISITOR_TOKEN)
    );
}

#[test]
fn a_paid_job_outlasts_a_mistyped_token_of_the_servers() {
    let (stand_in, database) = (StandIn::start(), Database::sqlite());
    let start = |token: &str| {
        Server::spawn(
            &database,
            stand_in.connect(Server::command(&database, "--lease 2")).env("DWAVE_API_TOKEN", token),
        )
    };
    stand_in.control(json!({"delay": 1}));
    let server = start(SERVER_TOKEN);
    let id = server.submit(&planted_train(), &on_dwave()).id();
    eventually("a call", || stand_in.ledger().pop());
    assert!(server.terminate());
    stand_in.control(json!({"delay": 0}));
    let job = start("mistyped").job_when(&id, |job| job["error"].is_string());
    assert_eq!(job["state"], "waiting-for-token");
    assert_eq!(start(SERVER_TOKEN).ended_job(&id)["result"]["qpu"]["calls"], stand_in.paid_once());
}
