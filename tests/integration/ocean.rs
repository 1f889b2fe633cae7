//! What users of D-Wave's own client expect: its encoding, its configuration and its filters.

use std::fs;
use std::process::Command;

use boolweave::dwave::coding::{Answer, encode};
use boolweave::dwave::{Client, Fault, Profile, Solver};
use secrecy::{ExposeSecret, SecretString};
use serde_json::{Value, from_value, json};
use shared::qpu::Ising;

use crate::harness::*;

/// What one of the scripts that use Ocean prints.
fn ocean(script: &str, arguments: &[&str]) -> Value {
    let script = repository().join("tests/dwave").join(script);
    serde_json::from_str(&succeeded(python().arg(script).args(arguments).output().unwrap())).unwrap()
}

/// The profile of these lines, with the token, and with one variable.
fn profile(folder: &Folder, lines: &str, variable: Option<(&str, String)>) -> Profile {
    fs::write(folder.path("dwave.conf"), format!("[own]\ntoken = {SERVER_TOKEN}\n{lines}")).unwrap();
    let variables = [("DWAVE_CONFIG_FILE", folder.path("dwave.conf").display().to_string())];
    let variables = Vec::from_iter(variables.into_iter().chain(variable));
    Profile::from_environment(&|name| Some(variables.iter().find(|own| own.0 == name)?.1.clone())).unwrap()
}

fn solvers(profile: &Profile) -> Result<Vec<Solver>, Fault> {
    Client::open(profile)?.solvers(&|| false)
}

