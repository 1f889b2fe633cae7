//! The steps that change a board, and the transactions that undo what did not pay.

use std::sync::Arc;

use super::board::Board;
use super::grid::{Grid, Rectangle};
use super::sides::{Needless, Sums};
use super::work;
use crate::columns::solve::{Halt, Meter, Method};
use crate::data::random::Random;

/// A rectangle may be dropped before one that is worth this many times less.
const NOISE: f64 = 1.4;
/// The temperature follows the worth of the rectangle that only one in this many falls short of.
const WEAK: usize = 8;

pub(super) struct BoardEditor {
    /// It has one slot more than the rank.
    pub board: Board,
    /// The slot without a rectangle, into which a newcomer grows.
    pub spare: usize,
    /// What each rectangle was worth when it was last counted.
    worths: Vec<i64>,
    /// What the slots and the worths held before the current move.
    journal: Vec<(usize, Rectangle)>,
    recounted: Vec<(usize, i64)>,
    sums: Sums,
    /// The lines that have chosen whether to join a rectangle, and are not yet booked.
    decided: usize,
}

impl BoardEditor {
    /// Its rank is that of the rectangles.
    pub fn new(grid: Arc<Grid>, rectangles: &[Rectangle]) -> Self {
        let rank = rectangles.len();
        let mut editor = Self {
            board: Board::new(grid, rank + 1),
            spare: rank,
            worths: vec![0; rank + 1],
            journal: Vec::new(),
            recounted: Vec::new(),
            sums: Sums::default(),
            decided: 0,
        };
        editor.load(rectangles);
        editor
    }

    /// Takes as many rectangles as the rank.
    pub fn load(&mut self, rectangles: &[Rectangle]) {
        let idle = Rectangle::default();
        rectangles
            .iter()
            .chain([&idle])
            .enumerate()
            .for_each(|(slot, rectangle)| _ = self.put(slot, rectangle.clone()));
        self.spare = rectangles.len();
        self.journal.clear();
    }

    pub fn rectangles(&self) -> Vec<Rectangle> {
        self.slots().map(|slot| self.board.rectangles[slot].clone()).collect()
    }

    pub fn slots(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.spare).chain(self.spare + 1..self.worths.len())
    }

    pub fn any_slot(&self, random: &mut Random) -> usize {
        (self.spare + 1 + random.below(self.worths.len() - 1)) % self.worths.len()
    }

    pub fn weak_slot(&mut self, random: &mut Random) -> usize {
        self.board.work += work::RECTANGLE_GLANCE * self.worths.len();
        let noisy = |slot: usize| ((self.worths[slot] as f64 + 0.5) * random.between(1.0, NOISE), slot);
        self.slots().map(noisy).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, slot)| slot)
    }

    /// Counts every worth anew, and returns that of a weak rectangle.
    pub fn recount_all(&mut self) -> i64 {
        self.worths = (0..self.worths.len()).map(|slot| self.board.worth(slot)).collect();
        let mut worths = Vec::from_iter(self.slots().map(|slot| self.worths[slot]));
        let weak = worths.len() / WEAK;
        *worths.select_nth_unstable(weak).1
    }

    pub fn recount(&mut self, slot: usize) {
        self.recounted.push((slot, std::mem::replace(&mut self.worths[slot], self.board.worth(slot))));
    }

    /// Makes a move, and keeps it if the cost rises by no more than `tolerance`.
    pub fn attempt(
        &mut self,
        tolerance: f64,
        meter: &mut Meter,
        act: impl FnOnce(&mut Self, &mut Random),
    ) -> Result<(), Halt> {
        let (cost, spare) = (self.board.cost, self.spare);
        act(self, &mut meter.random);
        if (self.board.cost - cost) as f64 > tolerance {
            self.journal.drain(..).for_each(|(slot, rectangle)| _ = self.board.put(slot, rectangle));
            self.recounted.drain(..).rev().for_each(|(slot, worth)| self.worths[slot] = worth);
            self.spare = spare;
        }
        self.journal.clear();
        self.recounted.clear();
        meter.count(Method::BitFlips, std::mem::take(&mut self.decided));
        meter.spend(work::RECTANGLE + std::mem::take(&mut self.board.work))
    }

    /// Tells whether that changed anything, as the two below do.
    pub fn put(&mut self, slot: usize, rectangle: Rectangle) -> bool {
        let changes = rectangle != self.board.rectangles[slot];
        if changes {
            let old = self.board.put(slot, rectangle);
            if self.journal.iter().all(|&(other, _)| other != slot) {
                self.journal.push((slot, old));
            }
        }
        changes
    }

    pub fn fit_rows(&mut self, slot: usize, needless: Needless, random: &mut Random) -> bool {
        let columns = self.board.rectangles[slot].columns.clone();
        if columns.is_empty() {
            return self.put(slot, Rectangle::default());
        }
        self.decided += self.board.grid.rows;
        let rows = self.board.best_rows(slot, needless, random);
        self.put(slot, Rectangle { rows, columns })
    }

    pub fn fit_columns(&mut self, slot: usize, needless: Needless, random: &mut Random) -> bool {
        let rows = self.board.rectangles[slot].rows.clone();
        if rows.is_empty() {
            return self.put(slot, Rectangle::default());
        }
        self.decided += self.board.grid.columns;
        let columns = self.board.best_columns(slot, needless, &mut self.sums, random);
        self.put(slot, Rectangle { rows, columns })
    }
}
