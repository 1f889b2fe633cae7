use std::process::Stdio;

use serde_json::Value;

use crate::harness::*;

const DECOMPOSE: &str = "decompose data.npy --out result.json";

#[test]
fn a_seed_gives_the_same_bits_on_any_number_of_threads() {
    let folder = Folder::with_tensor(1);
    let network = |options: &str| {
        folder.run(&format!("{DECOMPOSE} --network ht --rank 2,3,3,2 {options}"));
        folder.json("result.json")["network"].clone()
    };
    assert_eq!(network("--threads 1 --seed 5"), network("--threads 3 --seed 5"));
    assert_ne!(
        network("--solver sa --strategy paper --seed 5"),
        network("--solver sa --strategy paper --seed 6")
    );
}

#[test]
fn a_fault_of_the_user_gets_one_line_and_status_2() {
    let folder = Folder::with_tensor(1);
    std::fs::write(folder.path("result.json"), "earlier").unwrap();
    let cases = [
        (format!("{DECOMPOSE} --network ring --rank 3"), "possible values"),
        (format!("{DECOMPOSE} --weight 0"), "1e-9 to 1e9"),
        (format!("{DECOMPOSE} --network tt --rank many"), "a list such as"),
        (format!("{DECOMPOSE} --network matrix --rank 3"), "3 modes"),
        (format!("{DECOMPOSE} --network tt --rank 3 --time-limit 0"), "time limit"),
        (format!("{DECOMPOSE} --network tt --rank 3 --solver dwave"), "DWAVE_API_TOKEN"),
        ("decompose absent.npy --network tt --rank 3 --out result.json".into(), "absent.npy"),
        ("decompose data.npy --network tt --rank 3 --out absent/result.json".into(), "cannot be written"),
        ("convert data.npy --out ./data.npy".into(), "this is the input"),
        ("export data.npy --as nodes --out x.npz".into(), "not a Boolweave result"),
        ("serve --database-url mysql://x".into(), "postgres://"),
    ];
    for (arguments, words) in cases {
        let (status, message) = ending(&mut folder.command(&arguments));
        assert!(
            status == 2 && message.lines().count() == 1 && message.contains(words),
            "{arguments}: {status} {message}"
        );
    }
    assert_eq!(folder.read("result.json"), b"earlier");
}

#[test]
fn a_time_limit_or_ctrl_c_keeps_the_best_network() {
    let folder = Folder::with_tensor(1);
    folder.run(&format!("{DECOMPOSE} --network tucker --rank 2 --time-limit 0.2"));
    assert_eq!(folder.json("result.json")["ending"], "time-limit");

    assert_eq!(ending_after_signal(&folder, "env", 100, "INT"), "cancelled");
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let folder = Folder::with_tensor(1);
    assert_eq!(ending_after_signal(&folder, "env", 100, "HUP"), "cancelled");
    assert_eq!(ending_after_signal(&folder, "nohup", 3, "HUP"), "time-limit");
}

/// `launcher` starts a search of so many seconds.
fn ending_after_signal(folder: &Folder, launcher: &str, seconds: u32, name: &str) -> Value {
    let line = format!("{DECOMPOSE} --network tt --rank 2 --time-limit {seconds} --threads 3");
    let mut command = heeding_signals(launcher);
    command.arg(BINARY).args(line.split(' ')).current_dir(folder.path(""));
    let mut run = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    // Its threads start after it has begun to catch the signal.
    eventually("the search", || {
        std::fs::read_dir(format!("/proc/{}/task", run.id()))
            .map_or(Some(()), |threads| (threads.count() > 3).then_some(()))
    });
    signal(run.id(), name);
    assert!(run.wait().unwrap().success());
    folder.json("result.json")["ending"].clone()
}

#[test]
fn a_file_past_a_limit_is_refused_by_its_header_in_little_memory() {
    let folder = Folder::new();
    folder.python(
        "import numpy; numpy.lib.format.open_memmap('cells.npy', 'w+', bool, (2001, 1000, 1000))\n\
         with open('ones.mtx', 'w') as file:\n \
             file.write('%%MatrixMarket matrix coordinate pattern general\\n99999 99999 100000001\\n1 1\\n'); file.truncate(1 << 30)",
    );
    for (file, words) in [("cells.npy", "limit of 2 billion"), ("ones.mtx", "limit of 100 million")] {
        let line = format!("ulimit -d 500000; exec {BINARY} decompose {file} --out result.json");
        let (status, said) = ending(isolated("sh").args(["-c", &line]).current_dir(folder.path("")));
        assert!(status == 2 && said.contains(words), "{said}");
    }
}

#[test]
fn an_experiment_writes_its_trials_and_charts() {
    let folder = Folder::with_tensor(1);
    let rows = |name: &str| folder.text(name).lines().count() - 1;
    folder.run("experiment size --repeats 1 --noise with --solver exact --out size");
    // Nine sizes of five algorithms, and in the chart the authors' series too.
    assert_eq!((rows("size/trials.csv"), rows("size/error-rate-with-noise.csv")), (45, 45 + 9));
    assert!(folder.read("size/time-with-noise.svg").starts_with(b"<svg"));
    let findings = folder.text("size/findings.txt");
    assert!(
        findings.contains("Pelofske") && findings.contains("Not tested: This run used no QPU."),
        "{findings}"
    );
    for (study, trials) in [("rank", 35), ("size", 40), ("order", 10), ("solvers", 35), ("strategies", 10)] {
        folder
            .run(&format!("experiment {study} --data data.npy --repeats 1 --solver auto --rank 2 --out own"));
        assert_eq!(rows("own/trials.csv"), trials, "{study}");
    }
}

#[test]
fn it_describes_itself() {
    let folder = Folder::new();
    assert!(folder.run("--version").starts_with("boolweave 0."));
    assert!(folder.run("--help").contains("Examples:"));
    assert!(folder.run("completions bash").contains("--time-limit"));
}
