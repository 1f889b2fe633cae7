//! The D-Wave client against the stand-in, from the command line.

use std::process::Stdio;

use boolweave::dwave::coding::{Answer, encode};
use serde_json::{Value, from_value, json};
use shared::qpu::Ising;

use crate::harness::*;

const RUN: &str = "decompose data.npy --network tt --rank 3 --solver dwave --reads 20 --out result.json";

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

#[test]
fn ocean_agrees_with_our_encoding_and_decoding() {
    let stand_in = StandIn::start();
    let printed = succeeded(
        python()
            .arg(repository().join("tests/dwave/ocean.py"))
            .args([&stand_in.endpoint, SERVER_TOKEN])
            .output()
            .unwrap(),
    );
    let ocean: Value = serde_json::from_str(&printed).unwrap();
    fn part<T: serde::de::DeserializeOwned>(ocean: &Value, name: &str) -> Vec<T> {
        from_value(ocean[name].clone()).unwrap()
    }
    let problem = Ising {
        biases: part(&ocean, "biases").into_iter().collect(),
        couplings: part(&ocean, "couplings").into_iter().collect(),
    };
    assert_eq!(encode(&problem, &part(&ocean, "qubits"), &part(&ocean, "couplers")), ocean["data"]);

    let answer: Answer = from_value(ocean["answer"].clone()).unwrap();
    let states = answer.samples(&problem.qubits()).unwrap().states;
    let spins: Vec<Vec<i8>> = (0..states.columns())
        .map(|read| (0..301).map(|qubit| if states.get(qubit, read) { 1 } else { -1 }).collect())
        .collect();
    assert_eq!((spins, answer.energies().unwrap()), (part(&ocean, "samples"), part(&ocean, "energies")));
}

#[test]
fn passing_faults_at_each_step_change_nothing_and_cost_nothing() {
    let (stand_in, folder) = (StandIn::start(), Folder::with_tensor(1));
    let (status, said) = run_with(&stand_in, &folder, json!([]), "");
    let clean = folder.json("result.json");
    assert!(status == 0 && said.contains("an estimated"), "{said}");
    assert!(
        clean["errors"].as_u64() < Some(40)
            && clean["qpu"]["simulated"] == false
            && clean["solved"]["exact"].is_null(),
        "{clean}"
    );

    for action in ["429", "503", "drop", "drop-after", "500-after"] {
        // A submission is looked up only after one has failed.
        let faults = ["solvers", "submit", "find", "poll", "answer"]
            .map(|step| json!({"step": step, "action": action}));
        assert_eq!(run_with(&stand_in, &folder, json!(faults), "").0, 0, "{action}");
        assert_eq!(folder.json("result.json")["network"], clean["network"], "{action}");
        assert_eq!(clean["qpu"]["calls"], stand_in.paid_once(), "{action}");
    }
}

#[test]
fn lasting_faults_get_their_own_message_and_keep_the_best_network() {
    let (stand_in, folder) = (StandIn::start(), Folder::with_tensor(1));
    for (action, words) in [
        ("401", "did not accept the API token"),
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
            result["qpu"]["calls"] == 3 && result["errors"].as_u64() < result["input"]["ones"].as_u64(),
            "{action}"
        );
    }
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
    refuses("--rank 3 --reads 10000 --anneal-time 50", SERVER_TOKEN, "longer than D-Wave allows");
    refuses("--rank 3 --estimate", SERVER_TOKEN, "an estimated");
    stand_in.control(json!({"status": "OFFLINE"}));
    refuses("--rank 3", SERVER_TOKEN, "offline");
    assert_eq!(stand_in.paid_once(), 0);
}

#[test]
fn the_budget_is_never_exceeded() {
    let (stand_in, folder) = (StandIn::start(), Folder::with_tensor(1));
    let (status, said) = run_with(&stand_in, &folder, json!([]), "--qpu-budget 0.05");
    let spent: f64 = stand_in.ledger().iter().map(|entry| entry["seconds"].as_f64().unwrap()).sum();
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
    std::fs::write(folder.path("dwave.conf"), "[defaults]\npolling_timeout = 1\n").unwrap();
    let (status, said) = ending(stand_in.connect(folder.command(RUN)).env("DWAVE_CONFIG_FILE", "dwave.conf"));
    assert!(status == 1 && said.contains("no answer within 1 second"), "{said}");

    let mut run = stand_in.connect(folder.command(RUN)).stderr(Stdio::null()).spawn().unwrap();
    eventually("a submission", || (stand_in.ledger().len() == 2).then_some(()));
    signal(run.id(), "INT");
    assert!(run.wait().unwrap().success());
    assert_eq!(stand_in.control(json!({}))["cancelled"].as_array().unwrap().len(), 2);
}
