//! The D-Wave client against the stand-in, from the command line.

use std::fs;
use std::path::PathBuf;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::harness::*;

const RUN: &str = "decompose data.npy --network tt --rank 3 --solver dwave --effort 0.01 --out result.json";

/// Runs with these faults, each of which must strike.
fn run_with(stand_in: &StandIn, folder: &Folder, faults: Value, options: &str) -> (i32, String) {
    stand_in.control(json!({"faults": faults, "ledger": []}));
    let outcome = ending(&mut stand_in.connect(folder.command(&format!("{RUN} {options}"))));
    assert!(
        stand_in.control(json!({}))["faults"]
            .as_array()
            .unwrap()
            .iter()
            .all(|fault| fault["times"].is_number()),
        "{faults} did not strike"
    );
    assert!(!outcome.1.contains(SERVER_TOKEN));
    outcome
}

fn journals(folder: &Folder) -> Vec<PathBuf> {
    let files = fs::read_dir(folder.path("")).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|file| file.extension().is_some_and(|extension| extension == "journal")).collect()
}

fn spent(stand_in: &StandIn) -> f64 {
    stand_in.ledger().iter().map(|entry| entry["seconds"].as_f64().unwrap()).sum()
}

#[test]
fn a_chip_chooses_the_members_of_groups() {
    let (stand_in, folder) = (StandIn::start(), Folder::new());
    fs::copy(repository().join("shared/src/teaching/samples/les-miserables.csv"), folder.path("novel.csv"))
        .unwrap();
    let (status, said) =
        ending(&mut stand_in.connect(folder.command("decompose novel.csv --solver dwave --out result.json")));
    assert!(status == 0 && said.contains("patterns beat chance") && said.contains("Blacheville"), "{said}");
    let result = folder.json("result.json");
    assert!(count(&result["solved"]["dwave"]) > 20 && result["solved"]["exact"].is_null());
    assert_eq!(result["qpu"]["calls"], stand_in.paid_once());
}

#[test]
fn passing_faults_at_each_step_change_nothing_and_cost_nothing() {
    let (stand_in, folder) = (StandIn::start(), Folder::with_tensor(1));
    let (status, said) = run_with(&stand_in, &folder, json!([]), "");
    let clean = folder.json("result.json");
    assert!(status == 0 && said.contains("an estimated"), "{said}");
    assert!(
        count(&clean["errors"]) < 40
            && clean["qpu"]["simulated"] == false
            && present(&clean["solved"])["exact"].is_null(),
        "{clean}"
    );

    for action in ["429", "503", "drop", "drop-after", "500-after"] {
        // A submission is looked up only after one has failed.
        let faults = ["solvers", "submit", "find", "poll", "answer"]
            .map(|step| json!({"step": step, "action": action}));
        assert_eq!(run_with(&stand_in, &folder, json!(faults), "").0, 0, "{action}");
        assert_eq!(&folder.json("result.json")["network"], present(&clean["network"]), "{action}");
        assert_eq!(clean["qpu"]["calls"], stand_in.paid_once(), "{action}");
    }
}

#[test]
fn lasting_faults_get_their_own_message_and_keep_the_best_network() {
    let (stand_in, folder) = (StandIn::start(), Folder::with_tensor(1));
    for (action, words) in [
        ("401", "did not accept the API token"),
        ("forbidden", "Parameter not allowed for this solver (status 403)"),
        ("quota", "quota"),
        ("offline", "offline"),
        ("recalibrate", "graph changed"),
        ("too-long", "longer than D-Wave allows"),
    ] {
        let (status, said) =
            run_with(&stand_in, &folder, json!([{"step": "submit", "action": action, "skip": 3}]), "");
        assert!(status == 1 && said.contains(words), "{action}: {said}");
        let result = folder.json("result.json");
        assert!(
            result["qpu"]["calls"] == 3 && count(&result["errors"]) < count(&result["input"]["ones"]),
            "{action}"
        );
        // On a new graph, the old calls are of no use.
        assert_eq!(journals(&folder).len(), usize::from(action != "recalibrate"), "{action}");
        journals(&folder).iter().for_each(|journal| fs::remove_file(journal).unwrap());
    }
}

