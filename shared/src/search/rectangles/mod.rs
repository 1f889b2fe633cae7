//! The matrix search for high ranks: annealing a set of rectangles on packed bits.
//!
//! Near the number of columns, the best factorizations are mostly single lines, and flipping bits
//! leads nowhere. These moves grow, drop and fold whole rectangles, each at the cost of its own size.

mod board;
mod draws;
mod editor;
mod grid;
mod lane;
mod moves;
mod sides;
mod work;

use std::sync::Arc;

use async_trait::async_trait;
use editor::BoardEditor;
use grid::Grid;
use lane::{Lane, Scored};
use sides::Needless;

use super::driver::{Cooling, Pace, Rounds, Search};
use super::packed::{Problem, densest_lines, patience};
use crate::columns::factor::{PackedMatrix, Side};
use crate::columns::solve::{Context, Crew, Halt, Meter};
use crate::data::bits::BitMatrix;
use crate::data::network::{Network, Topology};

/// Each lane's board takes up to 15 bits a cell.
pub(crate) const MAX_CELLS: u64 = 1 << 26;
/// The temperature at which each lane begins a cooling, over the root of a weak rectangle's worth.
const HEATS: [f64; Crew::WIDEST] =
    [0.3, 1.0, 0.15, 2.5, 0.5, 0.22, 0.7, 1.6, 0.4, 0.18, 0.85, 0.26, 0.6, 1.25, 0.35, 0.12];
/// Above this many words in the grid, a search begins with two lanes, and otherwise with four.
const LARGE: usize = 1 << 14;
/// The words in the grids of all lanes, unless there are only two.
const MAX_WORDS: usize = 1 << 20;
/// A long cooling gains more than many short ones. So each lane must have had this work, for each component, and
/// for each word too.
const DEPTH: [u64; 2] = [60_000, 20];
/// It goes by the work of one lane.
const COOLING: Cooling = Cooling::new(10_000_000, FROZEN);
const FROZEN: f64 = 0.9;

pub(super) fn begin<'a>(problem: &Problem<'a>) -> Box<dyn Search + 'a> {
    Box::new(RectangleSearch::new(&problem.matrix(), problem))
}

/// For another search: two factors with a row per component and their cost, after one cooling of this much work.
/// It begins with `start`, or else with the densest lines.
pub(super) fn factor(
    matrix: &PackedMatrix,
    rank: usize,
    start: Option<[BitMatrix; 2]>,
    (heat, work): (f64, u64),
    meter: &mut Meter,
) -> Result<([BitMatrix; 2], i64), Halt> {
    const STAGES: u64 = 16;
    let grid = Arc::new(Grid::new(matrix));
    let start = start.unwrap_or_else(|| densest_lines(&matrix.lines(Side::Rows).ones, rank));
    let mut best = Scored::of(&grid, grid.rectangles(&start));
    let (mut lane, mut cooling) = (Lane::new(heat), Cooling::new(STAGES, FROZEN));
    cooling.begins(0);
    for stage in 0..STAGES {
        lane.anneal(&grid, &best, cooling.warmth(stage), work / STAGES, meter)?;
        best = lane.found.take().unwrap_or(best);
    }
    Ok((grid.factors(&best.rectangles), best.cost))
}

pub(crate) struct RectangleSearch {
    grid: Arc<Grid>,
    lanes: Vec<Lane>,
    narrowest: usize,
    best: Scored,
    /// What each lane has been granted.
    spent: u64,
    cooling: Cooling,
    topology: Topology,
}

impl RectangleSearch {
    /// It begins with the densest lines, or with the problem's start if that is better.
    pub fn new(matrix: &PackedMatrix, problem: &Problem) -> Self {
        let (grid, topology) = (Arc::new(Grid::new(matrix)), problem.topology.clone());
        let is_narrow = grid.ones.len() > LARGE || problem.outlook < patience(&topology) as u64;
        let lines = densest_lines(&matrix.lines(Side::Rows).ones, topology.ranks[0]);
        let (best, narrowest) = (Scored::of(&grid, grid.rectangles(&lines)), if is_narrow { 2 } else { 4 });
        let mut search =
            Self { grid, lanes: Vec::new(), narrowest, best, spent: 0, cooling: COOLING, topology };
        problem.start.iter().for_each(|start| search.adopt(&start.components()));
        search
    }

    /// Goes on from these factors, each with a row per component, if they are the best.
    pub fn adopt(&mut self, factors: &[BitMatrix; 2]) {
        let offered = Scored::of(&self.grid, self.grid.rectangles(factors));
        if offered.cost < self.best.cost {
            self.best = offered;
            self.lanes.iter_mut().take(1).for_each(|lane| lane.is_behind = true);
        }
    }

    fn width(&self) -> usize {
        let (words, rank) = (self.grid.ones.len(), self.topology.ranks[0] as u64);
        let afforded = self.spent / (rank * (DEPTH[0] + DEPTH[1] * words as u64));
        (afforded.min((MAX_WORDS / words).min(HEATS.len()) as u64) as usize / 2 * 2).max(self.narrowest)
    }
}

#[async_trait(?Send)]
impl Search for RectangleSearch {
    async fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        if self.cooling.begins(self.spent) {
            self.lanes.extend(
                HEATS[self.lanes.len()..self.width().min(crew.len())].iter().map(|&heat| Lane::new(heat)),
            );
            self.lanes.iter_mut().for_each(|lane| lane.is_behind = true);
        }
        let (warmth, work) = (self.cooling.warmth(self.spent), Rounds::ANNEALING.grant(self.spent));
        let step = |lane: &mut Lane, _, context: &mut Context| {
            lane.anneal(&self.grid, &self.best, warmth, work, &mut context.meter).map(|()| false)
        };
        let round = crew.gather(&mut self.lanes, work, step, |lane| lane.found.take()).await;
        self.spent += work;
        if let Some(found) = round.reports.into_iter().flatten().min_by_key(|found| found.cost) {
            self.best = found;
        }
        round.outcome
    }

    fn cost(&self) -> f64 {
        self.best.cost as f64
    }

    fn network(&self) -> Network {
        self.topology.product(&self.grid.factors(&self.best.rectangles))
    }

    fn pace(&self) -> Pace {
        Pace::Work(patience(&self.topology))
    }

    fn tidy(&mut self, context: &mut Context) -> Result<(), Halt> {
        self.lanes.clear();
        let mut editor = BoardEditor::new(self.grid.clone(), &self.best.rectangles);
        // The weakest first, so that the strong ones keep the cells that they share.
        let mut slots = Vec::from_iter(editor.slots());
        slots.sort_by_cached_key(|&slot| editor.board.worth(slot));
        let outcome = slots.iter().try_for_each(|&slot| {
            editor.attempt(0.0, &mut context.meter, |editor, random| {
                editor.fit_columns(slot, Needless::StaysOut, random);
                editor.fit_rows(slot, Needless::StaysOut, random);
            })
        });
        let rectangles = slots.iter().rev().map(|&slot| editor.board.rectangles[slot].clone()).collect();
        self.best = Scored { rectangles, cost: editor.board.cost };
        outcome
    }
}
