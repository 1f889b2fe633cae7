use std::collections::BTreeSet;

use proptest::prelude::*;
use shared::Control;
use shared::bits::{BitTensor, Cells};
use shared::formats::Data;
use shared::random::Random;
use shared::run::Report;

use crate::planted::{random_blocks, sparse};
use crate::{checked, run};

const EXACT: &str = r#""network": "cp", "rank": "exact", "effort": 0.01"#;

/// The lowest rank without errors, by trying every union of blocks. It takes up to 64 cells.
fn lowest_rank(cells: &Cells) -> usize {
    let cells_with = |test: &dyn Fn(usize) -> bool| -> u64 {
        (0..cells.ones().len()).filter(|&at| test(at)).map(|at| 1 << at).sum()
    };
    let [ones, zeros] = [true, false].map(|value| cells_with(&|at| cells.get(at) == Some(value)));
    let mut blocks = BTreeSet::from([u64::MAX]);
    for (mode, &size) in cells.shape().iter().enumerate() {
        let slabs =
            (1..1 << size).map(|side| cells_with(&|at| side >> cells.ones().coordinates(at)[mode] & 1 == 1));
        blocks = slabs.flat_map(|slab| blocks.iter().map(move |block| block & slab)).collect();
    }
    blocks.retain(|block| block & zeros == 0);
    let (mut uncovered, mut rank) = (BTreeSet::from([ones]), 0);
    while !uncovered.contains(&0) {
        let through_first = |&left: &u64| {
            blocks
                .iter()
                .filter(move |&block| block >> left.trailing_zeros() & 1 == 1)
                .map(move |block| left & !block)
        };
        (uncovered, rank) = (uncovered.iter().flat_map(through_first).collect(), rank + 1);
    }
    rank
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(300))]

    #[test]
    fn small_tensors_get_their_lowest_rank_and_a_true_bound(form in 0..6usize, missing: bool, seed: u64) {
        let shape: &[usize] = [&[6, 6][..], &[5, 7], &[1, 5], &[3, 3, 4], &[2, 4, 4], &[2, 2, 3, 3]][form];
        let mut random = Random::new(seed);
        let density = random.between(0.1, 1.0);
        let mut draw = |density| BitTensor::from_fn(shape, |_| random.chance(density));
        let cells = Cells::new(draw(density), missing.then(|| draw(0.85)));
        let (lowest, report) = (lowest_rank(&cells), run(&cells.into(), EXACT));
        prop_assert_eq!((report.document.errors, report.document.network.rank()), (0, lowest.max(1)));
        prop_assert!(report.lower_bound.unwrap() <= lowest);
    }
}

#[test]
fn a_thousand_planted_blocks_are_found_and_proven_on_any_number_of_threads() {
    for shape in [&[4000, 5000][..], &[900, 800, 700]] {
        let mut random = Random::new(1);
        let data = sparse(shape, &random_blocks(shape, 1000, 5, &mut random), 1.0, 0, &mut random);
        let report = run(&data, EXACT);
        assert!(report.is_proven() && report.document.network.rank() == 1000, "{}", report.structure());
        assert!(report.structure().contains("proven"));
        assert_eq!(
            checked(&data, EXACT, Control::new().threads(1)).document.network,
            report.document.network
        );
    }
}

/// Ones off the diagonal: 20 lines need 6 blocks, and no fooling set has more than 3 cells.
fn crown() -> Data<'static> {
    Cells::from(BitTensor::from_fn(&[20, 20], |at| at / 20 != at % 20)).into()
}

#[test]
fn a_rank_above_its_bound_is_not_called_proven() {
    let report = run(&crown(), EXACT);
    assert_eq!((report.document.errors, report.lower_bound), (0, Some(3)));
    assert!((6..=8).contains(&report.document.network.rank()) && !report.is_proven());
    assert!(report.structure().contains("lower bound 3") && report.caveats()[0].contains("from 3 to"));
}

#[test]
fn a_cover_of_too_many_blocks_is_cut_short_and_says_so() {
    let diagonal = Vec::from_iter((0..5000).map(|line| vec![BTreeSet::from([line]); 2]));
    let report = run(&sparse(&[5000, 5000], &diagonal, 1.0, 0, &mut Random::new(1)), EXACT);
    assert_eq!((report.document.errors, report.lower_bound), (5000 - 4096, Some(5000)));
    assert!(!report.is_proven() && report.caveats()[0].contains("at least 5"));
}

#[test]
fn exact_is_refused_where_it_means_nothing() {
    let fault = |fields: &str| crate::estimator(fields).fit(&crown()).unwrap_err().to_string();
    assert!(fault(r#""network": "tt", "rank": "exact""#).contains("matrix and cp"));
    assert!(fault(r#""network": "cp", "rank": "exact", "solver": "sa""#).contains("solver auto"));
}

#[test]
fn a_result_cannot_claim_a_bound_above_its_rank() {
    let mut report = run(&crown(), EXACT);
    report.lower_bound = Some(20);
    assert!(Report::parse(report.to_json().as_bytes()).unwrap_err().contains("lower bound"));
}

/// Each user has many roles, so the users themselves are a smaller cover than the first greedy blocks.
#[test]
fn roles_are_found_where_single_lines_look_better_at_first() {
    let (shape, mut random) = ([100, 180], Random::new(3));
    let mut side = |size: usize, members| BTreeSet::from_iter((0..members).map(|_| random.below(size)));
    let roles = Vec::from_iter((0..50).map(|_| vec![side(shape[0], 14), side(shape[1], 8)]));
    let report = run(&sparse(&shape, &roles, 1.0, 0, &mut random), r#""network": "matrix", "rank": "exact""#);
    assert!(report.is_proven() && report.document.network.rank() <= 50, "{}", report.structure());
}
