//! What goes together beyond the totals, and nothing where there is nothing.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use shared::formats::{Data, Mode};
use shared::network::Kind;
use shared::random::Random;
use shared::run::{Aim, Ending, Model, Report};
use shared::solve::Method;
use shared::sparse::{SparseCells, Tensor};
use shared::story::{Overview, Voice};
use shared::{Control, Estimator, Fitted};

use crate::planted::{Block, likeness, random_blocks, shuffled, sparse};
use crate::{checked, request, run};

const GROUPS: &str = r#""aim": "groups""#;
const AUTO: &str = r#""aim": "auto""#;

/// Each cell is a one with its chance, or missing if it has none.
fn matrix(
    [rows, columns]: [usize; 2],
    seed: u64,
    mut chance: impl FnMut(usize, usize) -> Option<f64>,
) -> Data<'static> {
    let (mut random, mut ones, mut missing) = (Random::new(seed), Vec::new(), Vec::new());
    for at in 0..rows * columns {
        match chance(at / columns, at % columns) {
            Some(chance) => ones.extend(random.chance(chance).then_some(at as u64)),
            None => missing.push(at as u64),
        }
    }
    let mode = |name: &str, size| Mode {
        name: name.into(),
        labels: Some((0..size).map(|index| format!("{name}-{index}")).collect()),
    };
    let mut data: Data = Tensor::from(SparseCells::new(&[rows, columns], ones, missing).unwrap()).into();
    data.modes = vec![mode("reader", rows), mode("book", columns)];
    data
}

/// Busy rows and popular columns, and nothing else.
fn skewed(row: usize, column: usize) -> f64 {
    (0.3 + (row % 7) as f64 / 4.0) * 0.5 / (1.0 + (column / 3) as f64).sqrt()
}

/// Three kinds of reader with their own books. A few of the first kind also have the series 117 to 119.
fn library(seed: u64) -> Data<'static> {
    matrix([900, 120], seed, |row, column| {
        Some(match column {
            117.. if row.is_multiple_of(30) => 0.95,
            117.. => 0.01,
            _ => skewed(row, column) * if row % 3 == column % 3 { 1.0 } else { 0.15 },
        })
    })
}

fn overview(report: &Report) -> Overview {
    Fitted::from(report.clone()).story(None).unwrap().overview(Voice::Owner)
}

fn found(report: &Report) -> usize {
    report.groups.as_ref().unwrap().found.len()
}

#[test]
fn broad_groups_come_first_and_a_bundle_is_shown_under_its_own() {
    let data = library(1);
    let report = run(&data, AUTO);
    let fitted = Fitted::from(report.clone());
    let kinds = Vec::from_iter(fitted.patterns()[..3].iter().map(|pattern| {
        let (rows, kind) = (pattern.members(0), pattern.members(1)[0] % 3);
        let own = rows.iter().filter(|&&row| row % 3 == kind).count();
        assert!(own >= 270 && own * 100 >= rows.len() * 90, "{own} of {}", rows.len());
        kind
    }));
    assert_eq!(BTreeSet::from_iter(&kinds).len(), 3);
    let series = fitted.patterns().iter().position(|pattern| pattern.members(1) == [117, 118, 119]).unwrap();
    let (group, overview) = (fitted.patterns()[series].group().unwrap(), overview(&report));
    assert_eq!(group.parent.map(|parent| kinds[parent]), Some(0));
    assert!(group.lift() > 10.0 && group.returns == 10, "{group:?}");
    let standing = overview.cards[series].standing.as_ref().unwrap();
    assert!(standing.parent.as_ref().unwrap().1.contains(" of its "), "{standing:?}");
    assert!(
        standing.lift.ends_with("times what the totals predict")
            && standing.sureness == "Came back in 10 of 10 resamples"
    );
    assert!(overview.headline.starts_with("3 patterns and "), "{}", overview.headline);

    // A group's place is its number everywhere, though the network's largest block may be another.
    let (story, factors) = (fitted.story(Some(&data)).unwrap(), fitted.factors().unwrap());
    assert!(
        String::from_utf8(story.patterns_csv()).unwrap().contains(&format!("\n{},book,book-117", series + 1))
    );
    assert!(factors[1][[117, series]] && report.document.network.nodes[1].bits.get(series * 120 + 117));
    // The most popular of its books tell the most.
    assert!(report.group(0).unwrap().telling[1][0] < 12);
    assert_eq!(overview.cards[0].sides[1].members.split(',').next().unwrap(), story.members(0)[1][0]);
}

