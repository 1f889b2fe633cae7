//! A QUBO on a chip, and many at once.

use shared::figures::chip;
use shared::lesson::{COLUMNS, SIZE};
use shared::qpu::ChipPicture;
use shared::text::duration;

use super::stage::{Scene, Stage};
use crate::drawing::{VARIABLES, picture, qubo_graph, row, unit_cell};

pub fn chains(stage: &Stage) -> Scene {
    let (qubo, chains) = (&stage.lesson().qubo, &stage.lesson().chains);
    let couplings = Vec::from_iter(qubo.couplings.iter().filter(|own| own.weight != 0).map(|own| own.ends));
    let (placed, chain) = (&chains[..chains.len().min(stage.frame + 1)], chains.get(stage.frame));
    let cell = unit_cell(placed, if chain.is_none() { &couplings } else { &[] }, &stage.label("unit-cell"));
    let pairs = Vec::from_iter(couplings.iter().map(|ends| ends.map(|end| VARIABLES[end]).concat()));
    Scene::new(row(&[qubo_graph(qubo, &stage.label("qubo-graph")), cell]))
        .case(match chain.map(Vec::len) {
            None => "couplers",
            Some(1) => "one qubit",
            Some(_) => "chain",
        })
        .with("variable", VARIABLES.get(stage.frame).unwrap_or(&""))
        .with("qubits", placed.iter().map(Vec::len).sum::<usize>())
        .with("pairs", if pairs.is_empty() { stage.label("none") } else { pairs.join(", ") })
        .answered(couplings.len() as f64)
}

pub fn packing(stage: &Stage) -> Scene {
    let (exercise, whole, seconds) = (stage.exercise(), &stage.lesson().chip, stage.lesson().call_seconds);
    let shown = ChipPicture { problems: whole.problems[..=stage.frame].to_vec(), ..whole.clone() };
    let bits = |column: usize| Vec::from_iter((0..SIZE).map(|person| exercise.cell(person, column)));
    let is_first = |column: usize| (0..column).all(|earlier| bits(earlier) != bits(column));
    let matrix = stage.unfolded(stage.outings(), &|person, column| {
        stage.visit(person, column).is("first", is_first(column))
    });
    Scene::new(picture("chip", &chip(&shown)))
        .above(matrix)
        .with("reads", whole.reads)
        .with("call", duration(seconds))
        .with("problems", whole.problems.len())
        .with("each", duration(seconds / (stage.frame + 1) as f64))
        .answered((0..COLUMNS).filter(|&column| is_first(column)).count() as f64)
}
