//! Refinement on the simulated chip.

use shared::figures::{Chart, ChipView};
use shared::formats::Dataset;
use shared::network::Kind;
use shared::network::generate::Recipe;
use shared::qpu::{Chip, SimulatedQpu};
use shared::run::*;
use shared::solve::Method;
use shared::{Control, Estimator};

/// A noisy tensor, and its noise floor.
fn planted(kind: Kind) -> (Dataset, u64) {
    let planted = Recipe { noise: 0.004, balanced: true, ..Recipe::new(kind, &[6, 7, 6, 7], 3, 11) }
        .generate()
        .unwrap();
    (planted.cells.into(), planted.noise_floor)
}

fn settings(kind: Kind, effort: f64) -> Settings {
    Settings { solver: SolverKind::QpuSim, chip: Chip::Chimera, effort, ..Settings::new(kind, 3) }
}

fn estimator(settings: &Settings) -> Estimator {
    Request::from(settings.clone()).into()
}

fn run(data: &Dataset, settings: &Settings) -> Report {
    let report = estimator(settings).fit(data).unwrap().into_report();
    assert_eq!(report.document.errors, data.cells.errors(&report.document.network.contract()));
    report
}

#[test]
fn full_calls_reach_the_floor_and_answer_every_problem() {
    for kind in [Kind::Ht, Kind::Tt, Kind::Tucker] {
        let (data, floor) = planted(kind);
        let report = run(&data, &Settings { stop_at: Some(floor), ..settings(kind, 1.0) });
        let (Document { errors, solved, qpu, .. }, usage) = (report.document, report.qpu_use.unwrap());
        let qpu = qpu.unwrap();
        assert!(floor > 0 && errors <= floor, "{kind}: {errors} over {floor}");
        assert!(
            solved.keys().all(|method| [Method::QpuSim, Method::Remembered, Method::Empty].contains(method))
        );
        let problems: usize = qpu.log.iter().map(|call| call.problems).sum();
        assert_eq!([solved[&Method::QpuSim], usage.hits.iter().sum()], [problems as u64; 2]);
        assert!(4 * problems > 3 * qpu.calls * qpu.slots, "{kind}: {problems} in {} calls", qpu.calls);
        assert!(100 * usage.hits[0] < problems as u64 && qpu.log[0].reads < 200);
        assert!((usage.seconds.iter().sum::<f64>() - qpu.access_seconds).abs() < 1e-9);
    }
}

#[test]
fn the_papers_strategy_keeps_its_reads() {
    let report =
        run(&planted(Kind::Ht).0, &Settings { strategy: Strategy::Paper, ..settings(Kind::Ht, 1.0) });
    assert!(report.document.qpu.unwrap().log.iter().all(|call| call.reads == 200));
}

#[test]
fn effort_and_budget_buy_time_by_degrees() {
    let (data, _) = planted(Kind::Tt);
    let spend = |effort, budget| {
        let mut settings = settings(Kind::Tt, effort);
        settings.qpu.budget = budget;
        let Document { errors, qpu, ending, .. } = run(&data, &settings).document;
        (errors, qpu.unwrap().access_seconds, ending)
    };
    let by_effort = [0.0, 0.1, 1.0].map(|effort| spend(effort, None));
    // Its starts soon agree, so it takes a high effort to use a budget up.
    let by_budget = [0.0, 0.4, 0.8].map(|budget| (spend(100.0, Some(budget)), budget));
    for ((errors, seconds, ending), budget) in &by_budget {
        assert!((budget - 0.02..=*budget).contains(seconds) && *ending == Ending::Budget);
        assert!(*errors < data.cells.ones().count_ones());
    }
    for runs in [by_effort, by_budget.map(|(run, _)| run)] {
        assert!(runs.is_sorted_by(|less, more| less.0 >= more.0 && less.1 < more.1), "{runs:?}");
    }
}

#[test]
fn a_budget_too_small_for_a_whole_start_still_buys_fewer_errors() {
    let recipe = Recipe { noise: 0.02, balanced: true, ..Recipe::new(Kind::Tt, &[12, 14, 10, 16], 4, 7) };
    let data = recipe.generate().unwrap().cells.into();
    let [without, with] = [0.0, 0.7].map(|budget| {
        let mut settings = Settings { solver: SolverKind::QpuSim, ..Settings::new(Kind::Tt, 4) };
        settings.qpu.budget = Some(budget);
        run(&data, &settings).document.errors
    });
    assert!(2 * with < without, "{with} against {without}");
}

#[test]
fn a_run_that_its_budget_ends_keeps_no_idle_bit() {
    let ((data, _), mut settings) = (planted(Kind::Tt), settings(Kind::Tt, 100.0));
    settings.qpu.budget = Some(0.6);
    let Document { network, errors, .. } = run(&data, &settings).document;
    for (node, at) in network
        .nodes
        .iter()
        .enumerate()
        .flat_map(|(node, own)| own.bits.positions().map(move |at| (node, at)))
    {
        let mut without = network.clone();
        without.nodes[node].bits.set(at, false);
        assert_ne!(data.cells.errors(&without.contract()), errors, "bit {at} of node {node}");
    }
}

