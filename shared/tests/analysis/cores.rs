//! Pools of workers, and work for many threads.

use std::pin::pin;
use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::task::{Context, Poll, Waker};

use shared::formats::{Data, Dataset};
use shared::network::Kind;
use shared::network::generate::Recipe;
use shared::run::Ending;
use shared::samples::Sample;
use shared::solve::Pool;
use shared::{Control, Estimator};

use super::{estimator, run};

type Line = (Sender<Vec<u8>>, Mutex<Receiver<Vec<u8>>>);

/// A worker that is a thread. It blocks where one in a browser would wait.
struct Seat {
    place: usize,
    workers: usize,
    lines: Vec<Line>,
    received: AtomicUsize,
}

#[async_trait::async_trait(?Send)]
impl Pool for Seat {
    fn place(&self) -> usize {
        self.place
    }

    fn workers(&self) -> usize {
        self.workers
    }

    fn send(&self, to: usize, message: &[u8]) {
        drop(self.lines[to.saturating_sub(1)].0.send(message.to_vec()));
    }

    async fn receive(&self, from: usize) -> Option<Vec<u8>> {
        self.received.fetch_add(1, Relaxed);
        self.lines[from.saturating_sub(1)].1.lock().unwrap().recv().ok()
    }
}

fn finished<T>(work: impl Future<Output = T>) -> T {
    let Poll::Ready(outcome) = pin!(work).poll(&mut Context::from_waker(Waker::noop())) else { panic!() };
    outcome
}

/// What the first worker gets. It must have heard from the others.
fn in_pool<T>(workers: usize, work: impl Fn(&Seat) -> T + Sync) -> T {
    let seat = |place, lines| Seat { place, workers, lines, received: AtomicUsize::new(0) };
    std::thread::scope(|scope| {
        let hire = |place| {
            let ((down, from_above), (up, from_below)) = (channel(), channel());
            let (seat, work) = (seat(place, vec![(up, from_above.into())]), &work);
            scope.spawn(move || drop(work(&seat)));
            (down, from_below.into())
        };
        let first = seat(0, (1..workers).map(hire).collect());
        let outcome = work(&first);
        assert!(first.received.load(Relaxed) > 0);
        outcome
    })
}

fn planted(kind: Kind, shape: &[usize], rank: usize) -> Data<'static> {
    let recipe = Recipe { noise: 0.05, missing: 0.05, balanced: true, ..Recipe::new(kind, shape, rank, 3) };
    Dataset::from(recipe.generate().unwrap().cells).into()
}

