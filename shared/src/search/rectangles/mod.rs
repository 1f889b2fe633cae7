//! The matrix search for high ranks: annealing a set of rectangles on packed bits.
//!
//! Near the number of columns, the best factorizations are mostly single lines, and flipping bits
//! leads nowhere. These moves grow, drop and fold whole rectangles, each at the cost of its own size.

mod board;
mod draws;
mod editor;
mod grid;
mod moves;
mod sides;
mod work;

use std::sync::Arc;

use editor::BoardEditor;
use grid::{Grid, Rectangle};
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
const HEATS: [f64; 4] = [0.3, 1.0, 0.15, 2.5];
/// Above this many words in the grid, only the first two lanes run.
const LARGE: usize = 1 << 14;
/// It goes by the work of one lane.
const COOLING: Cooling = Cooling::new(10_000_000, 0.9);
/// Moves between two counts of every worth.
const MOVES_PER_RECOUNT: usize = 100;

pub(super) fn begin<'a>(problem: &Problem<'a>) -> Box<dyn Search + 'a> {
    Box::new(RectangleSearch::new(&problem.matrix(), problem))
}

#[derive(Clone)]
struct Scored {
    rectangles: Vec<Rectangle>,
    cost: i64,
}

/// Aligned so that two threads never write to one cache line.
#[repr(align(128))]
struct Lane {
    editor: BoardEditor,
    heat: f64,
    /// Its best in this round, if that beats all that were known before it.
    found: Option<Scored>,
}

pub(crate) struct RectangleSearch {
    lanes: Vec<Lane>,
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
        let (rank, most) = (topology.ranks[0], if grid.ones.len() > LARGE { 2 } else { HEATS.len() });
        let lane = |&heat| Lane { editor: BoardEditor::new(grid.clone(), rank), heat, found: None };
        let lanes = HEATS.iter().take(problem.lanes.min(most)).map(lane).collect();
        let best = Scored { rectangles: Vec::new(), cost: i64::MAX };
        let mut search = Self { lanes, best, spent: 0, cooling: COOLING, topology };
        search.adopt(&densest_lines(&matrix.lines(Side::Rows).ones, rank));
        problem.start.iter().for_each(|start| search.adopt(&start.components()));
        search
    }

    /// Goes on from these factors, each with a row per component, if they are the best.
    pub fn adopt(&mut self, factors: &[BitMatrix; 2]) {
        let editor = &mut self.lanes[0].editor;
        let rectangles = editor.board.grid.rectangles(factors);
        editor.load(&rectangles);
        if editor.board.cost < self.best.cost {
            self.best = Scored { rectangles, cost: editor.board.cost };
        }
    }
}

impl Search for RectangleSearch {
    fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let (warmth, begins) = self.cooling.at(self.spent);
        let (best, work) = (&self.best, Rounds::ANNEALING.grant(self.spent));
        let outcome = crew.each(&mut self.lanes, |lane, context| {
            if begins {
                lane.editor.load(&best.rectangles);
            }
            lane.anneal(warmth, best.cost, work, &mut context.meter)
        });
        self.spent += work;
        for found in self.lanes.iter_mut().filter_map(|lane| lane.found.take()) {
            if found.cost < self.best.cost {
                self.best = found;
            }
        }
        outcome
    }

    fn cost(&self) -> f64 {
        self.best.cost as f64
    }

    fn network(&self) -> Network {
        self.topology.product(&self.lanes[0].editor.board.grid.factors(&self.best.rectangles))
    }

    fn pace(&self) -> Pace {
        Pace::Work(patience(&self.topology))
    }

    fn tidy(&mut self, context: &mut Context) -> Result<(), Halt> {
        let editor = &mut self.lanes[0].editor;
        editor.load(&self.best.rectangles);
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

impl Lane {
    /// `warmth` falls from 1 to 0 in a cooling, and `record` is the lowest cost known.
    fn anneal(&mut self, warmth: f64, mut record: i64, work: u64, meter: &mut Meter) -> Result<(), Halt> {
        let (editor, end) = (&mut self.editor, meter.work() + work);
        let unit = editor.board.grid.missed.min(editor.board.grid.false_one);
        while meter.work() < end && record > 0 {
            let temperature =
                self.heat * warmth * (editor.recount_all().max(unit) as f64 * unit as f64).sqrt();
            for _ in 0..MOVES_PER_RECOUNT {
                let outcome =
                    editor.attempt(meter.random.tolerance(temperature), meter, BoardEditor::random_move);
                if editor.board.cost < record {
                    record = editor.board.cost;
                    self.found = Some(Scored { rectangles: editor.rectangles(), cost: record });
                }
                outcome?;
                if meter.work() >= end {
                    break;
                }
            }
        }
        Ok(())
    }
}
