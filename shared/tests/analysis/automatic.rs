use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use shared::Control;
use shared::network::Kind;
use shared::random::Random;
use shared::run::Ending;

use crate::planted::{likeness, random_blocks, shuffled, sparse};
use crate::{checked, run};

const AUTOMATIC: &str = r#""network": "auto""#;

#[test]
fn thin_blocks_among_ten_trillion_cells_are_all_found_and_none_is_invented() {
    for (shape, side) in [(&[21_545; 3][..], 16), (&[3_200_000; 2], 90), (&[1779; 4], 8)] {
        let mut random = Random::new(side as u64);
        let blocks = random_blocks(shape, 10, side, &mut random);
        let report = run(&sparse(shape, &blocks, 0.15, 50_000, &mut random), AUTOMATIC);
        let found = likeness(&blocks, &report.document.network);
        assert!(
            report.document.network.rank() == 10 && found.iter().all(|&jaccard| jaccard > 0.95),
            "{shape:?}: {found:?}"
        );
        assert_eq!(report.document.suggested_rank().unwrap().rank, 10);
    }
}

/// The noise has hundreds of pairs of ones that share a fibre, and each is a block without a false one.
#[test]
fn chance_pairs_are_no_patterns_beside_strong_blocks() {
    for seed in 0..6 {
        let (shape, mut random) = ([4000; 3], Random::new(seed));
        let data = sparse(&shape, &random_blocks(&shape, 10, 30, &mut random), 0.15, 100_000, &mut random);
        assert_eq!(run(&data, AUTOMATIC).document.network.rank(), 10, "seed {seed}");
    }
}

#[test]
fn noise_gives_the_empty_network_and_no_boast() {
    for (shape, ones) in
        [(&[9000, 9000, 9000][..], 30_000), (&[500, 200], 3000), (&[12, 13, 14], 1500), (&[5, 5], 0)]
    {
        let report = run(&sparse(shape, &[], 0.0, ones, &mut Random::new(1)), AUTOMATIC);
        let verdict = report.verdict().unwrap();
        assert_eq!(
            (verdict.fit.covered(), verdict.compression, verdict.description),
            (0, None, 1.0),
            "{shape:?}"
        );
        assert!(verdict.to_string().contains("nothing"), "{verdict}");
    }
}

#[test]
fn a_shuffled_tree_is_described_about_as_briefly_as_it_was_planted() {
    let cases = [
        (Kind::Tt, &[17, 20, 15][..]),
        (Kind::Tt, &[6, 7, 5, 6, 7]),
        (Kind::Tucker, &[9, 11, 10, 8]),
        (Kind::Ht, &[5, 4, 6, 5, 4, 5]),
    ];
    for (seed, (kind, shape)) in (0..).zip(cases) {
        let planted = shuffled(kind, shape, 3, seed);
        let report = run(&planted.data, AUTOMATIC);
        let bits = report.document.network.description_bits(&report.fit.unwrap(), report.document.known());
        assert!(
            bits <= 1.05 * planted.description_bits,
            "{kind}: {bits} against {}",
            planted.description_bits
        );
        let compared = report.compared.unwrap();
        assert!(
            compared.finished
                && compared.candidates.iter().all(|candidate| candidate.description_bits >= bits)
        );
        assert!(
            compared.candidates.iter().any(|candidate| candidate.rank == 0),
            "the empty network took part"
        );
    }
}

#[test]
fn the_order_of_a_shuffled_train_is_found() {
    for (seed, shape) in [(1, &[5, 6, 4, 6, 5, 5][..]), (2, &[6, 4, 5, 5, 7, 4]), (3, &[4; 8])] {
        let planted = shuffled(Kind::Tt, shape, 3, seed);
        let errors =
            |order| run(&planted.data, &format!(r#""rank": 3, "mode_order": "{order}""#)).document.errors;
        assert!(errors("auto") <= planted.noise_floor && planted.noise_floor < errors("given"), "{shape:?}");
    }
}

#[test]
fn threads_and_storage_change_nothing() {
    let (shape, mut random) = ([30, 25, 20], Random::new(4));
    let listed = sparse(&shape, &random_blocks(&shape, 4, 7, &mut random), 0.6, 200, &mut random);
    let packed = listed.clone().into_dataset().unwrap().into();
    let fields = r#""network": "auto", "effort": 0.2"#;
    assert_eq!(run(&listed, fields), checked(&packed, fields, Control::new().threads(1)));
}

#[test]
fn a_cancelled_comparison_keeps_its_best_and_suggests_nothing() {
    let data = shuffled(Kind::Tt, &[9, 10, 8, 9], 4, 1).data;
    let finished = run(&data, AUTOMATIC).compared.unwrap().candidates;
    for reports in [1, 5, 40, 120] {
        let offered = Mutex::new(Vec::new());
        let control = Control::new()
            .threads(1)
            .cancel_when(|| offered.lock().unwrap().len() >= reports)
            .on_progress(|_, best| offered.lock().unwrap().extend(best.map(|best| best().into_report())));
        let report = checked(&data, AUTOMATIC, control);
        let (document, compared) = (&report.document, report.compared.as_ref().unwrap());
        assert_eq!(
            (&document.ending, document.suggested_rank(), compared.finished),
            (&Ending::Cancelled, None, false)
        );
        assert!(
            finished.starts_with(&compared.candidates) && document.ranks.is_empty(),
            "a search that was cut short is listed"
        );
        assert!(!report.structure().contains("suggested") && report.caveats()[0].contains("did not finish"));
        let lengths = Vec::from_iter(
            offered.lock().unwrap().iter().chain([&report]).map(|best| best.verdict().unwrap().description),
        );
        assert!(lengths.is_sorted_by(|a, b| a >= b), "the answer on show only improves");
        assert!(reports < 5 || lengths[4] < 1.0, "there is a first answer at once");
    }
}

/// With a solver of its own, the search for blocks stays open to a halt while it tidies up.
#[test]
fn a_halt_in_the_last_steps_of_a_search_is_reported() {
    let (shape, mut random) = ([300; 3], Random::new(3));
    let data = sparse(&shape, &random_blocks(&shape, 8, 24, &mut random), 0.8, 2000, &mut random);
    let fields = r#""network": "cp", "rank": "auto", "solver": "exact", "effort": 0.05"#;
    let cancelled_after = |answers: usize| {
        let asked = AtomicUsize::new(0);
        let control =
            Control::new().threads(1).cancel_when(|| asked.fetch_add(1, Ordering::Relaxed) >= answers);
        (checked(&data, fields, control).document.ending, asked.into_inner())
    };
    let (ending, asked) = cancelled_after(usize::MAX);
    assert_eq!((ending, cancelled_after(asked - 1).0), (Ending::Done, Ending::Cancelled));
}
