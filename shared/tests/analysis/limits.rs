//! Limits hold exactly, and no row is in a pattern that adds nothing to it. All is recounted from the factors.

use ndarray::{ArrayD, Dimension};
use proptest::prelude::*;
use shared::random::Random;
use shared::run::Limits;
use shared::{Control, Error, Estimator, Fitted, Start};

use crate::estimator;
use crate::patterns::table;

pub type Cells = ArrayD<Option<bool>>;

/// A union of random blocks, with some cells flipped and as many missing.
pub fn planted(shape: &[usize], blocks: usize, noise: f64, seed: u64) -> Cells {
    let mut random = Random::new(seed);
    let factors = Vec::from_iter(
        shape.iter().map(|&size| Vec::from_iter((0..size).map(|_| random.pattern(blocks, 0.3)))),
    );
    ArrayD::from_shape_fn(shape, |cell| {
        let is_one =
            cell.slice().iter().zip(&factors).fold(u64::MAX, |shared, (&index, own)| shared & own[index])
                != 0;
        (!random.chance(noise)).then(|| is_one != random.chance(noise))
    })
}

/// Pairs are of the second mode, by position.
pub fn assert_within(fitted: &Fitted, cells: &Cells, limits: &Limits) {
    let (patterns, mut needed) = (fitted.patterns(), std::collections::BTreeSet::new());
    let (mut errors, is_groups) = (0, fitted.report().groups.is_some());
    for (cell, &value) in cells.indexed_iter() {
        let holds = |&pattern: &usize| {
            (0..cells.ndim()).all(|mode| patterns[pattern].members(mode).contains(&cell[mode]))
        };
        let holders = Vec::from_iter((0..patterns.len()).filter(holds));
        errors += u64::from(value == Some(holders.is_empty()));
        if value == Some(true) && (holders.len() == 1 || is_groups) {
            needed.extend(holders.into_iter().map(|pattern| (pattern, cell[0])));
        }
    }
    assert_eq!(errors, fitted.errors());
    assert_eq!(
        needed.len(),
        patterns.iter().map(|pattern| pattern.members(0).len()).sum::<usize>(),
        "some are idle"
    );
    for row in 0..cells.shape()[0] {
        assert!(
            needed.iter().filter(|seat| seat.1 == row).count() <= limits.most_per_row.unwrap_or(usize::MAX)
        );
    }
    for pattern in patterns {
        assert!(pattern.members(0).len() >= limits.least_rows.filter(|&least| least > 1).unwrap_or(0));
        let holds = |label: &str| pattern.members(1).contains(&(label.parse::<usize>().unwrap() - 1));
        assert!(!limits.apart.iter().any(|pair| pair.split(',').all(holds)));
    }
}

const SETTINGS: [&str; 7] = [
    r#""network": "cp", "rank": 5"#,
    r#""network": "auto""#,
    r#""network": "cp", "rank": "exact""#,
    r#""network": "cp", "rank": 4, "no_false_ones": true"#,
    r#""network": "cp", "rank": 4, "solver": "sa", "reads": 16"#,
    r#""network": "cp", "rank": 4, "strategy": "paper""#,
    r#""aim": "groups""#,
];

proptest! {
    #![proptest_config(ProptestConfig::with_cases(250))]

    #[test]
    fn any_limits_hold_in_every_snapshot_or_are_refused(
        settings in 0..SETTINGS.len(),
        most in prop::option::of(1..4usize),
        least in prop::option::of(1..6usize),
        [is_apart, is_cube, is_noisy, has_start, keeps]: [bool; 5],
        seed: u64,
    ) {
        let shape: &[usize] = if is_cube { &[18, 6, 5] } else { &[40, 14] };
        let cells = planted(shape, 5, if is_noisy { 0.02 } else { 0.0 }, seed);
        let mut estimator = estimator(SETTINGS[settings]).effort(0.01).seed(seed).most_per_row(most).least_rows(least);
        if is_apart {
            estimator = estimator.apart(1, 2).apart(2, 5);
        }
        let earlier = Estimator::new().network(shared::run::Model::Cp).rank(4).effort(0.0).fit(&planted(shape, 5, 0.05, seed)).unwrap();
        let keeps = keeps && has_start && !earlier.patterns().is_empty();
        if has_start {
            estimator = estimator.start(&earlier);
        }
        if keeps {
            estimator = estimator.keep([1]);
        }
        let (limits, mut snapshots) = (estimator.check(shape).unwrap().limits, Vec::new());
        let control = Control::new().threads(2).on_progress(|_, best| snapshots.extend(best.filter(|_| snapshots.len() < 4).map(|best| best())));
        match estimator.fit_with(&cells, control) {
            Ok(fitted) => {
                let fitted = Fitted::from_json(fitted.to_json()).unwrap();
                snapshots.iter().chain([&fitted]).for_each(|fitted| assert_within(fitted, &cells, &limits));
                prop_assert!(settings != 2 || fitted.errors() == 0);
                let kept = fitted.patterns().iter().find(|pattern| pattern.number() == 1);
                prop_assert!(!keeps || (1..shape.len()).all(|mode| kept.unwrap().members(mode) == earlier.patterns()[0].members(mode)));
                let joined = fitted.transform(&cells).unwrap();
                prop_assert!(joined.rows().into_iter().all(|row| row.iter().filter(|&&is_in| is_in).count() <= most.unwrap_or(usize::MAX)));
                #[cfg(feature = "figures")]
                prop_assert!(!shared::figures::report(&fitted.story(None).unwrap()).contains("NaN"));
            }
            // Some cover always keeps columns apart, and without an exact rank the empty network keeps to all.
            Err(Error::Settings(why)) => prop_assert!(keeps || settings == 2 && (most.is_some() || least > Some(1)), "{why}"),
            Err(other) => panic!("{other}"),
        }
    }
}

