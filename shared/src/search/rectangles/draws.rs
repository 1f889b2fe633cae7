//! Random cells to grow rectangles from.

use super::board::Board;
use super::grid::{Rectangle, Rows};
use crate::data::bits::words::set_bits;
use crate::data::random::Random;

/// Draws for an uncovered one, before giving up or scanning for the next.
const DRAWS: usize = 16;

/// A single row, and a column.
pub(super) type Cell = (Rows, u32);

impl Board {
    pub fn uncovered_one(&mut self, random: &mut Random) -> Option<Cell> {
        let (len, columns, mut looks) = (self.once.len(), self.grid.columns, 0);
        let first = random.below(len);
        let places = (0..DRAWS).map(|_| random.below(len)).chain(first..len).chain(0..first);
        let found = places.inspect(|_| looks += 1).find(|&at| self.uncovered(at) != 0);
        self.work += looks;
        found.map(|at| (any_row(((at / columns) as u32, self.uncovered(at)), random), (at % columns) as u32))
    }

    pub fn uncovered_one_in(&self, rectangle: &Rectangle, random: &mut Random) -> Option<Cell> {
        (0..DRAWS).find_map(|_| {
            let ((word, rows), column) =
                (any_of(&rectangle.rows, random)?, any_of(&rectangle.columns, random)?);
            let open = rows & self.uncovered(self.grid.at(word, column));
            (open != 0).then(|| (any_row((word, open), random), column))
        })
    }

    pub fn one_in_row(&mut self, (word, bit): Rows, random: &mut Random) -> Option<u32> {
        let grid = &*self.grid;
        self.work += grid.columns;
        let ones =
            || (0..).zip(&grid.ones[grid.at(word, 0)..][..grid.columns]).filter(|&(_, ones)| ones & bit != 0);
        ones().nth(random.below(ones().count())).map(|(column, _)| column)
    }

    pub fn one_in_column(&self, column: u32, random: &mut Random) -> Option<Rows> {
        let (grid, first) = (&*self.grid, random.below(self.grid.height) as u32);
        let mut words =
            (first..grid.height as u32).chain(0..first).map(|word| (word, grid.ones[grid.at(word, column)]));
        words.find(|&(_, ones)| ones != 0).map(|ones| any_row(ones, random))
    }
}

pub(super) fn any_row((word, rows): Rows, random: &mut Random) -> Rows {
    (word, set_bits(rows).nth(random.below(rows.count_ones() as usize)).map_or(0, |bit| 1 << bit))
}

pub(super) fn any_of<T: Copy>(items: &[T], random: &mut Random) -> Option<T> {
    items.get(random.below(items.len())).copied()
}
