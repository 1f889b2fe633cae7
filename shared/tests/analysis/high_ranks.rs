use std::collections::HashMap;

use proptest::prelude::*;
use shared::Control;
use shared::bits::{BitTensor, Cells};
use shared::network::Kind;
use shared::network::generate::Recipe;
use shared::random::Random;

use crate::planted::{random_blocks, sparse};
use crate::{checked, run};

/// The ones that the `rank` densest lines miss, in the mode where that is fewest.
fn missed_by_densest_lines(ones: &BitTensor, rank: usize) -> u64 {
    let missed = |mode: usize| {
        let mut lines = HashMap::<Vec<usize>, u64>::new();
        for mut place in ones.positions().map(|at| ones.coordinates(at)) {
            place.remove(mode);
            *lines.entry(place).or_default() += 1;
        }
        let mut counts = Vec::from_iter(lines.into_values());
        counts.sort_unstable();
        counts.iter().rev().skip(rank).sum()
    };
    (0..ones.order()).map(missed).min().unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(200))]

    #[test]
    fn no_search_loses_to_the_densest_lines_or_idles(order in 2..5usize, rank in 1..100usize, choices: [u8; 4], seed: u64) {
        let mut random = Random::new(seed);
        let shape = Vec::from_iter((0..order).map(|_| 1 + random.below([150, 14, 7][order - 2])));
        let density = [0.02, 0.1, 0.5, 0.9][random.below(4)];
        let mut draw = |density| BitTensor::from_fn(&shape, |_| random.chance(density));
        let cells = Cells::new(draw(density), (seed % 2 == 0).then(|| draw(0.9)));
        let pick = |at: usize, options: &[&'static str]| options[usize::from(choices[at]) % options.len()];
        let network = pick(0, if order == 2 { &["matrix", "cp"] } else { &["cp", "cp", "tt", "tucker", "ht"] });
        let has_blocks = matches!(network, "matrix" | "cp");
        let rank = if has_blocks { rank } else { 1 + rank % 9 };
        let fields = format!(
            r#""network": "{network}", "rank": {rank}, "weight": {}, "no_false_ones": {}, {}, "seed": {seed}"#,
            pick(1, &["0.2", "1", "1", "7"]),
            pick(2, &["false", "false", "true"]),
            pick(3, &[r#""effort": 0"#, r#""effort": 0.003"#, r#""time_limit": 0.001"#]),
        );
        let floor = missed_by_densest_lines(cells.ones(), rank);
        // Any time limit has passed before the search begins.
        let report = checked(&cells.into(), &fields, Control::new().threads(1).clock(|| 1.0));
        let fit = report.fit.unwrap();
        prop_assert!(fit.cost() <= fit.weight * floor as f64 + 1e-6, "{shape:?} {fields}: {fit:?} against {floor}");
        // A spare component could take any one that is missed.
        let is_idle = has_blocks && report.document.network.rank() < rank;
        prop_assert!(fit.missed == 0 || !is_idle, "{shape:?} {fields}: {fit:?}");
    }
}

#[test]
fn a_noisy_matrix_of_rank_150_reaches_its_noise_floor() {
    let mut random = Random::new(4);
    let clean = sparse(&[400, 300], &random_blocks(&[400, 300], 150, 12, &mut random), 1.0, 0, &mut random);
    let clean = clean.tensor.into_dense().unwrap();
    let noisy = BitTensor::from_fn(&[400, 300], |at| clean.ones().get(at) != random.chance(0.005));
    let cells = Cells::new(noisy, Some(BitTensor::from_fn(&[400, 300], |_| random.chance(0.95))));
    let floor = cells.errors(clean.ones());
    let fields = format!(r#""network": "matrix", "rank": 150, "stop_at": {floor}"#);
    assert!(run(&cells.into(), &fields).document.errors <= floor);
}

#[test]
fn the_highest_rank_takes_dense_and_sparse_data() {
    for (shape, ones) in [(&[5000, 6000][..], 30_000), (&[70, 80, 75], 100_000), (&[1 << 16; 3], 6000)] {
        let report = run(
            &sparse(shape, &[], 1.0, ones, &mut Random::new(2)),
            r#""network": "cp", "rank": 4096, "effort": 0.01"#,
        );
        assert!(
            report.document.network.rank() == 4096 && report.fit.unwrap().explained() >= 4096,
            "{shape:?}"
        );
    }
}

/// The large one has several modes in front of each rotation, and thin unfoldings.
#[test]
fn a_large_tucker_network_reaches_its_noise_floor() {
    for (shape, missing) in [(&[4; 10][..], 0.0), (&[3, 5, 1, 4, 7, 3, 5, 4, 3, 11], 0.1)] {
        let recipe =
            Recipe { noise: 0.001, missing, balanced: true, ..Recipe::new(Kind::Tucker, shape, 3, 1) };
        let planted = recipe.generate().unwrap();
        let fields = format!(r#""network": "tucker", "rank": 3, "stop_at": {}"#, planted.noise_floor);
        assert!(run(&planted.cells.into(), &fields).document.errors <= planted.noise_floor, "{shape:?}");
    }
}

/// The race goes by 10, 12 and 15, so it tries neither rank.
#[test]
fn each_bond_of_a_train_gets_its_own_high_rank() {
    let (groups, kinds, mut random) = (14, 11, Random::new(1));
    let core = BitTensor::from_fn(&[groups, 30, kinds], |_| random.chance(0.2));
    let shape = [4 * groups, 30, 2 * kinds];
    let ones = BitTensor::from_fn(&shape, |at| {
        let (first, middle, last) = (at / (30 * shape[2]), at / shape[2] % 30, at % shape[2]);
        core.get((first % groups * 30 + middle) * kinds + last % kinds) != random.chance(0.01)
    });
    let report = run(&Cells::from(ones).into(), r#""network": "tt", "rank": "auto", "effort": 0.3"#);
    assert_eq!(report.document.network.nodes[1].bits.shape(), core.shape());
}