#[test]
fn every_search_gives_the_same_result_in_a_pool() {
    let (matrix, tensor) = (planted(Kind::Matrix, &[60, 70], 6), planted(Kind::Tt, &[12, 14, 11], 10));
    let kinship = planted(Kind::Tt, &[30, 30, 3], 2);
    let (women, quartic) =
        (Sample::find("southern-women").unwrap().data(), planted(Kind::Tt, &[5, 6, 5, 4], 2));
    for (data, fields) in [
        (&matrix, r#""network": "matrix", "rank": [5], "effort": 0.5"#),
        (&matrix, r#""network": "matrix", "rank": [14]"#),
        (&matrix, r#""network": "matrix", "rank": [3], "solver": "sa", "effort": 0.3"#),
        (&tensor, r#""network": "tt", "rank": [3], "effort": 0.5"#),
        (&tensor, r#""network": "ht", "rank": [10], "effort": 0.5"#),
        (&tensor, r#""network": "tucker", "rank": [9], "effort": 0.2"#),
        (&tensor, r#""network": "cp", "rank": [6], "weight": 2"#),
        (&kinship, r#""network": "cp", "rank": [12]"#),
        (&planted(Kind::Tt, &[40, 12, 40], 10), r#""network": "tt", "rank": "auto", "effort": 0.1"#),
        (&quartic, r#""network": "auto", "rank": "auto", "mode_order": "auto", "effort": 0.3"#),
        (&women, r#""aim": "groups", "network": "auto", "rank": "auto""#),
        (&matrix, r#""aim": "groups", "network": "auto", "rank": "auto""#),
    ] {
        let alone = run(data, fields);
        for workers in [2, 3] {
            let fit =
                |seat: &Seat| finished(estimator(fields).fit_in(Some(seat), data, Control::new().threads(1)));
            assert_eq!(in_pool(workers, fit).unwrap().into_report(), alone, "{fields} on {workers}");
        }
    }
}

#[test]
fn a_forecast_is_the_same_in_a_pool() {
    let (data, estimator) = (planted(Kind::Tt, &[9, 8, 7], 3), Estimator::new().effort(0.5));
    let scores = |seat: &Seat| {
        finished(estimator.forecast_in(Some(seat), &data, Control::new().threads(1))).unwrap().scores()
    };
    assert_eq!(in_pool(3, scores), estimator.forecast(&data, Control::new()).unwrap().scores());
}

#[test]
fn a_pool_that_is_stopped_or_loses_a_worker_keeps_its_best_network() {
    let data = planted(Kind::Tt, &[12, 14, 11], 3);
    let estimator = estimator(r#""network": "tt", "rank": [3], "effort": 1000"#);
    for stopped in [0, 1] {
        let fit = |seat: &Seat| {
            let is_late = || seat.place == stopped && seat.received.load(Relaxed) > 8;
            finished(estimator.fit_in(Some(seat), &data, Control::new().threads(1).cancel_when(is_late)))
        };
        let fitted = in_pool(3, fit).unwrap();
        assert!(2 * fitted.errors() < data.tensor.count_ones());
        assert_ne!(*fitted.ending(), Ending::Done);
        assert!(stopped > 0 || *fitted.ending() == Ending::Cancelled);
    }
}

#[test]
fn large_data_gets_fewer_workers_and_one_lane_gets_one() {
    let (data, tree) = (planted(Kind::Tt, &[12, 14, 11], 3), r#""network": "tt", "rank": [3]"#);
    let workers = [0, 200 << 20, 2 << 30].map(|bytes| estimator(tree).workers(&data, bytes));
    assert_eq!(workers, [16, 4, 1]);
    for lone in [r#""strategy": "paper""#, r#""solver": "qpu-sim""#] {
        assert_eq!(estimator(&format!("{tree}, {lone}")).workers(&data, 0), 1);
    }
}

#[test]
fn every_network_has_work_for_sixteen_threads() {
    let (matrix, tensor) = (planted(Kind::Matrix, &[60, 70], 6), planted(Kind::Tt, &[12, 14, 11], 10));
    for (network, rank) in
        ["matrix", "cp", "tt", "tucker", "ht"].into_iter().flat_map(|name| [(name, 3), (name, 10)])
    {
        let data = if network == "matrix" { &matrix } else { &tensor };
        let report = run(data, &format!(r#""network": "{network}", "rank": [{rank}], "effort": 4"#));
        let (work, path) = (report.document.trace.last().unwrap().work, report.longest_path.unwrap());
        assert!((9 * path..=16 * path).contains(&work), "{network} {rank}: {work} over {path}");
    }
}

#[test]
fn a_first_network_of_high_rank_is_near_the_floor() {
    for kind in [Kind::Tt, Kind::Ht] {
        let planted = Recipe { noise: 0.02, balanced: true, ..Recipe::new(kind, &[60, 60, 60], 24, 8) };
        let planted = planted.generate().unwrap();
        let fitted =
            Estimator::new().network(kind).rank(24).effort(0.0).fit(&Dataset::from(planted.cells)).unwrap();
        assert!(
            2 * fitted.errors() < 3 * planted.noise_floor,
            "{kind}: {} over {}",
            fitted.errors(),
            planted.noise_floor
        );
    }
}
