use std::sync::atomic::{AtomicUsize, Ordering};

use proptest::prelude::*;
use strum::VariantArray;

use super::*;
use crate::columns::qpu::Chip;
use crate::data::bits::{BitTensor, Cells};
use crate::data::network::generate::{PAPER_NOISE, Planted, Recipe};
use crate::data::network::{Kind, Topology, Variant};
use crate::data::random::Random;
use crate::result::{Document, Ending};
use crate::settings::Strategy;

const NETWORKS: [Kind; 3] = [Kind::Tt, Kind::Tucker, Kind::Ht];

fn fit(cells: &Cells, settings: &Settings, control: Control) -> Result<Fitted, Error> {
    Estimator::from(Request::from(settings.clone())).fit_with(cells, control)
}

/// Decomposes, and checks what must hold of every result.
fn checked(cells: &Cells, settings: &Settings, control: Control) -> Document {
    let result = fit(cells, settings, control).unwrap().into_report().document;
    assert_eq!(result.errors, cells.errors(&result.network.contract()));
    assert_eq!(Document::parse(result.to_json().as_bytes()).as_ref(), Ok(&result));
    if let Ranks::Fixed(ranks) = &settings.rank {
        let topology = Topology::new(settings.network, cells.shape(), ranks).zeros();
        assert!(
            result
                .network
                .nodes
                .iter()
                .map(|node| &node.indices)
                .eq(topology.nodes.iter().map(|node| &node.indices))
        );
        assert!(topology.bonds().iter().all(|bond| result.network.size(bond) <= topology.size(bond)));
    }
    result
}

fn run(cells: &Cells, settings: &Settings) -> Document {
    checked(cells, settings, Control::new().threads(1))
}

fn planted(network: Kind, shape: &[usize], rank: usize, seed: u64) -> Planted {
    Recipe { noise: 0.02, missing: 0.2, balanced: true, ..Recipe::new(network, shape, rank, seed) }
        .generate()
        .unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(150))]

    #[test]
    fn any_shape_gives_a_network_of_its_kind(shape in prop::collection::vec(1..5usize, 2..8), choices: [u8; 5], seed: u64) {
        let mut random = Random::new(seed);
        let pick = |at: usize, of: usize| usize::from(choices[at]) % of;
        let (network, density) = (NETWORKS[pick(0, 3)], [0.0, 1.0, 0.3, 0.7][pick(1, 4)]);
        let mut draw = |density| BitTensor::from_fn(&shape, |_| random.chance(density));
        let cells = Cells::new(draw(density), (seed % 2 == 0).then(|| draw(0.9)));
        let rank = Ranks::Fixed((0..network.bonds(shape.len())).map(|_| 1 + random.below(4)).collect());
        let (variant, strategy, solver) = (Variant::VARIANTS[pick(2, 2)], Strategy::VARIANTS[pick(3, 2)], SolverKind::VARIANTS[pick(4, 5)]);
        let result = run(&cells, &Settings { network, rank, variant, strategy, solver, seed, effort: 0.0, reads: Some(16), ..Settings::default() });
        prop_assert!(result.errors == 0 || density % 1.0 != 0.0, "a constant tensor has {} errors", result.errors);
    }
}

/// Iterative Tucker scrambles its modes if a factor is reshaped and not folded back, and the others
/// go wrong where a mode is as large as the rank. With ranks that lose nothing, each must be exact.
#[test]
fn the_papers_algorithms_are_exact_at_full_rank() {
    let mut random = Random::new(1);
    let cells = BitTensor::from_fn(&[2, 3, 2, 3], |_| random.chance(0.5)).into();
    for (network, &variant) in NETWORKS
        .into_iter()
        .flat_map(|network| Variant::VARIANTS.iter().map(move |variant| (network, variant)))
    {
        let mut settings = Settings { strategy: Strategy::Paper, variant, ..Settings::new(network, 12) };
        settings.paper.random_starts = 300;
        let errors = run(&cells, &settings).errors;
        // Recursive Tucker's inner bond is only as large as its modes.
        assert!(
            errors == 0 || (network, variant) == (Kind::Tucker, Variant::Recursive) && errors < 8,
            "{network} {variant}: {errors}"
        );
    }
}

