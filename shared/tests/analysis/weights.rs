use proptest::prelude::*;
use shared::bits::{BitTensor, Cells};
use shared::formats::Data;
use shared::network::Kind;
use shared::network::generate::Recipe;
use shared::random::Random;
use shared::solve::Method;

use crate::planted::{likeness, random_blocks, sparse};
use crate::run;

const NETWORKS: [&str; 5] = ["matrix", "cp", "tt", "tucker", "ht"];
const SOLVERS: [&str; 6] = ["auto", "exact", "sa", "steepest", "tabu", "qpu-sim"];

fn fields(network: &str, strategy: &str, solver: &str, more: &str) -> String {
    format!(
        r#""network": "{network}", "strategy": "{strategy}", "solver": "{solver}", "chip": "chimera", "reads": 20, {more}"#
    )
}

#[test]
fn a_weight_finds_a_thin_block_with_every_network_strategy_and_solver() {
    for network in NETWORKS {
        let (shape, side): (&[usize], _) =
            if network == "matrix" { (&[60, 50], 36) } else { (&[16, 14, 15], 14) };
        let mut random = Random::new(3);
        let data = sparse(shape, &random_blocks(shape, 1, side, &mut random), 0.3, 5, &mut random);
        for (strategy, solver) in
            ["refine", "paper"].into_iter().flat_map(|strategy| SOLVERS.map(|solver| (strategy, solver)))
        {
            let explained = |weight: f64| {
                let more = format!(r#""rank": 1, "effort": 0.02, "weight": {weight}"#);
                run(&data, &fields(network, strategy, solver, &more)).verdict().unwrap().explained
            };
            assert!(explained(1.0) < 0.5 && explained(7.5) > 0.9, "{network} {strategy} {solver}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(200))]

    /// The engine is built with overflow checks here.
    #[test]
    fn any_request_gives_true_counts(shape in prop::collection::vec(1..7usize, 2..5), choices: [u8; 7], seed: u64) {
        let mut random = Random::new(seed);
        let pick = |at: usize, options: &[&'static str]| options[usize::from(choices[at]) % options.len()];
        let density = [0.0, 1.0, 0.05, 0.3, 0.9][random.below(5)];
        let mut draw = |density| BitTensor::from_fn(&shape, |_| random.chance(density));
        let data: Data = Cells::new(draw(density), (seed % 2 == 0).then(|| draw(0.9))).into();
        let more = format!(
            r#""rank": {}, "weight": {}, "no_false_ones": {}, "mode_order": "{}", "effort": 0, "seed": {seed}"#,
            pick(0, &["1", "3", "6", "\"auto\""]),
            pick(1, &["1e-9", "0.37", "1", "4", "1e9", "\"auto\""]),
            pick(2, &["false", "false", "true"]),
            pick(3, &["given", "auto"]),
        );
        let request = fields(pick(4, &["auto", "cp", "tt", "tucker", "ht"]), pick(5, &["refine", "paper"]), pick(6, &SOLVERS[..5]), &more);
        let fit = run(&data, &request).fit.unwrap();
        prop_assert!(fit.false_ones == 0 || more.contains("\"no_false_ones\": false"), "{request}");
    }
}

#[test]
fn extreme_weights_overflow_nothing_on_a_large_tensor() {
    for network in NETWORKS {
        let (kind, shape): (_, &[usize]) =
            if network == "matrix" { (Kind::Matrix, &[700, 600]) } else { (Kind::Tt, &[70, 80, 75]) };
        let data = Recipe { noise: 0.002, balanced: true, ..Recipe::new(kind, shape, 2, 1) }
            .generate()
            .unwrap()
            .cells
            .into();
        let fit = |more: &str| {
            run(&data, &fields(network, "refine", "auto", &format!(r#""rank": 5, "effort": 0.02, {more}"#)))
                .fit
                .unwrap()
        };
        assert_eq!(fit(r#""weight": 1e9"#).missed, 0, "{network}");
        assert_eq!(fit(r#""weight": 1e-9"#).false_ones, 0, "{network}");
        let strict = fit(r#""no_false_ones": true"#);
        assert!(strict.false_ones == 0 && strict.explained() > 0, "{network}");
    }
}

/// So few ones are missing from the block that, at the dearest false one that the counts allow,
/// covering them would pay.
#[test]
fn no_false_ones_holds_where_a_false_one_cannot_be_made_dear_enough() {
    let data: Data =
        Cells::from(BitTensor::from_fn(&[40, 400, 400], |at| at < 20 * 160_000 && at != 77)).into();
    for strategy in ["refine", "paper"] {
        let fit = run(
            &data,
            &fields("tt", strategy, "auto", r#""rank": 1, "effort": 0.01, "no_false_ones": true"#),
        )
        .fit
        .unwrap();
        assert_eq!((fit.false_ones, fit.missed), (0, 20 * 400 - 1), "{strategy}");
    }
}

#[test]
fn the_chosen_solver_answers_every_column_problem_of_cp() {
    let (shape, mut random) = ([20, 18, 16, 9], Random::new(2));
    let blocks = random_blocks(&shape, 3, 7, &mut random);
    let data = sparse(&shape, &blocks, 0.9, 100, &mut random);
    for (solver, method) in [("sa", Method::Sa), ("qpu-sim", Method::QpuSim), ("tabu", Method::Tabu)] {
        let document = run(&data, &fields("cp", "refine", solver, r#""rank": 3, "effort": 0.3"#)).document;
        assert!(likeness(&blocks, &document.network).iter().all(|&jaccard| jaccard == 1.0), "{solver}");
        assert!(
            document.solved.keys().all(|other| [method, Method::Remembered, Method::Empty].contains(other))
        );
        assert!(document.solved[&method] > 20, "{solver}: {:?}", document.solved);
    }
}