#[test]
fn an_estimate_holds_for_a_run_that_takes_another_course() {
    let ((data, _), settings) = (planted(Kind::Ht), settings(Kind::Ht, 0.5));
    let chip = SimulatedQpu::new(Chip::Chimera);
    let estimate = estimator(&settings).estimate(&data, &chip, Control::new()).unwrap();
    let real = run(&data, &Settings { seed: 5, ..settings }).document.qpu.unwrap();
    assert!((estimate.access_seconds / real.access_seconds - 1.0).abs() < 1.0 / 3.0, "{estimate}");
}

#[test]
fn a_stored_result_has_its_charts_and_an_older_one_those_that_it_can() {
    let mut report = run(&planted(Kind::Ht).0, &settings(Kind::Ht, 0.0));
    let charts = Chart::of_qpu_use(&Report::parse(report.to_json().as_bytes()).unwrap());
    assert!(charts.len() == 5 && charts.iter().all(|(chart, _)| chart.svg().contains("(simulated)")));
    let values =
        |chart: usize| Vec::from_iter(charts[chart].0.series[0].points.iter().map(|point| point.y.round()));
    assert_eq!(values(1)[0], 100.0);
    assert_eq!(values(2), [66.0, 0.0, 31.0, 2.0], "9.4 ms, and 16 reads of 1, 274 and 21 µs");
    report.qpu_use = None;
    assert_eq!(Chart::of_qpu_use(&report).len(), 3);
}

#[test]
fn an_estimate_keeps_to_the_time_limit() {
    let ((data, _), chip) = (planted(Kind::Tt), SimulatedQpu::new(Chip::Chimera));
    let calls = |time_limit| {
        let settings = Settings { solver: SolverKind::Dwave, time_limit, ..settings(Kind::Tt, 1.0) };
        estimator(&settings).estimate(&data, &chip, Control::new()).unwrap().calls
    };
    // Programming the chip alone takes 9.4 ms.
    assert!(calls(Some(0.05)) <= 6 && calls(None) > 20);
}

#[test]
fn a_search_ends_early_once_its_starts_agree() {
    let planted = Recipe { noise: 0.02, balanced: true, ..Recipe::new(Kind::Tt, &[8, 9, 7, 8], 3, 21) };
    let planted = planted.generate().unwrap();
    let Document { errors, qpu, .. } = run(&planted.cells.into(), &settings(Kind::Tt, 1.0)).document;
    let calls = qpu.unwrap().calls;
    assert!(errors <= planted.noise_floor && calls < 240, "{errors} after {calls} of 480 calls");
}

#[test]
fn blocks_fill_their_calls_and_the_capacity_is_told_by_rank() {
    let recipe = Recipe { noise: 0.05, balanced: true, ..Recipe::new(Kind::Tt, &[40, 30, 20], 4, 5) };
    let data = Dataset::from(recipe.generate().unwrap().cells);
    let fields = r#""network": "cp", "rank": [12], "solver": "qpu-sim", "chip": "chimera""#;
    let mut report = super::run(&(&data).into(), fields);
    let (qpu, usage) = (report.document.qpu.clone().unwrap(), report.qpu_use.as_mut().unwrap());
    let full = qpu.log.iter().filter(|call| call.problems == qpu.slots).count();
    assert!(2 * full > qpu.calls, "{full} of {}", qpu.calls);
    assert_eq!(usage.capacities, [(4, qpu.slots)].into());

    (usage.capacities, usage.slots) = ([(1, 2820), (2, 1410)].into(), vec![2820, 1410]);
    assert_eq!(
        report.qpu_capacity().unwrap(),
        "One call holds 2,820 problems of rank 1, or 1,410 of rank 2."
    );
    report.qpu_use.as_mut().unwrap().capacities.clear();
    assert_eq!(
        report.qpu_capacity().unwrap(),
        "One call holds 1,410 to 2,820 problems, depending on their rank."
    );
}

#[test]
fn the_papers_strategy_is_not_told_of_an_effort() {
    for kind in [Kind::Tt, Kind::Ht] {
        let report = run(&planted(kind).0, &Settings { strategy: Strategy::Paper, ..settings(kind, 1.0) });
        let hint = &Chart::of_qpu_use(&report)[0].1;
        assert!(hint.contains("paper’s strategy") && !hint.contains("effort"), "{hint}");
    }
}

#[test]
fn a_problem_is_singled_out_with_its_chains_on_every_chip() {
    for chip in [Chip::Chimera, Chip::Pegasus, Chip::Zephyr] {
        let report = run(&planted(Kind::Ht).0, &Settings { chip, ..settings(Kind::Ht, 0.0) });
        let picture = report.document.qpu.unwrap().picture.unwrap();
        let problem = ChipView::default().problem_at(&picture, [0.5, 0.5]).unwrap();
        let view = ChipView::of_problem(&picture, problem);
        let is_near = |[from, to]: [f64; 2]| to - from < 0.4 && (0.25..0.75).contains(&from.midpoint(to));
        assert!(view.window.into_iter().all(is_near), "{view:?}");
        let chains = picture.problems[problem].len();
        assert_eq!(
            [view.chains(&picture).len(), view.draw(&picture).matches("<circle").count()],
            [chains; 2]
        );
        assert!(ChipView::of_problem(&picture, usize::MAX).chains(&picture).is_empty());
    }
}
