//! Tests on others' data, which is not in this repository. `BOOLWEAVE_CORPUS` names its folder.

use std::io::Write;
use std::path::{Path, PathBuf};

use base64::prelude::*;
use boolweave::dwave::Solver;
use boolweave::dwave::coding::{Answer, encode};
use serde_json::{Value, from_value};
use shared::experiment::{Outcome, Study, Sweep};
use shared::qpu::{Chip, Graph, Ising, Packing};

use crate::harness::{BINARY, Folder, count, present, python, repository, succeeded};

fn corpus() -> Option<PathBuf> {
    let folder = std::env::var_os("BOOLWEAVE_CORPUS").map(PathBuf::from);
    if folder.is_none() {
        // Straight to the terminal, past the test runner's capture.
        std::io::stderr()
            .write_all(b"skipped: a test on the corpus, as BOOLWEAVE_CORPUS is not set\n")
            .unwrap();
    }
    folder
}

fn rows(corpus: &Path, table: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(corpus.join("data").join(table)).unwrap();
    text.lines().skip(1).map(|row| row.split(',').map(String::from).collect()).collect()
}

#[test]
fn every_input_reads_as_it_should() {
    let Some(corpus) = corpus() else { return };
    for (tool, words) in [("tools/score.py", &["inputs"][..]), ("tools/tables.py", &[])] {
        let scored = python().arg("-B").arg(corpus.join(tool)).arg(BINARY).args(words).output().unwrap();
        assert!(scored.status.success(), "{}", String::from_utf8_lossy(&scored.stdout));
    }
}

#[test]
fn the_charts_cite_the_means_of_the_authors_runs() {
    let Some(corpus) = corpus() else { return };
    let published = rows(&corpus, "paper.csv");
    for study in [Study::Size, Study::Order] {
        let sweep = Sweep { study, repeats: 1, ..Sweep::default() };
        let outcome = |trial| Outcome { trial, errors: 0, cells: 1, seconds: 1.0, qpu_seconds: Some(1.0) };
        let exhibits = sweep.exhibits(&Vec::from_iter((0..sweep.trials().len()).map(outcome)));
        for (at, exhibit) in exhibits.iter().enumerate() {
            let (is_noisy, is_time) = (at >= 2, at % 2 == 1);
            for point in &exhibit.plot.chart.series[5].points {
                let (order, size) = if study == Study::Size { (4.0, point.x) } else { (point.x, 4.0) };
                let runs = published.iter().filter(|row| {
                    row[0].contains(&format!("ht/order{order}_n{size}_"))
                        && row[0].contains("err") == is_noisy
                });
                let sum: f64 = runs.map(|row| row[4 + usize::from(is_time)].parse::<f64>().unwrap()).sum();
                let mean = sum / 3.0 * if is_time { 1.0 } else { 100.0 / size.powf(order) };
                assert!((point.y - mean).abs() <= 0.005 * mean, "{study} {point:?}: {mean}");
            }
        }
    }
}

#[test]
fn a_quick_subset_reaches_its_targets() {
    let Some(corpus) = corpus() else { return };
    let folder = Folder::new();
    let records =
        rows(&corpus, "records.csv").into_iter().filter(|row| row[2] != "10" && !row[0].contains("faces"));
    for row in rows(&corpus, "paper.csv").into_iter().step_by(7).chain(records) {
        // The records are promised in ten seconds. An effort stands in, since a clock would be flaky.
        let effort = if row[1] == "matrix" { 100 } else { 1 };
        let mut command = folder.command(&format!(
            "decompose --network {} --rank {} --stop-at {} --effort {effort} --out result.json",
            row[1], row[2], row[3]
        ));
        succeeded(command.arg(corpus.join("data").join(&row[0])).output().unwrap());
        assert!(count(&folder.json("result.json")["errors"]) <= row[3].parse().unwrap(), "{row:?}");
    }
}

#[test]
fn a_quick_subset_reaches_its_floor_on_the_simulated_chip() {
    let Some(corpus) = corpus() else { return };
    let (folder, mut missed) = (Folder::new(), Vec::new());
    for row in rows(&corpus, "paper.csv").into_iter().step_by(11) {
        let mut command = folder.command(&format!(
            "decompose --network {} --rank 3 --stop-at {} --solver qpu-sim --chip chimera --out result.json",
            row[1], row[3]
        ));
        succeeded(command.arg(corpus.join("data").join(&row[0])).output().unwrap());
        missed
            .extend((count(&folder.json("result.json")["errors"]) > row[3].parse().unwrap()).then_some(row));
    }
    // Of 25, as 260 of 270 are promised.
    assert!(missed.len() <= 1, "{missed:?}");
}

