//! A matrix's cells, laid out so that work on a rectangle skips the rows that it lacks.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::columns::factor::{PackedMatrix, Side, Target};
use crate::data::bits::{BitMatrix, words};

/// *Columns* here are the lines of whichever side has fewer. A word holds 64 rows of one column, and
/// the words of the same rows lie side by side.
pub(super) struct Grid {
    /// The side of the matrix whose lines are the columns.
    side: Side,
    pub columns: usize,
    pub rows: usize,
    /// The words in a column.
    pub height: usize,
    pub ones: Vec<u64>,
    pub zeros: Vec<u64>,
    pub missed: i64,
    pub false_one: i64,
}

/// Some rows of a column: the place of their word, and their bits.
pub(super) type Rows = (u32, u64);

/// Both sides are in ascending order. If either is empty, the rectangle is idle.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Rectangle {
    pub rows: Arc<[Rows]>,
    pub columns: Arc<[u32]>,
}

impl Rectangle {
    pub fn is_idle(&self) -> bool {
        self.rows.is_empty() || self.columns.is_empty()
    }

    /// With this column if it lacks it, and else without.
    pub fn with_toggled(&self, column: u32) -> Self {
        let mut columns = self.columns.to_vec();
        match columns.binary_search(&column) {
            Ok(at) => _ = columns.remove(at),
            Err(at) => columns.insert(at, column),
        }
        Self { rows: self.rows.clone(), columns: columns.into() }
    }
}

impl Grid {
    pub fn new(matrix: &PackedMatrix) -> Self {
        let side =
            if matrix.len(Side::Rows) < matrix.len(Side::Columns) { Side::Rows } else { Side::Columns };
        let (lines, [missed, false_one]) = (matrix.lines(side), matrix.costs().as_i32().map(i64::from));
        let (columns, rows, height) = (lines.ones.rows(), lines.ones.columns(), lines.ones.stride());
        let mut grid =
            Self { side, columns, rows, height, ones: Vec::new(), zeros: Vec::new(), missed, false_one };
        for word in 0..height {
            for column in 0..columns {
                let known = lines.known.as_ref().map_or(grid.rows_in(word), |known| known.row(column)[word]);
                grid.ones.push(lines.ones.row(column)[word]);
                grid.zeros.push(known & !lines.ones.row(column)[word]);
            }
        }
        grid
    }

    #[inline(always)]
    pub fn at(&self, word: u32, column: u32) -> usize {
        word as usize * self.columns + column as usize
    }

    /// The bits of a word that stand for rows.
    #[inline(always)]
    pub fn rows_in(&self, word: usize) -> u64 {
        words::low_mask(self.rows - 64 * word)
    }

    /// What covering these cells of a word saves.
    #[inline(always)]
    pub fn gain(&self, at: usize, cells: u64) -> i64 {
        self.missed * i64::from((cells & self.ones[at]).count_ones())
            - self.false_one * i64::from((cells & self.zeros[at]).count_ones())
    }

    /// From the matrix's two factors, each with a row per component.
    pub fn rectangles(&self, factors: &[BitMatrix; 2]) -> Vec<Rectangle> {
        let rectangle = |component: usize| Rectangle {
            rows: (0..)
                .zip(factors[self.side.other()].row(component).iter().copied())
                .filter(|&(_, rows)| rows != 0)
                .collect(),
            columns: words::positions(factors[self.side].row(component))
                .map(|column| column as u32)
                .collect(),
        };
        (0..factors[0].rows()).map(rectangle).collect()
    }

    /// The inverse of [`rectangles`](Self::rectangles).
    pub fn factors(&self, rectangles: &[Rectangle]) -> [BitMatrix; 2] {
        let [mut rows, mut columns] =
            [self.rows, self.columns].map(|len| BitMatrix::zeros(rectangles.len(), len));
        for (component, rectangle) in
            rectangles.iter().enumerate().filter(|(_, rectangle)| !rectangle.is_idle())
        {
            rectangle.rows.iter().for_each(|&(word, bits)| rows.row_mut(component)[word as usize] = bits);
            rectangle.columns.iter().for_each(|&column| columns.set(component, column as usize, true));
        }
        if self.side == Side::Columns { [rows, columns] } else { [columns, rows] }
    }
}
