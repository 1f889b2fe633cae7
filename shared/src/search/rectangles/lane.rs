//! One board, annealed at its own heat.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::editor::BoardEditor;
use super::grid::{Grid, Rectangle};
use crate::columns::solve::{Halt, Meter};

/// Moves between two counts of every worth.
const MOVES_PER_RECOUNT: usize = 100;

#[derive(Serialize, Deserialize)]
pub(super) struct Scored {
    pub rectangles: Vec<Rectangle>,
    pub cost: i64,
}

impl Scored {
    pub fn of(grid: &Arc<Grid>, rectangles: Vec<Rectangle>) -> Self {
        Self { cost: BoardEditor::new(grid.clone(), &rectangles).board.cost, rectangles }
    }
}

/// Aligned so that two threads never write to one cache line.
#[repr(align(128))]
pub(super) struct Lane {
    /// Only in the worker that runs it.
    editor: Option<BoardEditor>,
    heat: f64,
    /// Whether it should go on from the best.
    pub is_behind: bool,
    /// Its best in this round, if that beats all that were known before it.
    pub found: Option<Scored>,
}

impl Lane {
    pub fn new(heat: f64) -> Self {
        Self { editor: None, heat, is_behind: false, found: None }
    }

    /// `warmth` falls from 1 to 0 in a cooling.
    pub fn anneal(
        &mut self,
        grid: &Arc<Grid>,
        best: &Scored,
        warmth: f64,
        work: u64,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let editor = self.editor.get_or_insert_with(|| BoardEditor::new(grid.clone(), &best.rectangles));
        if std::mem::take(&mut self.is_behind) {
            editor.load(&best.rectangles);
        }
        let (mut record, end, unit) = (best.cost, meter.work() + work, grid.missed.min(grid.false_one));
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