#[test]
fn ocean_agrees_with_our_encoding_and_decoding() {
    let stand_in = StandIn::start();
    let ocean = ocean("ocean.py", &[&stand_in.endpoint, SERVER_TOKEN]);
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
fn generated_configurations_are_read_as_ocean_reads_them() {
    let folder = Folder::new();
    let cases = ocean("profiles.py", &[folder.path("").to_str().unwrap(), "4000"]);
    let reading = |Profile { config, connect_timeout, permissive_ssl, .. }| {
        let shown = |secret: Option<SecretString>| secret.map(|secret| secret.expose_secret().to_owned());
        json!({
            "token": shown(config.token), "proxy": shown(config.proxy), "headers": shown(config.headers),
            "solver": config.solver, "endpoint": config.endpoint, "permissive_ssl": permissive_ssl,
            "timeouts": [connect_timeout.as_secs_f64(), config.request_timeout.as_secs_f64()],
            "deadline": config.deadline.as_secs_f64(),
        })
    };
    let mut refused = 0;
    for case in cases.as_array().unwrap() {
        let read = Profile::from_environment(&|name| case["variables"][name].as_str().map(str::to_owned));
        assert!(!read.as_ref().is_err_and(|fault| fault.to_string().contains("DEV-1")), "{case}");
        refused += usize::from(read.is_err());
        assert_eq!(read.map_or(Value::Null, reading), case["reading"], "{case}");
    }
    assert!((400..2000).contains(&refused), "{refused}");
}

#[test]
fn generated_filters_choose_what_ocean_chooses() {
    let (stand_in, folder) = (StandIn::start(), Folder::new());
    stand_in.control(json!({"others": [["Tiny", 3, 0.4], ["Small", 4, 0], ["Middle1", 5, 0.2]]}));
    let offered = solvers(&profile(&folder, &format!("endpoint = {}", stand_in.endpoint), None)).unwrap();
    let choose =
        |wanted: &str| Solver::choose(offered.clone(), Some(wanted)).map(|solver| solver.name().to_owned());
    let cases = ocean("filters.py", &[&stand_in.endpoint, SERVER_TOKEN, "400"]);
    for case in cases.as_array().unwrap() {
        match choose(&case["filters"].to_string()) {
            Err(Fault::NoSolver { .. }) => assert_eq!(case["found"], json!([]), "{case}"),
            chosen => assert_eq!(case["found"][0], chosen.unwrap(), "{case}"),
        }
    }
    assert_eq!(choose(" Small;graph_id=0a1 "), Ok("Small".into()));
    assert!(matches!(choose("Small;graph_id=0a2"), Err(Fault::NoSolver { .. })));
    for wrong in [r#"{"name__regex": "("}"#, r#"{"num_qubits__gt": "many"}"#, r#"{"order_by": 1}"#] {
        assert!(matches!(choose(wrong), Err(Fault::Configuration(_))), "{wrong}");
    }
}

#[test]
fn a_private_installation_and_a_proxy_are_never_passed_by() {
    let (stand_in, folder) = (StandIn::start(), Folder::new());
    let private = profile(&folder, &format!("leap_api_endpoint = {}/leap/api/", stand_in.endpoint), None);
    assert_eq!(private.config.endpoint, format!("{}/sapi/", stand_in.endpoint));
    assert_eq!(solvers(&private).unwrap().len(), 1);
    let regions = profile(&folder, &format!("metadata_api_endpoint = {}", stand_in.endpoint), None);
    assert!(Client::open(&regions).is_err_and(|fault| fault.to_string().contains("metadata_api_endpoint")));

    // The endpoint is the proxy's own port, so only a client that speaks SOCKS gets through.
    let port = &stand_in.control(json!({}))["ports"]["socks"];
    let through = |scheme: &str| {
        let lines = format!("endpoint = http://127.0.0.1:{port}\nproxy = {scheme}://127.0.0.1:{port}");
        solvers(&profile(&folder, &lines, None))
    };
    assert!(through("socks5").is_ok() && through("socks5h").is_ok());
    assert!(through("ftp").is_err_and(|fault| fault.to_string().contains("the proxy must be")));
}

#[test]
fn certificates_are_checked_as_the_configuration_says() {
    let folder = Folder::new();
    let certify = |name: &str, more: &str| {
        let line = format!(
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} -keyout {name}.key -out {name}.pem -addext subjectAltName=IP:127.0.0.1 {more}"
        );
        succeeded(
            Command::new("openssl")
                .args(line.split_whitespace())
                .current_dir(folder.path(""))
                .output()
                .unwrap(),
        );
    };
    certify("own", "");
    certify("other", "");
    certify("issued", "-CA other.pem -CAkey other.key -addext basicConstraints=CA:FALSE");
    let list = |stand_in: &StandIn, host: &str, lines: &str, bundle: Option<&str>| {
        let lines =
            format!("endpoint = https://{host}:{}\n{lines}", stand_in.control(json!({}))["ports"]["tls"]);
        let bundle = bundle.map(|name| ("REQUESTS_CA_BUNDLE", folder.path(name).display().to_string()));
        solvers(&profile(&folder, &lines, bundle))
            .map(|solvers| solvers.len())
            .map_err(|fault| fault.to_string())
    };

    let own = StandIn::with_tls(&["own.pem", "own.key"].map(|name| folder.path(name)));
    for (host, bundle) in
        [("127.0.0.1", None), ("127.0.0.1", Some("other.pem")), ("localhost", Some("own.pem"))]
    {
        assert!(
            list(&own, host, "", bundle).unwrap_err().contains("certificate is not trusted"),
            "{bundle:?}"
        );
    }
    assert_eq!(own.control(json!({}))["handshakes"], 3, "none is tried again");
    assert_eq!(list(&own, "127.0.0.1", "", Some("own.pem")), Ok(1));
    assert_eq!(list(&own, "127.0.0.1", "permissive_ssl = True", None), Ok(1));
    assert!(list(&own, "127.0.0.1", "", Some("own.key")).unwrap_err().contains("REQUESTS_CA_BUNDLE names"));

    let issued = StandIn::with_tls(&["issued.pem", "issued.key", "own.pem"].map(|name| folder.path(name)));
    let [certificate, key] = ["own.pem", "own.key"].map(|name| folder.path(name).display().to_string());
    let identity = format!("client_cert = {certificate}\nclient_cert_key = {key}\n");
    assert_eq!(list(&issued, "127.0.0.1", &identity, Some("other.pem")), Ok(1));
    assert_eq!(list(&issued, "127.0.0.1", &format!("{identity}permissive_ssl = on"), None), Ok(1));
}