#[test]
fn refinement_reaches_the_noise_floor() {
    for (network, seed) in NETWORKS.into_iter().flat_map(|network| (0..4).map(move |seed| (network, seed))) {
        let papers =
            Recipe { noise: PAPER_NOISE, ..Recipe::new(network, &[4; 7], 3, seed) }.generate().unwrap();
        for (Planted { cells, noise_floor, .. }, rank) in
            [(papers, 3), (planted(network, &[7, 11, 9, 12], 4, seed), 4)]
        {
            let errors = run(
                &cells,
                &Settings { stop_at: Some(noise_floor), effort: 10.0, ..Settings::new(network, rank) },
            )
            .errors;
            assert!(
                errors <= noise_floor,
                "{network} rank {rank} seed {seed}: {errors} against {noise_floor}"
            );
        }
    }
}

#[test]
fn missing_cells_are_predicted() {
    let Planted { cells, network, .. } = planted(Kind::Tt, &[14, 12, 16], 3, 2);
    let wrong = run(&cells, &Settings::new(Kind::Tt, 3)).network.contract().hamming(&network.contract());
    assert!(wrong < 15, "{wrong} of {} missing cells", 14 * 12 * 16 - cells.count_known());
}

#[test]
fn threads_and_instruction_sets_change_nothing() {
    for (network, shape) in [
        (Kind::Matrix, &[40, 50][..]),
        (Kind::Tt, &[6, 7, 5, 6]),
        (Kind::Tucker, &[9, 8, 7]),
        (Kind::Ht, &[4, 5, 4, 3, 4]),
    ] {
        let (cells, settings) =
            (planted(network, shape, 6, 3).cells, Settings { effort: 0.05, ..Settings::new(network, 5) });
        let threaded = checked(&cells, &settings, Control::new().threads(3));
        crate::data::simd::on_each_level(|| assert_eq!(run(&cells, &settings), threaded));
    }
}

#[test]
fn the_automatic_rank_is_the_planted_one_and_idle_components_go() {
    let cells = planted(Kind::Matrix, &[60, 70], 4, 1).cells;
    let result = run(&cells, &Settings { rank: Ranks::Auto, effort: 0.1, ..Settings::new(Kind::Matrix, 1) });
    assert_eq!(
        (result.suggested_rank().unwrap().rank, result.network.size("r0"), result.ranks.len()),
        (4, Some(4), 7)
    );
    assert!(
        result.ranks.is_sorted_by(|a, b| a.errors >= b.errors),
        "each rank starts from the one before, and never does worse"
    );

    let block = BitTensor::from_fn(&[6, 6, 6], |at| at < 108).into();
    NETWORKS.into_iter().for_each(|network| {
        assert!(run(&block, &Settings::new(network, 4)).network.bits() <= 21, "{network}")
    });
}

#[test]
fn cancelling_keeps_the_best_network_so_far() {
    let runs = NETWORKS
        .into_iter()
        .flat_map(|network| Strategy::VARIANTS.iter().map(move |&strategy| (network, strategy)));
    for ((network, strategy), last_report) in runs.flat_map(|run| (1..=4).map(move |report| (run, report))) {
        let (cells, reports, mut shown) =
            (planted(network, &[8, 9, 8, 9], 3, 4).cells, AtomicUsize::new(0), Vec::new());
        let control = Control::new()
            .threads(1)
            .cancel_when(|| reports.load(Ordering::Relaxed) >= last_report)
            .on_progress(|progress, _| {
                reports.fetch_add(1, Ordering::Relaxed);
                shown.push(progress.point.errors);
            });
        let result = checked(
            &cells,
            &Settings {
                strategy,
                time_limit: Some(1e6),
                solver: SolverKind::Sa,
                ..Settings::new(network, 3)
            },
            control,
        );
        assert_eq!(result.ending, Ending::Cancelled);
        assert!(result.errors < cells.ones().count_ones(), "{network} {strategy}");
        assert!(strategy == Strategy::Paper || shown.iter().all(|&errors| errors >= result.errors));
    }
}

#[test]
fn bad_settings_are_named() {
    let refusal = |settings| match fit(&BitTensor::zeros(&[30, 30, 30]).into(), &settings, Control::new()) {
        Err(Error::Settings(words)) => words,
        other => panic!("{other:?}"),
    };
    let train = |rank| Settings::new(Kind::Tt, rank);
    let cases = [
        (Settings::new(Kind::Matrix, 2), "3 modes"),
        (train(0), "from 1 to 64"),
        (Settings { rank: Ranks::Fixed(vec![2, 2, 2]), ..train(1) }, "2 bonds"),
        (Settings { effort: f64::NAN, ..train(1) }, "effort"),
        (Settings { solver: SolverKind::Exact, ..train(25) }, "exact solver"),
        (Settings { solver: SolverKind::QpuSim, chip: Chip::Chimera, ..train(11) }, "up to 10"),
    ];
    cases.into_iter().for_each(|(settings, words)| assert!(refusal(settings).contains(words), "{words}"));
}
