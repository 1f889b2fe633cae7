use proptest::prelude::*;

use super::paper::alternation::factorize;
use super::paper::nndsvd;
use super::population::MatrixSearch;
use crate::columns::factor::*;
use crate::columns::solve::{Auto, Context, Crew};
use crate::data::bits::{BitTensor, Cells};
use crate::data::network::Kind;
use crate::data::network::generate::Recipe;
use crate::data::random::Random;
use crate::data::simd::on_each_level;
use crate::settings::Constants;

fn random_cells(rows: usize, columns: usize, missing: bool, random: &mut Random) -> Cells {
    let mut draw = |density| BitTensor::from_fn(&[rows, columns], |_| random.chance(density));
    Cells::new(draw(0.4), missing.then(|| draw(0.8)))
}

fn naive_errors(cells: &Cells, [rows, columns]: &[Vec<u64>; 2]) -> u64 {
    let wrong = |&at: &usize| {
        cells
            .get(at)
            .is_some_and(|cell| cell != (rows[at / columns.len()] & columns[at % columns.len()] != 0))
    };
    (0..rows.len() * columns.len()).filter(wrong).count() as u64
}

fn search(cells: &Cells, rank: usize, rounds: usize) -> Factors {
    let mut crew = Crew::new((0..4).map(|seed| Context::new(Auto::default(), seed)).collect(), 1);
    let mut search = MatrixSearch::new(PackedMatrix::unfold(cells, &[0]), rank, true);
    (0..rounds).for_each(|_| search.round(&mut crew).unwrap());
    search.best().clone()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn counting_matches_a_cell_by_cell_count(rank in 1..14usize, form in 0..4usize, missing: bool, seed: u64) {
        let mut random = Random::new(seed);
        let [rows, columns] = [[1..40, 1..70], [1..40, 1..1500], [1..3, 30_000..40_000], [256..400, 256..600]][form]
            .clone()
            .map(|sizes| sizes.start + random.below(sizes.len()));
        let cells = random_cells(rows, columns, missing, &mut random);
        let patterns = [rows, columns].map(|lines| (0..lines).map(|_| random.pattern(rank, 0.3)).collect::<Vec<_>>());
        let (matrix, errors) = (PackedMatrix::unfold(&cells, &[0]), naive_errors(&cells, &patterns));
        on_each_level(|| for side in Side::BOTH {
            assert_eq!(matrix.errors(&matrix.problems(side, rank, &patterns[side.other()]), &patterns[side]), errors);
        });
    }

    #[test]
    fn the_search_reports_its_true_errors(rank in 1..20usize, rows in 1..50usize, columns in 1..80usize, missing: bool, seed: u64) {
        let cells = random_cells(rows, columns, missing, &mut Random::new(seed));
        let found = search(&cells, rank, 1);
        prop_assert_eq!(found.errors, naive_errors(&cells, &found.patterns));
        on_each_level(|| assert_eq!(search(&cells, rank, 1), found));
    }

    #[test]
    fn merging_lines_changes_no_count(rows in 1..4usize, columns in 500..40_000usize, missing: bool, seed: u64) {
        let cells = random_cells(rows, columns, missing, &mut Random::new(seed));
        let merged = Merged::new(PackedMatrix::unfold(&cells, &[0]));
        prop_assert!(merged.target().len(Side::Columns) <= 27);
        let (found, _) = factorize(&[(&merged, 2)], Constants::default(), &mut Context::new(Auto::default(), seed), |_, _| {});
        prop_assert_eq!(found[0].errors, naive_errors(&cells, &Side::BOTH.map(|side| merged.components(&found[0], side).column_patterns())));
    }
}

#[test]
fn nndsvd_alone_finds_separate_blocks() {
    let block = |line: usize| [0, 0, 0, 0, 1, 1, 1, 2, 2][line];
    let cells = BitTensor::from_fn(&[9, 9], |at| block(at / 9) == block(at % 9)).into();
    let merged = Merged::new(PackedMatrix::unfold(&cells, &[0]));
    assert_eq!(nndsvd::start(&merged, 3, &mut Context::new(Auto::default(), 0).meter).unwrap().errors, 0);
}

#[test]
fn exact_covers_are_found_at_high_rank() {
    for (rank, seed) in [(20, 1), (64, 2)] {
        let mut random = Random::new(seed);
        let [rows, columns] = [300, 400]
            .map(|lines| (0..lines).map(|_| random.pattern(rank, 2.0 / rank as f64)).collect::<Vec<_>>());
        assert_eq!(
            search(
                &BitTensor::from_fn(&[300, 400], |at| rows[at / 400] & columns[at % 400] != 0).into(),
                rank,
                3
            )
            .errors,
            0
        );
    }
}

#[test]
fn noisy_planted_matrices_reach_their_floor() {
    for rank in [2, 7, 16] {
        let planted = Recipe {
            noise: 0.03,
            missing: 0.1,
            balanced: true,
            ..Recipe::new(Kind::Matrix, &[120, 150], rank, 5)
        }
        .generate()
        .unwrap();
        assert!(search(&planted.cells, rank, 60).errors <= planted.noise_floor, "rank {rank}");
    }
}
