//! Rectangles on a grid, with the count of those that cover each cell.

use std::sync::Arc;

use fearless_simd::dispatch;

use super::grid::{Grid, Rectangle, Rows};
use super::work;
use crate::data::bits::words;

pub(super) struct Board {
    pub grid: Arc<Grid>,
    pub rectangles: Vec<Rectangle>,
    /// For each column, the slots whose rectangles have it.
    pub holders: Vec<Vec<u32>>,
    /// The binary digits of the counts, `depth` for each word of the grid.
    digits: Vec<u64>,
    depth: usize,
    /// The cells that are covered, and those that are covered more than once.
    pub once: Vec<u64>,
    pub twice: Vec<u64>,
    pub cost: i64,
    /// Not yet charged.
    pub work: usize,
    /// A word for each of a column's, all zero between uses.
    spread: Vec<u64>,
}

impl Board {
    pub fn new(grid: Arc<Grid>, slots: usize) -> Self {
        let (len, depth) = (grid.ones.len(), slots.ilog2() as usize + 1);
        Self {
            rectangles: vec![Rectangle::default(); slots],
            holders: vec![Vec::new(); grid.columns],
            digits: vec![0; len * depth],
            depth,
            once: vec![0; len],
            twice: vec![0; len],
            cost: grid.missed * words::count(&grid.ones) as i64,
            work: 0,
            spread: vec![0; grid.height],
            grid,
        }
    }

    /// Returns the rectangle that was there. Where only one side differs, only the difference is counted.
    pub fn put(&mut self, slot: usize, new: Rectangle) -> Rectangle {
        let old = std::mem::take(&mut self.rectangles[slot]);
        dispatch!(crate::data::simd::level(), _simd => match old.columns == new.columns {
            true => self.change_rows(&old.rows, &new.rows, &new.columns),
            false => self.change_columns(slot as u32, &old, &new),
        });
        self.rectangles[slot] = new;
        self.work += work::RECTANGLE;
        old
    }

    #[inline(always)]
    fn change_rows(&mut self, old: &[Rows], new: &[Rows], columns: &[u32]) {
        old.iter().for_each(|&(word, rows)| self.spread[word as usize] = rows);
        for &(word, rows) in new {
            self.count::<true>((word, rows & !self.spread[word as usize]), columns);
            self.spread[word as usize] &= !rows;
        }
        for &(word, _) in old {
            let rows = std::mem::take(&mut self.spread[word as usize]);
            self.count::<false>((word, rows), columns);
        }
    }

    #[inline(always)]
    fn change_columns(&mut self, slot: u32, old: &Rectangle, new: &Rectangle) {
        let [left, joined] = [(old, new), (new, old)].map(|(one, other)| {
            Vec::from_iter(
                one.columns.iter().copied().filter(|column| other.columns.binary_search(column).is_err()),
            )
        });
        left.iter().for_each(|&column| self.holders[column as usize].retain(|&holder| holder != slot));
        joined.iter().for_each(|&column| self.holders[column as usize].push(slot));
        let [lost, won]: [&[u32]; 2] =
            if old.rows == new.rows { [&left, &joined] } else { [&old.columns, &new.columns] };
        for &rows in old.rows.iter() {
            self.count::<false>(rows, lost);
        }
        for &rows in new.rows.iter() {
            self.count::<true>(rows, won);
        }
    }

    /// Adds one to the counts of these cells, or takes one away.
    #[inline(always)]
    fn count<const UP: bool>(&mut self, (word, rows): Rows, columns: &[u32]) {
        if rows == 0 {
            return;
        }
        self.work += work::COUNTED_WORD * columns.len();
        for &column in columns {
            let at = self.grid.at(word, column);
            let digits = &mut self.digits[at * self.depth..][..self.depth];
            let (mut carry, mut twice) = (rows & if UP { digits[0] } else { !digits[0] }, 0);
            digits[0] ^= rows;
            for digit in &mut digits[1..] {
                (*digit, carry) = (*digit ^ carry, carry & if UP { *digit } else { !*digit });
                twice |= *digit;
            }
            let once = digits[0] | twice;
            let gain = self.grid.gain(at, once ^ self.once[at]);
            self.cost += if UP { -gain } else { gain };
            (self.once[at], self.twice[at]) = (once, twice);
        }
    }

    /// What these rows of a column save, outside the cells in `covered`.
    #[inline(always)]
    fn gain_in(&self, rows: &[Rows], column: u32, covered: &[u64]) -> i64 {
        let mut gain = 0;
        for &(word, rows) in rows {
            let at = self.grid.at(word, column);
            gain += self.grid.gain(at, rows & !covered[at]);
        }
        gain
    }

    /// What the cost would rise by without this rectangle.
    pub fn worth(&mut self, slot: usize) -> i64 {
        let (Rectangle { rows, columns }, mut worth) = (&self.rectangles[slot], 0);
        self.work += work::READ_WORD * (rows.len() + 1) * columns.len();
        dispatch!(crate::data::simd::level(), _simd => for &column in columns.iter() {
            worth += self.gain_in(rows, column, &self.twice);
        });
        worth
    }

    /// The slot whose rectangle gains most by taking this column, if any gains.
    pub fn best_taker(&mut self, column: u32) -> Option<usize> {
        let mut best = (0, None);
        dispatch!(crate::data::simd::level(), _simd => for (slot, rectangle) in self.rectangles.iter().enumerate() {
            self.work += work::READ_WORD * (rectangle.rows.len() + 1);
            let gain = self.gain_in(&rectangle.rows, column, &self.once);
            if gain > best.0 {
                best = (gain, Some(slot));
            }
        });
        best.1
    }

    /// The ones of a word that no rectangle covers.
    #[inline(always)]
    pub fn uncovered(&self, at: usize) -> u64 {
        self.grid.ones[at] & !self.once[at]
    }
}
