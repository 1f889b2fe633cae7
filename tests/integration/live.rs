//! One check of the client that can be run against D-Wave itself, with `make test-dwave`.

use std::sync::Mutex;

use boolweave::dwave::{Client, DwaveQpu, Fault, Journal, Profile, Unrecorded};
use serde_json::{Value, json};
use shared::qpu::{Ising, Qpu, Request};
use shared::random::Random;

use crate::harness::*;

#[test]
#[ignore = "it spends about a tenth of a second on the D-Wave account that this machine is set up for"]
fn the_live_service_answers_as_the_stand_in_does() {
    // Running every ignored test must not be enough to spend money.
    assert!(std::env::var_os("BOOLWEAVE_LIVE").is_some(), "run it with: make test-dwave");
    check(&Profile::load().unwrap(), || {});
}

#[test]
fn the_check_for_the_live_service_passes_on_the_stand_in() {
    let stand_in = StandIn::start();
    let variable = |name: &str| match name {
        "DWAVE_CONFIG_FILE" => Some("/dev/null".into()),
        "DWAVE_API_ENDPOINT" => Some(stand_in.endpoint.clone()),
        "DWAVE_API_TOKEN" => Some(SERVER_TOKEN.into()),
        _ => None,
    };
    check(&Profile::from_environment(&variable).unwrap(), || drop(stand_in.control(json!({"delay": 1000}))));
    assert_eq!(
        (stand_in.ledger().len(), stand_in.control(json!({}))["cancelled"].as_array().unwrap().len()),
        (2, 1)
    );
}

fn check(profile: &Profile, before_cancelling: impl Fn()) {
    let mut wrong = profile.clone();
    wrong.config.token = Some("no-such-token".to_owned().into());
    assert_eq!(Client::open(&wrong).unwrap().solvers(&|| false).err(), Some(Fault::BadToken));

    // Its only ground state has the first qubit down and the second up.
    let mut chip = DwaveQpu::open(profile, Unrecorded, &|| false).unwrap();
    let graph = &chip.properties().graph;
    let coupler = |first: usize| Some([first, *graph.neighbours(first).first()?]);
    let [first, second] = (0..graph.working().len()).find_map(coupler).unwrap();
    let problem =
        Ising { biases: [(first, 1.0), (second, 0.0)].into(), couplings: [([first, second], 1.0)].into() };
    let request = Request { problem: &problem, reads: 20, anneal_microseconds: 20.0 };
    let samples = chip.anneal(&request, Random::new(1), &|| false).unwrap();
    let states = &samples.states;
    assert!((0..states.columns()).any(|read| !states.get(0, read) && states.get(1, read)));
    let (charged, modelled) = (samples.access_seconds, chip.properties().timing.access_seconds(2, 20, 20.0));
    println!("{} charged {charged:.4} s, and {modelled:.4} s were modelled", chip.properties().name);
    assert!(charged > 0.0 && (0.5..2.0).contains(&(modelled / charged)));

    before_cancelling();
    let (client, outcome) = (Client::open(profile).unwrap(), Mutex::new(None));
    let cancel = |id: &str| _ = outcome.lock().unwrap().get_or_insert_with(|| client.cancel(id));
    let ending = DwaveQpu::open(profile, OnSubmission(&cancel), &|| false).unwrap().anneal(
        &request,
        Random::new(1),
        &|| false,
    );
    // A chip with no queue may be quicker than the cancel.
    let is_cancelled = outcome.into_inner().unwrap().expect("it was submitted").unwrap();
    println!("The cancel {}", if is_cancelled { "was confirmed" } else { "came too late" });
    assert!(!is_cancelled || ending.is_err());
}

/// Is told of a problem's id as soon as there is one.
struct OnSubmission<'a>(&'a (dyn Fn(&str) + Sync));

impl Journal for OnSubmission<'_> {
    fn read(&mut self, _key: &str) -> Option<String> {
        None
    }

    fn write(&mut self, _key: &str, entry: String) -> Result<(), String> {
        serde_json::from_str::<Value>(&entry).unwrap()["id"].as_str().into_iter().for_each(self.0);
        Ok(())
    }
}
