//! One column's errors as a HUBO, and as a QUBO. Formulas are LaTeX, with a line for each term.

use shared::bits::words::set_bits;
use shared::lesson::{RANK, SIZE};
use shared::qubo::Qubo;

use super::stage::{Scene, Stage};
use crate::drawing::{Cell, Grid, bit, digits, qubo_graph, row};

const VARIABLES: [&str; 4] = ["z_1", "z_2", "z_3", "u"];

pub fn hubo(stage: &Stage) -> Scene {
    const ASKED: u64 = 0b110;
    let (exercise, answer, costs) = (stage.exercise(), stage.frame as u64, &stage.lesson().costs);
    let at = |answer: u64| polynomial(stage, &digits(!answer, RANK), r" \cdot ");
    let picture = row(&[
        column_problem(stage, answer),
        Grid {
            key: "answer",
            caption: stage.label("answer-grid"),
            rows: vec!["y".into(), "z".into()],
            columns: stage.groups().into(),
            cell: &|row, group| Cell::new(bit(answer, group) == (row == 0)),
        }
        .html(),
    ]);
    Scene::new(picture)
        .above(stage.tally("hubo-of-answers", costs, &|_| String::new()))
        .with("outing", stage.outing(exercise.column))
        .with("polynomial", polynomial(stage, &VARIABLES.map(String::from), " "))
        .with("y", digits(answer, RANK).join(", "))
        .with("z", digits(!answer, RANK).join(", "))
        .with("numbers", at(answer))
        .with("value", costs[stage.frame])
        .with("asked-numbers", at(ASKED))
        .answered(costs[ASKED as usize] as f64)
}

pub fn qubo(stage: &Stage) -> Scene {
    let (qubo, energies, state) = (&stage.lesson().qubo, &stage.lesson().energies, stage.frame as u64);
    let keys = |state: usize| {
        let active = terms(qubo).filter(|(_, variables)| variables.iter().all(|&own| bit(state as u64, own)));
        Vec::from_iter(active.map(|(_, variables)| key(&variables))).join(" ")
    };
    let penalty =
        qubo.couplings.iter().find(|coupling| coupling.ends == [0, 1]).filter(|_| qubo.variables() > RANK);
    let weights: String = terms(qubo).map(|(weight, _)| format!("\n{weight:+}")).collect();
    let lowest = energies.iter().copied().min().unwrap_or(0);
    let best = energies.iter().position(|&energy| energy == lowest).unwrap_or(0) as u64;
    let cases = [
        Some(if penalty.is_some() { "with u" } else { "no u" }),
        Some("energy"),
        penalty
            .map(|_| if bit(state, RANK) == (bit(state, 0) && bit(state, 1)) { "honest" } else { "lying" }),
        (stage.frame + 1 == energies.len()).then_some("last"),
    ];
    let scene = Scene::new(row(&[column_problem(stage, 0), qubo_graph(qubo, &stage.label("qubo-graph"))]));
    (cases.into_iter().flatten().fold(scene, Scene::case))
        .above(stage.tally("energy-of-states", energies, &keys))
        .with("substituted", polynomial(stage, &VARIABLES.map(String::from), " ").replace("z_1 z_2", "u"))
        .with("best-state", digits(best, qubo.variables()).concat())
        .with("best-y", digits(!best, RANK).join(", "))
        .with("outing", stage.outing(stage.exercise().column))
        .with("polynomial", quadratic(qubo))
        .with("variables", VARIABLES[..qubo.variables()].join(", "))
        .with("state", digits(state, qubo.variables()).join(", "))
        .with("energy", energies[stage.frame])
        .with("penalty", penalty.map_or(0, |coupling| coupling.weight))
        .with("lowest", lowest)
        .with("weights", format!("{}{weights}", qubo.offset))
        .answered(energies[energies.len() - 1] as f64)
}

/// The factor with the groups of `answer` marked, and the column. Their cells have the keys of [`polynomial`].
fn column_problem(stage: &Stage, answer: u64) -> String {
    let exercise = stage.exercise();
    let went = |person: usize| exercise.cell(person, exercise.column);
    row(&[
        stage
            .left_factor(&|i, g| {
                stage.membership(i, g).lit(bit(answer, g)).is(&friend(i), bit(exercise.pattern(i), g))
            })
            .html(),
        stage.vector("m", "m", SIZE, &|i| {
            stage.visit(i, exercise.column).is(&friend(i), true).is("went", went(i))
        }),
    ])
}

/// The HUBO, with a bracket for each friend who is in a group.
fn polynomial(stage: &Stage, names: &[String], times: &str) -> String {
    let exercise = stage.exercise();
    let term = |person: usize| {
        let product = Vec::from_iter(set_bits(exercise.pattern(person)).map(|group| names[group].as_str()));
        let sign = if exercise.cell(person, exercise.column) { '-' } else { '+' };
        format!("\n{sign} \\lit{{{}}}{{(1 - {})}}", friend(person), product.join(times))
    };
    let terms: String = (0..SIZE).filter(|&person| exercise.pattern(person) != 0).map(term).collect();
    format!(r"\lit{{went}}{{{}}}{terms}", stage.lesson().costs[0])
}

fn friend(person: usize) -> String {
    format!("friend-{}", person + 1)
}

/// Each weight that is not 0, with the variables that it multiplies.
fn terms(qubo: &Qubo) -> impl Iterator<Item = (i64, Vec<usize>)> {
    let linear = qubo.linear.iter().enumerate().map(|(variable, &weight)| (weight, vec![variable]));
    let coupled = qubo.couplings.iter().map(|coupling| (coupling.weight, coupling.ends.into()));
    linear.chain(coupled).filter(|(weight, _)| *weight != 0)
}

fn key(variables: &[usize]) -> String {
    variables.iter().fold("term".into(), |key, variable| format!("{key}-{}", variable + 1))
}

fn quadratic(qubo: &Qubo) -> String {
    let term = |(weight, variables): (i64, Vec<usize>)| {
        let (sign, size) = (if weight < 0 { '-' } else { '+' }, weight.abs());
        let size = if size == 1 { String::new() } else { size.to_string() };
        let names = Vec::from_iter(variables.iter().map(|&variable| VARIABLES[variable])).join(" ");
        format!("\n{sign} \\lit{{{}}}{{{size} {names}}}", key(&variables))
    };
    format!("{}{}", qubo.offset, String::from_iter(terms(qubo).map(term)))
}
