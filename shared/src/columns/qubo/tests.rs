use proptest::prelude::*;

use super::*;
use crate::columns::factor::{PackedMatrix, Side, Target};
use crate::data::bits::{BitMatrix, BitTensor, Cells};
use crate::data::random::Random;

proptest! {
    #[test]
    fn the_hubo_is_the_hamming_distance(rank in 1..8usize, rows in 1..150usize, missing: bool, seed: u64) {
        let mut random = Random::new(seed);
        let ones = BitTensor::from_fn(&[rows, 1], |_| random.chance(0.5));
        let known = missing.then(|| BitTensor::from_fn(&[rows, 1], |_| random.chance(0.8)));
        let column = Cells::new(ones, known);
        let factor: Vec<u64> = (0..rows).map(|_| random.pattern(rank, 0.4)).collect();
        let hubo = PackedMatrix::unfold(&column, &[0]).problems(Side::Columns, rank, &factor).hubo(0);
        for answer in 0..1u64 << rank {
            let fixed = BitMatrix::from_column_patterns(rank, &factor).transposed();
            let product = fixed.product(&BitMatrix::from_column_patterns(rank, &[answer])).to_tensor();
            prop_assert_eq!(column.ones().count_ones() as i64 + hubo.value(answer), column.errors(&product) as i64);
        }
    }

    #[test]
    fn every_ground_state_is_a_best_column(rank in 1..7usize, spread in 1..40usize, density in 0.05..1.0, seed: u64) {
        let mut random = Random::new(seed);
        let mut term = |pattern| random.chance(density).then(|| (pattern, random.below(2 * spread + 1) as i32 - spread as i32));
        let hubo = Hubo::new(rank, (1..1 << rank).filter_map(&mut term));
        let best = (0..1 << rank).map(|answer| hubo.value(answer)).min().unwrap();
        let qubo = Qubo::new(&hubo);
        let energies: Vec<i64> = (0..1u64 << qubo.variables()).map(|state| qubo.energy(|bit| state >> bit & 1 == 1)).collect();
        prop_assert_eq!(energies.iter().min(), Some(&best));
        for (state, _) in energies.iter().enumerate().filter(|&(_, &energy)| energy == best) {
            prop_assert_eq!(hubo.value(Qubo::answer(rank, state as u64)), best);
        }
    }
}

#[test]
fn each_rank_has_one_shape() {
    assert_eq!([3, 5, 8, 12].map(|rank| Qubo::shape(rank).variables()), [4, 10, 30, 126]);
    assert_eq!(Qubo::shape(3).couplings.len(), 6);
}

#[test]
fn multiples_of_a_problem_are_equal() {
    let hubo = |scale: i32| Hubo::new(2, [(3, -2 * scale), (1, scale), (0, 9), (1, 2 * scale)]).reduced();
    assert_eq!(hubo(4), hubo(1));
    assert_eq!(hubo(4).terms(), [(1, 3), (3, -2)]);
}

#[test]
fn a_limit_on_bits_changes_no_allowed_answer_and_rules_out_the_others() {
    let mut random = crate::data::random::Random::new(1);
    for (rank, most) in (1..=4).flat_map(|rank| (0..=rank).map(move |most| (rank, most))) {
        let mut free = ColumnBatch::new(rank, (1..1 << rank).collect(), 1);
        free.weights.fill_with(|| random.below(40) as i32 - 30);
        let mut limited = free.clone();
        limited.limit_bits(0, most);
        for answer in 0..1_u64 << rank {
            match answer.count_ones() as usize <= most {
                true => assert_eq!(limited.cost(&[answer]), free.cost(&[answer])),
                false => assert!(limited.cost(&[answer]) > 0),
            }
        }
    }
}
