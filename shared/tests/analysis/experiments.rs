//! Made-up outcomes, whose findings are known.

use shared::experiment::{Exhibit, Outcome, Study, Support, Sweep, Trial};
use shared::figures::{Pen, Plot};
use shared::run::SolverKind;

/// `made_up` gives a trial's errors of 10,000 cells, and its QPU seconds.
fn exhibits(sweep: &Sweep, made_up: impl Fn(&Trial) -> (u64, f64)) -> Vec<Exhibit> {
    let outcome = |(trial, own): (usize, &Trial)| {
        let (errors, seconds) = made_up(own);
        Outcome {
            trial,
            errors,
            cells: 10_000,
            seconds: 0.5,
            qpu_seconds: sweep.solver.uses_qpu().then_some(seconds),
        }
    };
    sweep.exhibits(&Vec::from_iter(sweep.trials().iter().enumerate().map(outcome)))
}

fn supports(exhibit: &Exhibit) -> Vec<Support> {
    exhibit.findings.iter().map(|finding| finding.support).collect()
}

fn y_axis(plot: &Plot) -> Vec<String> {
    let svg = plot.svg();
    let labels = svg.split("<text").filter(|text| text.contains(r#"text-anchor="end""#));
    labels.map(|text| text.split(['>', '<']).nth(1).unwrap().trim().to_owned()).collect()
}

#[test]
fn a_verdict_follows_the_outcomes() {
    use Support::*;
    let sweep = Sweep::default();
    let iterative = |trial: &Trial| u64::from(trial.series.ends_with("iterative"));
    let agreeing = exhibits(&sweep, |own| {
        (iterative(own) + u64::from(own.noisy), (own.x + usize::from(own.noisy)) as f64)
    });
    assert_eq!([&agreeing[2], &agreeing[3]].map(supports), [[BorneOut; 3], [BorneOut; 3]]);
    assert!(
        agreeing[0].findings[1]
            .evidence
            .contains("fewer errors in 45 of 45 pairs and more in 0 (means: 0% against 0.01%)")
    );

    let opposed = exhibits(&sweep, |own| {
        (
            own.x as u64 + 2 - iterative(own) - u64::from(own.noisy),
            (100 - own.x - usize::from(own.noisy)) as f64,
        )
    });
    assert_eq!([&opposed[2], &opposed[3]].map(supports), [[Contradicted; 3], [Contradicted; 3]]);

    let mixed = exhibits(&sweep, |own| (u64::from(own.series == "Train, iterative"), 1.0));
    assert_eq!(
        [&mixed[2], &mixed[3]].map(supports),
        [[BorneOut, NotSeen, InPart], [NotSeen, BorneOut, NotSeen]]
    );

    let classical = exhibits(&Sweep { solver: SolverKind::Exact, ..sweep }, |_| (0, 0.0));
    assert_eq!(supports(&classical[3]), [NotTested; 3]);
}

#[test]
fn a_claim_is_not_borne_out_for_want_of_trials() {
    let sweep = Sweep { study: Study::Rank, repeats: 1, ..Sweep::default() };
    // The errors mostly rise, and recursion is quicker at four ranks of seven.
    let shown = exhibits(&sweep, |own| {
        let is_quicker = own.series.ends_with("recursive") && own.x < 6;
        ([1, 3, 2, 5, 4, 7, 5][own.x - 2], if is_quicker { 1.0 } else { 2.0 })
    });
    assert_eq!([shown[0].findings[0].support, shown[1].findings[1].support], [Support::TooFewTrials; 2]);
    assert_eq!(exhibits(&sweep, |_| (1, 1.0))[1].findings[1].support, Support::BorneOut);
}

#[test]
fn an_unfinished_sweep_gives_no_verdict() {
    let sweep = Sweep::default();
    let outcome = |trial| Outcome { trial, errors: 0, cells: 10, seconds: 0.5, qpu_seconds: Some(1.0) };
    let shown = sweep.exhibits(&Vec::from_iter((1..sweep.trials().len()).map(outcome)));
    assert_eq!(Vec::from_iter(shown.iter().flat_map(supports)), [Support::Unfinished; 10]);
}

#[test]
fn a_tensor_counts_once_however_many_solvers_run_it() {
    let iterative = |trial: &Trial| (u64::from(trial.x % 2 == 1), 1.0);
    let variants = &exhibits(&Sweep { study: Study::Solvers, ..Sweep::default() }, iterative)[0].findings[1];
    assert!(
        variants.support == Support::TooFewTrials && variants.evidence.contains("in 5 of 5 pairs"),
        "{variants:?}"
    );
}

#[test]
fn twins_share_a_scale_without_zero_on_a_logarithmic_axis() {
    let sweep = Sweep { study: Study::Rank, ..Sweep::default() };
    let mut shown = exhibits(&sweep, |own| match (own.noisy, own.x) {
        (true, _) => (if own.series == "Train, iterative" { 900 } else { 30 }, 50.0),
        (false, 2) => (0, 0.0),
        (false, _) => (1, 0.02 * own.repeat as f64),
    });
    assert_eq!(y_axis(&shown[1].plot), ["0.01", "0.1", "1", "10", "100"]);
    assert!(shown[1].note.contains("5 points of 0 seconds") && shown[1].table.series[0].points[0].y == 0.0);
    let before = y_axis(&shown[0].plot);
    assert_eq!([&before, &y_axis(&shown[1].plot)], [&y_axis(&shown[2].plot), &y_axis(&shown[3].plot)]);
    shown.iter_mut().for_each(|exhibit| exhibit.plot.hidden = vec!["Train, iterative".into()]);
    assert_eq!(y_axis(&shown[0].plot), y_axis(&shown[2].plot));
    assert_ne!(y_axis(&shown[0].plot), before);
}

#[test]
fn the_authors_figures_stand_only_beside_what_compares_with_them() {
    let cited = |sweep: Sweep| {
        let points = |Exhibit { plot, .. }: &Exhibit| {
            plot.pens
                .iter()
                .position(|&pen| pen == Pen::Cited)
                .map_or(0, |at| plot.chart.series[at].points.len())
        };
        Vec::from_iter(exhibits(&sweep, |_| (1, 1.0))[..2].iter().map(points))
    };
    let sweep = Sweep::default;
    assert_eq!(
        [Study::Size, Study::Order, Study::Rank, Study::Solvers]
            .map(|study| cited(Sweep { study, ..sweep() })),
        [[9, 9], [7, 7], [1, 1], [1, 1]]
    );
    assert_eq!(cited(Sweep { solver: SolverKind::Exact, ..sweep() }), [9, 0]);
    assert_eq!(cited(Sweep { rank: 4, ..sweep() }), [0, 0]);
    assert_eq!(cited(Sweep { data_shape: Some(vec![12; 4]), ..sweep() }), [0, 0]);
    let time = exhibits(&sweep(), |_| (1, 1.0))[1].plot.svg();
    let table = String::from_utf8(exhibits(&sweep(), |_| (1, 1.0))[1].csv()).unwrap();
    assert!(
        [&time, &table]
            .iter()
            .all(|text| text.contains("on a D-Wave 2000Q") && text.contains("ours simulated"))
    );
    assert!(time.contains(">Time without noise</text>"));
}
