//! Refining a tree on a QPU, where each call is dear.

mod agreement;
mod walkers;

use walkers::Lockstep;

use super::driver::{Pace, Run};
use super::packed::{self, Problem, patience};
use super::paper::Splitting;
use super::paper::top_down::{Split, TopDown};
use super::trees::Tree;
use super::tucker::Tucker;
use super::{Budget, Driver, Found, Plan, Search};
use crate::columns::factor::Side;
use crate::data::Error;
use crate::data::network::{Kind, Topology, Variant};
use crate::settings::Constants;

/// The calls that a search makes once it has settled, unless its starts [agree](agreement). A train gets stuck far more often than a hierarchy.
const HIERARCHY_CALLS: f64 = 80.0;
const TUCKER_CALLS: f64 = 150.0;
const MATRIX_CALLS: f64 = 130.0;
const TRAIN_CALLS: f64 = 480.0;
const MOST_CALLS: f64 = 480.0;
/// Those are for modes of up to this many indices in all, and for calls of this many problems.
const FEW_INDICES: f64 = 64.0;
const SLOTS: f64 = 276.0;
/// Looking a problem up takes about this many times the work of enumerating its answers.
const WORK_ON_QPU: f64 = 20.0;

/// Where a single start would fill many calls, a quicker one by the paper's method comes first.
pub(super) async fn find(driver: &mut Driver<'_>, plan: &Plan, budget: Budget<'_>) -> Result<Found, Error> {
    let (settings, input) = (driver.settings(), driver.input);
    packed::find(driver, plan, budget, async |run, problem| {
        let capacity = run.capacity.expect("the route sends only chips here");
        let thrifty = |wave: &[Split]| {
            let lines: usize = wave.iter().map(|split| split.matrix.target().len(Side::Columns)).sum();
            let random_starts = (capacity / lines).clamp(2, settings.paper.random_starts.max(2));
            Constants { random_starts, start_iterations: 1, patience: 1, ..settings.paper }
        };
        let split = async |run: &mut Run<'_, '_>| {
            let mut search =
                Splitting::new(problem, settings.variant, &thrifty, problem.topology.nodes.len() == 2);
            run.drive(&mut search).await;
            search.network()
        };
        let is_crowded = room_for_starts(&problem.topology, capacity) < 1.0;
        let opens = problem.start.is_none() && (is_crowded || starts_slowly(problem, capacity));
        let start = match if opens { Some(split(run).await) } else { None } {
            Some(quick) if run.halt.is_some() => return quick,
            quick => quick.or(problem.start.clone()),
        };
        // Kicking a quick start would take the calls that better ones need.
        let mut search = begin(&Problem { start, ..problem.clone() }, capacity, !opens || is_crowded);
        run.drive(&mut *search).await;
        let is_empty = || Found::counted(plan, search.network(), None, input).fit.covered() == 0;
        if run.halt.is_some() && is_empty() { split(run).await } else { search.network() }
    })
    .await
}

/// For calls of `capacity` problems. Unless it `kicks_start`, the problem's start is only swept and fallen back on.
pub(crate) fn begin<'a>(problem: &Problem<'a>, capacity: usize, kicks_start: bool) -> Box<dyn Search + 'a> {
    let (room, pace) = (room_for_starts(&problem.topology, capacity), pace(&problem.topology, capacity));
    match problem.topology.kind {
        Kind::Tucker => Box::new(Lockstep::new(Tucker::new(problem), problem, kicks_start, room, pace)),
        _ => Box::new(Lockstep::new(Tree::new(problem), problem, kicks_start, room, pace)),
    }
}

fn pace(topology: &Topology, capacity: usize) -> Pace {
    let usual = match topology.kind {
        _ if topology.nodes.len() == 2 => MATRIX_CALLS,
        Kind::Ht => HIERARCHY_CALLS,
        Kind::Tucker => TUCKER_CALLS,
        _ => TRAIN_CALLS,
    };
    // A larger call saves less than in proportion, since each kick still takes several calls in a row.
    let indices = topology.shape.iter().sum::<usize>() as f64;
    let calls = usual * ((indices / FEW_INDICES).max(1.0) * SLOTS / capacity as f64).sqrt();
    Pace::Calls { calls: calls.min(MOST_CALLS), work: WORK_ON_QPU * patience(topology) }
}

/// About how many starts one call can move on. Each asks for every index, in as many tries as there are components.
fn room_for_starts(topology: &Topology, capacity: usize) -> f64 {
    let (indices, rank) = (topology.shape.iter().sum::<usize>(), topology.ranks.iter().max().unwrap_or(&1));
    capacity as f64 / indices as f64 / *rank as f64
}

/// Whether one step of a start, in which each of its tries asks for every line of a matrix, fills several calls.
fn starts_slowly(problem: &Problem, capacity: usize) -> bool {
    let lines = |split: &Split| Side::BOTH.map(|side| split.matrix.target().len(side)).iter().sum::<usize>();
    let wave = TopDown::new(problem.cells, &problem.topology, Variant::Recursive).wave();
    wave.iter().any(|split| split.rank * lines(split) > 2 * capacity)
}
