//! `qubos RANK COUNT`, `anneal FILE READS SWEEPS` or `count`. Each prints JSON.

use std::hint::black_box;
use std::time::Instant;

use kernels::Anneal;
use serde_json::{Value, json};
use shared::bits::BitTensor;
use shared::factor::{PackedMatrix, Side, Target};
use shared::network::Kind;
use shared::network::generate::Recipe;
use shared::qubo::Qubo;
use shared::random::Random;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let number = |at: usize| arguments[at].parse().expect("a number");
    let report = match arguments[0].as_str() {
        "qubos" => qubos(number(1), number(2)),
        "anneal" => {
            let mut anneal = Anneal::parse(&std::fs::read_to_string(&arguments[1]).expect("a file of QUBOs"));
            let seconds = fastest(|| anneal.run(number(2), number(3)));
            json!({"seconds": seconds, "energies": serde_json::from_str::<Value>(&anneal.energies()).expect("JSON")})
        }
        _ => counting_pass(),
    };
    println!("{report}");
}

/// Column problems of a noisy planted matrix, against its true factor, with their ground energies.
fn qubos(rank: usize, count: usize) -> Value {
    let planted = Recipe { noise: 0.05, balanced: true, ..Recipe::new(Kind::Matrix, &[256, count], rank, 1) }
        .generate()
        .expect("a small matrix");
    let batch = PackedMatrix::unfold(&planted.cells, &[0]).problems(
        Side::Columns,
        rank,
        &planted.network.nodes[0].bits.fibres(1),
    );
    let hubos: Vec<_> = (0..count).map(|column| batch.hubo(column)).collect();
    let grounds: Vec<_> =
        hubos.iter().map(|hubo| (0..1 << rank).map(|answer| hubo.value(answer)).min()).collect();
    json!({"qubos": hubos.iter().map(Qubo::new).collect::<Vec<_>>(), "grounds": grounds})
}

/// 4^15 cells are 128 MiB, more than the cache.
fn counting_pass() -> Value {
    const SIDE: usize = 1 << 15;
    let mut random = Random::new(1);
    let tensor = BitTensor::from_words(&[SIDE, SIDE], (0..SIDE * SIDE / 64).map(|_| random.word()).collect());
    let (matrix, factor) = (
        PackedMatrix::unfold(&tensor.clone().into(), &[0]),
        Vec::from_iter((0..SIDE).map(|_| random.pattern(3, 0.5))),
    );
    let count = fastest(|| matrix.problems(Side::Rows, 3, &factor));
    // Whichever is quicker: a plain sum, or the engine's own vectorised popcount.
    let read = fastest(|| black_box(tensor.words()).iter().fold(0, |all, word| all ^ word))
        .min(fastest(|| tensor.count_ones()));
    json!({"count": count, "read": read})
}

fn fastest<T>(mut work: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64()
    };
    (0..5).map(time).fold(f64::MAX, f64::min)
}
