//! What the front door replaced still gives what the front door gives.

#![allow(deprecated)]

use std::sync::atomic::{AtomicUsize, Ordering};

use shared::bits::Cells;
use shared::formats::export::Export;
use shared::formats::{Data, Dataset};
use shared::network::generate::Recipe;
use shared::network::{Kind, Topology, refine};
use shared::predict::{Forecast, Sampling};
use shared::qpu::{Chip, Qpu, SimulatedQpu};
use shared::run::*;
use shared::solve::{Auto, Context, Crew};
use shared::{Control, Estimator};

fn planted(kind: Kind, shape: &[usize], rank: usize) -> (Cells, u64) {
    let planted =
        Recipe { noise: 0.01, balanced: true, ..Recipe::new(kind, shape, rank, 2) }.generate().unwrap();
    (planted.cells, planted.noise_floor)
}

#[test]
fn the_old_functions_give_the_same_results() {
    let dataset = Dataset::from(planted(Kind::Matrix, &[20, 24], 3).0);
    let (data, settings) = (Data::from(&dataset), Settings { effort: 0.1, ..Settings::new(Kind::Matrix, 3) });
    let request = Request::from(settings.clone());
    let fitted = Estimator::from(request.clone()).fit(&data).unwrap();
    let report = analyse(&data, &request, Host::new(&Unobserved)).unwrap();
    assert!(report.patterns.is_empty());
    assert_eq!(decompose(&dataset, &settings, Host::new(&Unobserved)).unwrap(), report.document);
    let written = Export::Disagreements.write(&report.document, Some(&dataset.cells)).unwrap();
    assert_eq!(written, fitted.export(Export::Disagreements, Some(&data)).unwrap());
    assert_eq!(&report.with_fills(&data), fitted.report());

    let scores = Forecast::new(&data, &Sampling::default()).unwrap().scores().unwrap();
    assert_eq!(scores, fitted.scores(&data).unwrap());

    let (chip, settings) =
        (SimulatedQpu::new(Chip::Chimera), Settings { solver: SolverKind::QpuSim, ..settings });
    let new =
        Estimator::from(Request::from(settings.clone())).estimate(&data, &chip, Control::new()).unwrap();
    assert!(new.calls > 0 && estimate(&dataset, &settings, chip.properties(), &Unobserved).unwrap() == new);
    let refused = decompose(&dataset, &Settings::new(Kind::Tt, 0), Host::new(&Unobserved));
    assert!(refused.unwrap_err().0.contains("rank"));
}

/// Cancels at its second network.
struct Watcher(AtomicUsize);

impl Observer for Watcher {
    fn seconds(&self) -> f64 {
        5.0
    }

    fn cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed) >= 2
    }

    fn progress(&self, progress: &Progress, best: Option<&dyn Fn() -> Document>) {
        assert_eq!(best.unwrap()().errors, progress.point.errors);
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}

#[test]
fn an_observer_hears_times_and_cancels() {
    let dataset = planted(Kind::Tt, &[9, 8, 9], 3).0.into();
    let result = decompose(&dataset, &Settings::new(Kind::Tt, 3), Host::new(&Watcher(0.into()))).unwrap();
    assert_eq!((result.ending, result.seconds), (Ending::Cancelled, 5.0));
}

#[test]
fn a_refinement_can_still_be_driven_by_hand() {
    let matrices = [(Kind::Matrix, &[40, 50][..], 3), (Kind::Matrix, &[60, 70], 14)];
    for (kind, shape, rank) in
        matrices.into_iter().chain([Kind::Tt, Kind::Tucker].map(|kind| (kind, &[9, 8, 9][..], 3)))
    {
        let ((cells, floor), topology) = (planted(kind, shape, rank), Topology::new(kind, shape, &[rank]));
        let mut crew = Crew::new((0..4).map(|seed| Context::new(Auto::default(), seed)).collect(), 1);
        let mut search = refine::begin(&cells, &topology, None, true, &crew);
        (0..80).for_each(|_| search.round(&mut crew).unwrap());
        search.prune(crew.first()).unwrap();
        assert_eq!(search.errors(), cells.errors(&search.network().contract()));
        assert!(search.has_settled() && search.errors() <= floor, "{kind} {rank}: {}", search.errors());
        let mut resumed = refine::begin_in_lockstep(&cells, &topology, &search.network(), 100);
        resumed.round(&mut crew).unwrap();
        assert!(resumed.errors() <= search.errors());
    }
}
