//! What every solver must do, checked against brute force.

use super::*;
use crate::columns::qubo::{Hubo, Qubo, Ties};

fn random_batch(rank: usize, columns: usize, random: &mut Random) -> ColumnBatch {
    let mut patterns: Vec<u64> = (0..40).map(|_| random.pattern(rank, 0.3)).collect();
    patterns.sort_unstable();
    patterns.dedup();
    let mut batch = ColumnBatch::new(rank, patterns, columns);
    batch.weights.fill_with(|| random.below(19) as i32 - 9);
    batch
}

fn best_value(hubo: &Hubo) -> i64 {
    (0..1 << hubo.rank()).map(|answer| hubo.value(answer)).min().unwrap()
}

fn conforms<S: ColumnSolver + 'static>(solver: impl Fn() -> S) {
    let solve = |batches: &[ColumnBatch]| Context::new(solver(), 1).solve_all(batches).unwrap();
    let mut random = Random::new(7);

    let batches: Vec<_> = (1..=5).map(|rank| random_batch(rank, 3 + 9 * (rank % 3), &mut random)).collect();
    let answers = solve(&batches);
    for (batch, answers) in batches.iter().zip(&answers) {
        let best: i64 = (0..batch.columns).map(|column| best_value(&batch.hubo(column))).sum();
        assert_eq!(batch.cost(answers), best, "finds the best answers at rank {}", batch.rank);
        assert!(answers.iter().all(|answer| answer >> batch.rank == 0));
    }
    crate::data::simd::on_each_level(|| {
        assert_eq!(solve(&batches), answers, "repeats itself on every instruction set")
    });

    let hard = random_batch(7, 2, &mut random);
    let best = Context::new(Exact::default(), 1).solve(&hard).unwrap();
    let hard = [hard.improving(best.clone(), Ties::Random)];
    assert_eq!(hard[0].cost(&solve(&hard)[0]), hard[0].cost(&best), "never does worse than the incumbents");

    let free = |ties| solve(&[ColumnBatch::new(3, vec![], 1).improving(vec![5], ties)])[0][0];
    assert_eq!([Ties::FewestOnes, Ties::MostOnes, Ties::Stay].map(free), [0, 7, 5], "breaks ties as asked");

    let mut meter = Meter::new(Random::new(1), &|| true);
    assert_eq!(solver().solve(&[random_batch(7, 30_000, &mut random)], &mut meter), Err(Halt::Interrupted));
}

#[test]
fn exact() {
    conforms(Exact::default);
}

#[test]
fn auto() {
    conforms(Auto::default);
}

#[test]
fn annealing() {
    conforms(|| Sampled::new(Annealer { reads: 219, sweeps: 50 }));
}

#[test]
fn steepest_descent() {
    conforms(|| Sampled::new(SteepestDescent { reads: 600 }));
}

#[test]
fn joined() {
    conforms(|| Sampled::new(Joined(SteepestDescent { reads: 600 })));
}

#[test]
fn tabu() {
    conforms(|| Sampled::new(Tabu { reads: 40 }));
}

#[test]
fn bit_flips_come_close_to_enumeration() {
    let batch = random_batch(Auto::MAX_ENUMERATED_RANK + 1, 60, &mut Random::new(3));
    let flipped = batch.cost(&Context::new(Auto::default(), 1).solve(&batch).unwrap());
    let best = batch.cost(&Context::new(Exact::default(), 1).solve(&batch).unwrap());
    assert!(best <= flipped && flipped <= best * 9 / 10, "{flipped} against {best}");
}

#[test]
fn a_column_is_flipped_alike_alone_and_among_others() {
    let mut random = Random::new(4);
    for (rank, ties) in [(13, Ties::FewestOnes), (33, Ties::MostOnes), (64, Ties::Stay)] {
        let mut batch = random_batch(rank, 37, &mut random);
        (batch.incumbents, batch.ties) = ((0..37).map(|_| random.pattern(rank, 0.1)).collect(), ties);
        let solve = |batch: &ColumnBatch| Context::new(Auto::default(), 1).solve(batch).unwrap();
        let alone = |column: usize| {
            let weights = batch.weights.iter().skip(column).step_by(37).copied().collect();
            solve(&ColumnBatch {
                columns: 1,
                weights,
                incumbents: vec![batch.incumbents[column]],
                ..batch.clone()
            })[0]
        };
        crate::data::simd::on_each_level(|| assert_eq!(solve(&batch), Vec::from_iter((0..37).map(alone))));
    }
}

#[test]
fn equal_problems_are_solved_once() {
    let mut batch = ColumnBatch::new(2, vec![1, 3], 4);
    batch.weights = vec![1, 2, 0, 1, -2, -4, 0, 2];
    let mut context = Context::new(Sampled::new(Tabu { reads: 4 }), 1);
    context.solve(&batch).unwrap();
    let mut tally = Tally::new();
    context.meter.add_to(&mut tally);
    assert_eq!(tally, Tally::from([(Method::Tabu, 2), (Method::Remembered, 1), (Method::Empty, 1)]));
}

#[test]
fn sweeps_at_one_temperature_follow_the_boltzmann_distribution() {
    let qubo = Qubo::new(&Hubo::new(3, [(1, 1), (3, -2), (6, 1), (7, -1)]));
    let (temperature, reads) = (3.0, 20_000);
    let mut meter = Meter::new(Random::new(5), &|| false);
    let states =
        Landscape::from(&qubo).anneal(&[temperature; 40], reads, &mut meter).unwrap().column_patterns();
    let weight = |state: u64| (-qubo.energy(|bit| state >> bit & 1 == 1) as f32 / temperature).exp();
    let total: f32 = (0..16).map(weight).sum();
    for state in 0..16 {
        let share = states.iter().filter(|&&other| other == state).count() as f32 / reads as f32;
        assert!((share - weight(state) / total).abs() < 0.012, "state {state}: {share}");
    }
}