#[test]
fn the_busy_core_of_a_group_is_no_finer_pattern_and_two_faint_groups_are_not_missed() {
    let cores = matrix([1500, 90], 1, |row, column| {
        Some(skewed(row, column) * if row % 3 == column % 3 { 1.0 } else { 0.1 })
    });
    assert_eq!(found(&run(&cores, GROUPS)), 3);
    let faint = matrix([600, 400], 1, |row, column| Some(if row % 2 == column % 2 { 0.032 } else { 0.008 }));
    assert_eq!(found(&run(&faint, GROUPS)), 2);
}

#[test]
fn new_rows_join_groups_that_are_mostly_zeros() {
    let fitted = Estimator::new().fit(&library(1)).unwrap();
    let joined = fitted.transform(&library(2)).unwrap();
    for (number, pattern) in fitted.patterns().iter().enumerate() {
        let step = if pattern.members(1) == [117, 118, 119] {
            30
        } else if number < 3 {
            3
        } else {
            continue;
        };
        let is_own = |row: usize| row % step == if step == 3 { pattern.members(1)[0] % 3 } else { 0 };
        let wrong = (0..900).filter(|&row| joined[[row, number]] != is_own(row)).count();
        assert!(wrong * 5 * step < 900, "{wrong} rows are wrong in pattern {number}");
    }
}

#[test]
fn overlapping_and_thin_blocks_are_found_at_any_order() {
    let cases = [
        (&[900, 700][..], 90, 0.3, 15_000),
        (&[120, 100, 60], 16, 0.2, 12_000),
        (&[21_545; 3], 16, 0.15, 50_000),
        (&[3_200_000; 2], 90, 0.15, 50_000),
        (&[1779; 4], 8, 0.15, 50_000),
    ];
    for (shape, side, fullness, noise) in cases {
        let mut random = Random::new(side as u64);
        let blocks = random_blocks(shape, 5, side, &mut random);
        let report = run(&sparse(shape, &blocks, fullness, noise, &mut random), GROUPS);
        let likeness = likeness(&blocks, &report.document.network);
        assert!(
            found(&report) == 5 && likeness.iter().all(|&jaccard| jaccard > 0.85),
            "{shape:?}: {} {likeness:?}",
            found(&report)
        );
    }
}

#[test]
fn blocks_that_share_one_index_stay_apart() {
    for seed in 0..4 {
        let (shape, mut random) = ([3000; 3], Random::new(seed));
        let mut blocks = random_blocks(&shape, 2, 20, &mut random);
        blocks.iter_mut().flatten().for_each(|side| _ = side.insert(0));
        let report = run(&sparse(&shape, &blocks, 0.15, 20_000, &mut random), GROUPS);
        assert!(
            likeness(&blocks, &report.document.network).iter().all(|&jaccard| jaccard > 0.9),
            "seed {seed}"
        );
    }
}

#[test]
fn totals_alone_give_nothing_but_what_is_common() {
    for seed in 0..8_u64 {
        // Most of the cells that are missing lie in one corner.
        let chance = |row: usize, column: usize| {
            (seed.is_multiple_of(2) || !row.is_multiple_of(3) || column < 30).then(|| skewed(row, column))
        };
        let report = run(&matrix([100 + 150 * seed as usize, 50], seed, chance), AUTO);
        let overview = overview(&report);
        assert!(
            overview.cards.is_empty() && overview.headline.starts_with("Nothing beats chance"),
            "seed {seed}"
        );
        assert!(
            overview.common.len() == 1 && overview.common[0].starts_with("book: book-"),
            "{:?}",
            overview.common
        );
    }
    let noise = sparse(&[40, 30, 20], &[], 0.0, 2000, &mut Random::new(1));
    assert_eq!(found(&run(&noise, AUTO)), 0);
}

#[test]
fn the_answers_to_a_question_are_no_pattern_wherever_they_stand() {
    for (seed, is_interleaved) in [(1, false), (2, true), (3, false)] {
        let mut random = Random::new(seed);
        let answers = Vec::from_iter((0..800 * 10).map(|_| random.below(3).min(random.below(4))));
        let chance = |row: usize, column: usize| {
            let (question, answer) =
                if is_interleaved { (column % 10, column / 10) } else { (column / 3, column % 3) };
            (!(row + question).is_multiple_of(17)).then(|| f64::from(answers[row * 10 + question] == answer))
        };
        assert_eq!(found(&run(&matrix([800, 30], seed, chance), GROUPS)), 0, "seed {seed}");
    }
}