#[test]
fn a_limit_is_searched_within_and_so_beats_a_filter() {
    let cells = planted(&[120, 40], 6, 0.0, 3);
    let free = Estimator::new().network(shared::run::Model::Cp).rank(12).effort(0.1);
    let patterns = free.fit(&cells).unwrap().patterns().to_vec();
    let errors = |row: usize, columns: &[usize]| {
        (0..40).filter(|&column| cells[[row, column]] != Some(columns.contains(&column))).count()
    };
    let best = |row| {
        patterns.iter().map(|pattern| errors(row, pattern.members(1))).fold(errors(row, &[]), usize::min)
    };
    let filtered = (0..120).map(best).sum::<usize>() as u64;
    for solver in ["auto", "sa", "qpu-sim"] {
        let fitted = free.clone().solver(solver.parse().unwrap()).most_per_row(1).fit(&cells).unwrap();
        assert_within(&fitted, &cells, &fitted.report().request.as_ref().unwrap().limits);
        assert!(3 * fitted.errors() < 2 * filtered, "{solver}: {} against {filtered}", fitted.errors());
    }
}

const GRANTS: &str =
    "user,pay,approve,read,rare\nann,1,1,1,0\nbo,1,0,1,0\ncy,0,1,1,0\ndi,0,0,1,1\ned,1,0,1,0\n";

#[test]
fn an_exact_rank_is_proven_only_by_a_bound() {
    let rank = |limits: &str| {
        let report = estimator(&format!(r#""network": "cp", "rank": "exact", {limits}"#))
            .effort(0.01)
            .fit(&table(GRANTS))
            .unwrap()
            .into_report();
        (report.document.network.rank(), report.is_proven())
    };
    assert_eq!(rank(r#""most_per_row": 2"#), (3, true));
    assert_eq!(rank(r#""most_per_row": 1"#), (4, true));
    assert_eq!(rank(r#""apart": [["pay", "read"], "approve,read", "rare,read"]"#), (4, false));
}

#[test]
fn limits_that_cannot_be_met_are_refused_with_the_reason() {
    let start = || Start::read(b"pattern,label\n4,pay\n4,approve\n5,read\n").unwrap();
    let exact = || estimator(r#""network": "cp", "rank": "exact", "effort": 0.01"#);
    let two = || Estimator::new().rank(2).weight(1.0).effort(0.01);
    let cases = [
        (exact().least_rows(2), r#"only 1 row has "rare""#),
        (
            exact().most_per_row(1).apart("pay", "approve"),
            r#""ann" may join one pattern, but has both "pay" and "approve""#,
        ),
        (
            exact().most_per_row(2).apart("pay", "approve").apart("pay", "read").apart("read", "approve"),
            r#""ann" seems to need more than 2"#,
        ),
        (two().least_rows(6), "only 5 rows"),
        (two().most_per_row(0), "at least 1"),
        (two().apart("pay", "wages"), r#"no column "wages""#),
        (two().apart("pay", "PAY"), "twice"),
        (two().keep([1]), "from a start"),
        (two().start(start()).keep([1]), "no pattern 1"),
        (two().start(start()).keep([4]).apart("approve", "pay"), "pattern 4 is kept, but holds both"),
        (two().start(start()).keep([4]).least_rows(4), "and a pattern must have 4"),
        (two().start(start()).keep([4, 5]).rank(1), "2 patterns are kept"),
        (estimator(r#""network": "tt""#).most_per_row(1), "matrix and cp"),
    ];
    for (estimator, words) in cases {
        let fault = estimator.fit(&table(GRANTS)).unwrap_err().to_string();
        assert!(fault.contains(words), "{fault}");
    }
}