#[test]
fn real_sparse_data_gives_up_its_patterns() {
    let Some(corpus) = corpus() else { return };
    let program = "
import json, subprocess, sys
import blocks
binary, folder = sys.argv[1:]
def checked(name, options):
    file = f'{folder}/{name}.tns.gz'
    subprocess.run([binary, 'decompose', file, '--network', 'cp', '--out', 'r.json', *options.split()], check=True)
    result = json.load(open('r.json'))
    found = blocks.factors(result['network'], 100)
    assert blocks.mistakes(found, blocks.read_ones(file)) == (result['fit']['missed'], result['fit']['false'])
    return result['fit']
fit = checked('freebase', '--rank 100 --weight 10 --effort 0.2')
assert 10 * fit['missed'] + fit['false'] < 1_717_822, fit";
    let (folder, mut command) = (Folder::new(), python());
    command.args(["-B", "-c", program, BINARY]).arg(corpus.join("data/sparse"));
    succeeded(command.env("PYTHONPATH", corpus.join("tools")).current_dir(folder.path("")).output().unwrap());
}

#[test]
fn groups_reach_their_targets() {
    let Some(corpus) = corpus() else { return };
    for table in ["known", "chance", "planted", "bundles", "steady"] {
        let scored =
            python().arg("-B").arg(corpus.join("tools/groups.py")).args([BINARY, table]).output().unwrap();
        assert!(scored.status.success(), "{table}: {}", String::from_utf8_lossy(&scored.stdout));
    }
}

#[test]
fn high_ranks_and_exact_covers_match_the_published_ones() {
    let Some(corpus) = corpus() else { return };
    let folder = Folder::new();
    let decompose = |file: &str, options: &str| {
        let mut command = folder.command(&format!("decompose --network matrix {options} --out result.json"));
        succeeded(command.arg(corpus.join("data").join(file)).output().unwrap());
        folder.json("result.json")
    };
    for row in rows(&corpus, "ranks.csv").into_iter().step_by(4) {
        let result = decompose(&row[0], &format!("--rank {} --stop-at {}", row[1], row[3]));
        assert!(count(&result["errors"]) <= row[3].parse().unwrap(), "{row:?}");
    }
    for (name, rank) in [("apj", 453), ("PLAIN_small_08", 50), ("PLAIN_medium_03", 199)] {
        let result = decompose(&format!("covers/{name}.tns.gz"), "--rank exact");
        assert!(result["errors"] == 0 && result["lower_bound"] == rank, "{name}");
        assert_eq!(result["network"]["nodes"][0]["shape"][1], rank, "{name}");
    }
}

#[test]
fn predictions_reach_their_targets() {
    let Some(corpus) = corpus() else { return };
    // The default effort stands in for the scorer's time limit, since a clock would be flaky.
    let program = "
import sys
import findings, score
produce = findings.produce
findings.produce = lambda *arguments: produce(*arguments[:-2])
holds, figure = findings.tally(sys.argv[1], 'predictions', score.table('predictions'))
assert holds, figure";
    let mut command = python();
    command.args(["-B", "-c", program, BINARY]).env("PYTHONPATH", corpus.join("tools"));
    succeeded(command.output().unwrap());
}

#[test]
fn the_kept_records_open_and_beat_the_published_ones() {
    let Some(corpus) = corpus() else { return };
    let program = "
import json, subprocess, sys
from pathlib import Path
import check, findings, score
binary, records = sys.argv[1], Path(sys.argv[2])
files = list(records.rglob('*.json'))
assert files
for file in files:
    name, rank = file.stem.split('-rank-')
    is_high = file.parent != records
    [row] = [row for row in score.table('ranks' if is_high else 'records') if f'/{name}' in row['file'] and row['rank'] == rank]
    truth = check.cells(findings.array(score.DATA / row['file'])) if is_high else score.truth(row['file'])
    errors = check.errors(json.loads(file.read_text()), truth, 'matrix', int(rank))
    assert errors < int(row['published' if is_high else 'target']), file
    subprocess.run([binary, 'export', file, '--as', 'factors', '--out', 'factors.zip'], check=True)";
    let (folder, mut command) = (Folder::new(), python());
    command.args(["-B", "-c", program, BINARY]).arg(repository().join("docs/records"));
    succeeded(command.env("PYTHONPATH", corpus.join("tools")).current_dir(folder.path("")).output().unwrap());
}