#[test]
fn within_one_set_a_group_is_one_list_and_has_no_diagonal() {
    for is_mutual in [true, false] {
        let mut random = Random::new(3);
        let links = Vec::from_iter(
            (0..120 * 120).map(|at| random.chance(if at / 120 % 4 == at % 4 { 0.4 } else { 0.02 })),
        );
        let is_link = |a: usize, b: usize| {
            a != b && links[if is_mutual { a.min(b) * 120 + a.max(b) } else { a * 120 + b }]
        };
        let mut data = matrix([120; 2], 0, |a, b| Some(f64::from(is_link(a, b))));
        if !is_mutual {
            data.modes[1].labels = data.modes[0].labels.clone();
        }
        let fitted = Fitted::from(run(&data, GROUPS));
        assert_eq!(fitted.patterns().len(), 4);
        for pattern in fitted.patterns() {
            assert_eq!(
                (pattern.members(0).len(), pattern.members(0), pattern.group().unwrap().cells),
                (30, pattern.members(1), 30 * 29)
            );
        }
    }
}

#[test]
fn annealers_and_chips_choose_the_members() {
    let (shape, mut random) = ([240, 200], Random::new(2));
    let blocks: Vec<Block> = random_blocks(&shape, 3, 35, &mut random);
    let data = sparse(&shape, &blocks, 0.7, 1500, &mut random);
    for (solver, method) in [("sa", Method::Sa), ("qpu-sim", Method::QpuSim)] {
        let report = run(&data, &format!(r#"{GROUPS}, "solver": "{solver}", "chip": "chimera""#));
        assert!(
            report.document.solved[&method] > 100 && !report.document.solved.contains_key(&Method::Exact)
        );
        assert!(likeness(&blocks, &report.document.network).iter().all(|&jaccard| jaccard > 0.9), "{solver}");
    }
}

#[test]
fn a_rank_is_the_most_to_list_and_buys_no_chance_pattern() {
    let data = library(1);
    let [two, many] =
        [2, 30].map(|rank| run(&data, &format!(r#"{GROUPS}, "network": "cp", "rank": {rank}"#)));
    assert_eq!((found(&two), found(&many)), (2, found(&run(&data, GROUPS))));
    assert!(two.caveats().is_empty() && many.caveats()[0].contains("no more than these beat chance"));
}

#[test]
fn threads_storage_and_cancelling_are_safe() {
    let listed = library(3);
    let packed = listed.clone().into_dataset().unwrap().into();
    assert_eq!(run(&listed, AUTO), checked(&packed, AUTO, Control::new().threads(1)));
    let cancelled_after = |answers: usize| {
        let asked = AtomicUsize::new(0);
        let control =
            Control::new().threads(1).cancel_when(|| asked.fetch_add(1, Ordering::Relaxed) >= answers);
        (checked(&listed, GROUPS, control), asked.into_inner())
    };
    let asked = cancelled_after(usize::MAX).1;
    let headlines = [0, asked / 3, asked * 9 / 10].map(|answers| {
        let report = cancelled_after(answers).0;
        assert_eq!(report.document.ending, Ending::Cancelled);
        overview(&report).headline
    });
    assert!(
        headlines[0].starts_with("No pattern had been found yet") && headlines[2].ends_with("so far."),
        "{headlines:?}"
    );
}

#[test]
fn any_small_tensor_gets_an_answer() {
    let mut random = Random::new(5);
    for _ in 0..150 {
        let shape = Vec::from_iter((0..2 + random.below(3)).map(|_| 1 + random.below(7)));
        let (cells, density, gaps) =
            (shape.iter().product::<usize>() as u64, random.between(-0.1, 1.1), random.between(-0.5, 1.0));
        let [ones, missing] =
            [density, gaps].map(|share| (0..cells).filter(|_| random.chance(share)).collect());
        let mut data: Data = Tensor::from(SparseCells::new(&shape, ones, missing).unwrap()).into();
        for (mode, &size) in data.modes.iter_mut().zip(&shape) {
            mode.labels = Some((0..size).map(|index| format!("x{index}")).collect());
        }
        let report = run(&data, GROUPS);
        assert_eq!(overview(&report).cards.len(), found(&report), "{shape:?}");
    }
}

#[test]
fn the_aim_is_automatic_only_where_nothing_else_is_asked() {
    let aim = |estimator: Estimator| {
        estimator.check(&[9, 9]).map(|request| request.aim).map_err(|error| error.to_string())
    };
    assert_eq!(aim(Estimator::new().seed(3).holdout(0.1)), Ok(Aim::Auto));
    for given in
        [Estimator::new().rank(2), Estimator::new().network(Model::Auto), Estimator::new().weight(2.0)]
    {
        assert_eq!(aim(given), Ok(Aim::Rebuild));
    }
    assert_eq!([r#""network": "auto""#, ""].map(|fields| request(fields).aim), [Aim::Rebuild; 2]);
    let groups = Estimator::new().aim(Aim::Groups);
    assert_eq!(aim(groups.clone().network(Model::Cp).rank(2)), Ok(Aim::Groups));
    assert!(aim(groups.clone().network(Kind::Tt)).unwrap_err().contains("a network other than"));
    assert!(aim(groups.weight(2.0)).unwrap_err().contains("cannot take a weight"));
    assert!(run(&library(1), r#""aim": "auto", "no_false_ones": true, "effort": 0.01"#).groups.is_none());
}

#[test]
fn what_a_network_truly_rebuilds_keeps_that_answer() {
    let mut random = Random::new(1);
    let roles = sparse(&[400, 300], &random_blocks(&[400, 300], 30, 12, &mut random), 1.0, 0, &mut random);
    let trees = [(Kind::Tt, &[6, 7, 5, 6][..]), (Kind::Tucker, &[9, 11, 10]), (Kind::Matrix, &[90, 60])];
    for data in trees.map(|(kind, shape)| shuffled(kind, shape, 3, 2).data).into_iter().chain([roles]) {
        let [chosen, named] =
            [AUTO, r#""network": "auto""#].map(|fields| run(&data, &format!(r#"{fields}, "effort": 0.2"#)));
        assert!((&chosen.document.network, &chosen.compared) == (&named.document.network, &named.compared));
        assert_eq!(chosen.warning_on_totals(), None);
        // An earlier release refuses a request with an aim in it.
        let json: serde_json::Value = serde_json::from_str(&chosen.to_json()).unwrap();
        assert!(json["aim"] == "auto" && json["request"].as_object().unwrap().get("aim").is_none());
    }
}

#[test]
fn a_full_crumb_among_noise_rebuilds_nothing() {
    let (shape, mut random) = ([3000; 3], Random::new(1));
    let data = sparse(&shape, &random_blocks(&shape, 1, 4, &mut random), 1.0, 9000, &mut random);
    assert!(run(&data, AUTO).groups.is_some());
}

#[test]
fn a_rebuilding_of_mere_totals_is_warned_of_and_its_holdout_does_not_endorse_it() {
    let data = matrix([600, 20], 1, |row, column| Some((2.0 * skewed(row, column)).min(0.98)));
    for rank in [1, 3, 10] {
        let report = run(
            &data,
            &format!(r#""network": "matrix", "rank": {rank}, "weight": 2, "effort": 0.1, "holdout": 0.2"#),
        );
        let overview = overview(&report);
        assert!(overview.warning.unwrap().contains("only show what is common"), "rank {rank}");
        assert!(
            overview.holdout.as_ref().unwrap().ends_with("add nothing that this test can show."),
            "{:?}",
            overview.holdout
        );
    }
    let holdout = overview(&run(&library(1), r#""aim": "groups", "holdout": 0.2"#)).holdout.unwrap();
    assert!(holdout.contains("The totals alone predict") && holdout.ends_with("% there."), "{holdout}");
}

#[test]
fn forged_groups_are_refused_or_harmless() {
    let json: serde_json::Value = serde_json::from_str(&run(&library(1), GROUPS).to_json()).unwrap();
    let forged = |place: &str, value: &str| {
        let mut json = json.clone();
        json["groups"]["found"][1][place] = serde_json::from_str(value).unwrap();
        Report::parse(json.to_string().as_bytes())
    };
    for (place, value) in
        [("parent", "1"), ("parent", "99"), ("expected", "0"), ("returns", "11"), ("cells", "0")]
    {
        assert!(forged(place, value).unwrap_err().contains("its groups do not fit"), "{place}");
    }
    let report = forged("telling", "[[4000000, 4000000], [], [7]]").unwrap();
    assert!(!overview(&report).cards[1].sides[0].members.contains("4000001"));
}