#[test]
fn a_deprecation_is_shown_once() {
    let (stand_in, folder, database) = (StandIn::start(), Folder::with_tensor(1), Database::sqlite());
    stand_in.control(
        json!({"deprecation": r#"dep-1;context="api";message="Version 3 is old";sunset=@1798761600"#}),
    );
    let (status, said) = run_with(&stand_in, &folder, json!([]), "");
    assert!(status == 0 && said.matches("Version 3 is old. It ends on 2027-01-01").count() == 1, "{said}");
    let server = Server::with_dwave(&database, &stand_in, "");
    for _ in 0..2 {
        assert_eq!(
            server.ended_job(&server.submit(&folder.read("data.npy"), &on_dwave()).id())["state"],
            "done"
        );
    }
    assert_eq!(database.folder.text("log").matches("Version 3 is old").count(), 1);
}

#[test]
fn an_outage_after_a_submission_is_sat_out() {
    let (stand_in, folder) = (StandIn::start(), Folder::with_tensor(1));
    // More tries than any other request gets.
    let faults = json!([{"step": "poll", "action": "503", "skip": 2, "times": 9}]);
    assert_eq!(run_with(&stand_in, &folder, faults, "").0, 0);
    assert_eq!(folder.json("result.json")["qpu"]["calls"], stand_in.paid_once());
}

#[test]
fn a_failed_run_counts_what_it_spent_and_resumes_without_paying_again() {
    let (stand_in, folder) = (StandIn::start(), Folder::with_tensor(1));
    run_with(&stand_in, &folder, json!([]), "");
    let clean = folder.json("result.json");
    assert_eq!(journals(&folder).len(), 0);
    fs::write(folder.path("dwave.conf"), "[defaults]\npolling_timeout = 2\n").unwrap();
    let run = |options: &str| {
        let mut command = stand_in.connect(folder.command(&format!("{RUN} {options}")));
        ending(command.env("DWAVE_CONFIG_FILE", "dwave.conf"))
    };

    stand_in.control(json!({"ledger": []}));
    assert!(run("--qpu-budget 0.03").1.contains("a higher --qpu-budget resumes"));
    for (step, calls) in [("poll", 4), ("answer", 5)] {
        stand_in.control(json!({"faults": [{"step": step, "action": "502", "skip": 1, "seconds": 100}]}));
        let ((status, said), result) = (run(""), folder.json("result.json"));
        assert!(status == 1 && said.contains("(1 unanswered)") && said.contains("resumes"), "{said}");
        assert!(result["qpu"]["calls"] == calls && stand_in.paid_once() == calls, "{step}: {said}");
        assert!((result["qpu"]["access_seconds"].as_f64().unwrap() / spent(&stand_in) - 1.0).abs() < 0.01);
        // As a crash would leave it.
        let journal = &journals(&folder)[0];
        fs::write(journal, [fs::read(journal).unwrap(), b"\n[\"call/0/".into()].concat()).unwrap();
    }
    stand_in.control(json!({"faults": []}));
    let ((status, said), result) = (run(""), folder.json("result.json"));
    assert!(status == 0 && said.contains("not paid again") && journals(&folder).is_empty(), "{said}");
    assert!(
        &result["network"] == present(&clean["network"]) && result["qpu"]["calls"] == stand_in.paid_once()
    );
}

#[test]
fn reads_that_would_run_too_long_are_split_over_calls() {
    let (stand_in, folder) = (StandIn::start(), Folder::new());
    folder.run("generate --network matrix --shape 5,5 --rank 2 --balanced --out data.npy");
    // 1,000 reads alone would just fit.
    stand_in.control(json!({"thermalization": 10_000}));
    let line = "decompose data.npy --network matrix --rank 2 --solver dwave --reads 1000 --anneal-time 895 --out result.json";
    let (status, said) = ending(&mut stand_in.connect(folder.command(line)));
    let (ledger, qpu) = (stand_in.ledger(), &folder.json("result.json")["qpu"]);
    assert!(status == 0 && ledger.len() > 1 && ledger.iter().all(|entry| entry["reads"] == 500), "{said}");
    assert!(qpu["calls"] == ledger.len() && qpu["picture"]["reads"] == 1000);
}

#[test]
fn the_largest_chip_is_chosen_and_each_problem_gets_its_whole_range() {
    let (stand_in, folder) = (StandIn::start(), Folder::with_tensor(1));
    stand_in.control(json!({"others": [["Small", 3, 0], ["Busy", 8, 0.9], ["Large", 8, 0.5]]}));
    run_with(&stand_in, &folder, json!([]), "");
    let ledger = stand_in.ledger();
    assert!(ledger.len() > 5 && ledger.iter().all(|entry| entry["solver"] == "Large"));
    // The stand-in sees groups of coupled qubits, and a few problems fall into several of those.
    let whole = ledger.iter().filter(|entry| entry["range"].as_f64().unwrap() > 0.999).count();
    assert!(4 * whole > 3 * ledger.len(), "{whole} of {}", ledger.len());
}

#[test]
fn the_estimate_is_within_a_third_of_what_another_chip_charges() {
    let (stand_in, folder) = (StandIn::start(), Folder::with_tensor(2));
    let line = RUN.replace("0.01", "0.1");
    let (_, said) = ending(&mut stand_in.connect(folder.command(&line)));
    let estimate: f64 =
        said.split_once("an estimated ").unwrap().1.split(' ').next().unwrap().parse().unwrap();
    assert!((estimate / stand_in.paid_once() as f64 - 1.0).abs() < 1.0 / 3.0, "{said}");
}

#[test]
fn what_cannot_work_is_refused_before_anything_is_spent() {
    let (stand_in, folder) = (StandIn::start(), Folder::new());
    folder.run("generate --network matrix --shape 30,30 --rank 4 --noise 0.1 --out data.npy");
    let refuses = |options: &str, token: &str, words: &str| {
        let command = folder.command(&format!(
            "decompose data.npy --network matrix --solver dwave --out result.json {options}"
        ));
        let (_, said) = ending(stand_in.connect(command).env("DWAVE_API_TOKEN", token));
        assert!(said.contains(words), "{options}: {said}");
    };
    refuses("--rank 3", "wrong", "did not accept the API token");
    refuses("--rank 9", SERVER_TOKEN, "rank 9 does not fit");
    refuses("--rank 3 --dwave-solver Other", SERVER_TOKEN, "on offer: Stand_in");
    refuses("--rank 3 --estimate", SERVER_TOKEN, "an estimated");
    stand_in.control(json!({"thermalization": 999_000}));
    refuses("--rank 3", SERVER_TOKEN, "one read would run longer");
    stand_in.control(json!({"status": "OFFLINE"}));
    refuses("--rank 3", SERVER_TOKEN, "offline");
    assert_eq!((stand_in.paid_once(), journals(&folder).len()), (0, 0));
}

#[test]
fn the_budget_is_never_exceeded() {
    let (stand_in, folder) = (StandIn::start(), Folder::with_tensor(1));
    let (status, said) = run_with(&stand_in, &folder, json!([]), "--qpu-budget 0.05");
    let spent = spent(&stand_in);
    assert!(
        status == 0 && said.contains("budget ran out") && (0.03..=0.05).contains(&spent),
        "{spent}: {said}"
    );
}

#[test]
fn a_deadline_or_ctrl_c_cancels_the_waiting_problem() {
    let (stand_in, folder) = (StandIn::start(), Folder::with_tensor(1));
    let faults = ["429", "503", "drop"].map(|action| json!({"step": "cancel", "action": action}));
    stand_in.control(json!({"delay": 1000, "faults": faults}));
    fs::write(folder.path("dwave.conf"), "[defaults]\npolling_timeout = 1\n").unwrap();
    let (status, said) = ending(stand_in.connect(folder.command(RUN)).env("DWAVE_CONFIG_FILE", "dwave.conf"));
    assert!(status == 1 && said.contains("no answer within 1 second"), "{said}");

    // The same command sends anew the problem that was cancelled.
    let mut run = stand_in.connect(folder.command(RUN)).stderr(Stdio::null()).spawn().unwrap();
    eventually("a submission", || (stand_in.ledger().len() == 2).then_some(()));
    signal(run.id(), "INT");
    assert!(run.wait().unwrap().success());
    assert_eq!(stand_in.control(json!({}))["cancelled"].as_array().unwrap().len(), 2);
}