#[test]
fn real_chips_pack_as_promised() {
    let Some(data) = corpus().map(|corpus| corpus.join("data/dwave")) else { return };
    let from_edges = |file: &str, chip: Chip| {
        let text = std::fs::read_to_string(data.join("lanl").join(file)).unwrap();
        let ends: Vec<usize> = text
            .split(|char: char| !char.is_ascii_digit())
            .filter_map(|number| number.parse().ok())
            .collect();
        Graph::new(chip.full_size(), &ends, ends.as_chunks().0).unwrap()
    };
    let advantage2 = Solver::list(
        &std::fs::read(data.join("sapi-recordings/solvers-v3-Advantage2_system1.5.json")).unwrap(),
    )
    .unwrap()[0]
        .chip()
        .unwrap();
    assert!((advantage2.timing.access_seconds(3, 100, 20.0) - 0.046_036_7).abs() < 1e-6);
    let chips = [
        (from_edges("DW_2000Q_LANL_edges.txt", Chip::Chimera), [256, 1, 0]),
        (from_edges("Advantage_system1.1_edges.txt", Chip::Pegasus), [1200, 4, 1]),
        (advantage2.graph, [895, 4, 1]),
    ];
    for (graph, least) in chips {
        let couplers = graph.lattice().couplers();
        assert!(
            (0..graph.working().len()).all(|a| graph
                .neighbours(a)
                .iter()
                .all(|&b| a > b || couplers.binary_search(&[a, b]).is_ok()))
        );
        let slots: Vec<usize> =
            (1..=12).map(|rank| Packing::of(&graph, rank).map_or(0, |packing| packing.slots.len())).collect();
        println!("{}: {slots:?}", graph.lattice().chip);
        assert!(slots[2] >= least[0] && slots[7] >= least[1] && slots[9] >= least[2]);
    }
}

/// Each recorded problem is a few qubits with the values of its request, and no zeros. Encoding
/// those must give the request back, and its answer must decode to states of the recorded energies.
#[test]
fn recorded_requests_and_energies_are_reproduced() {
    let Some(folder) = corpus().map(|corpus| corpus.join("data/dwave/sapi-recordings")) else { return };
    let load =
        |name: &str| serde_json::from_slice::<Value>(&std::fs::read(folder.join(name)).unwrap()).unwrap();
    let names: Vec<_> = std::fs::read_dir(&folder)
        .unwrap()
        .map(|file| file.unwrap().file_name().into_string().unwrap())
        .filter(|name| name.contains("-ising") || name.contains("-qubo"))
        .collect();
    assert_eq!(names.len(), 7);
    for name in names {
        let solver = load(if name.starts_with("2000q") {
            "solvers-v2-DW_2000Q_5.json"
        } else {
            "solvers-v3-Advantage2_system1.5.json"
        })[0]["properties"]
            .take();
        let (qubits, couplers): (Vec<usize>, Vec<[usize; 2]>) =
            (from_value(solver["qubits"].clone()).unwrap(), from_value(solver["couplers"].clone()).unwrap());
        let exchanges = load(&name);
        let exchanges = exchanges.as_array().unwrap();
        let job = &exchanges.iter().find(|exchange| exchange["method"] == "POST").unwrap()["request_body"][0];
        let values = |part: &str| {
            BASE64_STANDARD
                .decode(job["data"][part].as_str().unwrap())
                .unwrap()
                .as_chunks()
                .0
                .iter()
                .map(|&bytes| f64::from_le_bytes(bytes))
                .collect::<Vec<_>>()
        };
        let mut problem = Ising {
            biases: qubits.iter().copied().zip(values("lin")).filter(|(_, bias)| !bias.is_nan()).collect(),
            ..Ising::default()
        };
        let used =
            couplers.iter().copied().filter(|ends| ends.iter().all(|end| problem.biases.contains_key(end)));
        problem.couplings = used.zip(values("quad")).filter(|(_, coupling)| *coupling != 0.0).collect();
        let encoded = encode(&problem, &qubits, &couplers);
        assert!(
            ["format", "lin", "quad"].iter().all(|part| &encoded[part] == present(&job["data"][part])),
            "{name}"
        );

        let bodies =
            exchanges.iter().flat_map(|exchange| [&exchange["response_body"], &exchange["response_body"][0]]);
        let answer: Answer =
            bodies.filter_map(|body| from_value(body["answer"].clone()).ok()).next().unwrap();
        let (active, low) = (problem.qubits(), if job["type"] == "qubo" { 0.0 } else { -1.0 });
        let states = answer.samples(&active).unwrap().states;
        for (read, recorded) in answer.energies().unwrap().into_iter().enumerate() {
            let value = |qubit: &usize| {
                if states.get(active.binary_search(qubit).unwrap(), read) { 1.0 } else { low }
            };
            let linear: f64 = problem.biases.iter().map(|(qubit, bias)| bias * value(qubit)).sum();
            let energy = linear
                + problem
                    .couplings
                    .iter()
                    .map(|([a, b], coupling)| coupling * value(a) * value(b))
                    .sum::<f64>();
            assert!((energy - recorded).abs() < 1e-9, "{name}: {energy} against {recorded}");
        }
    }
}
