//! The best lines for one side of a rectangle, with all else fixed: column problems of rank 1.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x16, mask32x16};

use super::board::Board;
use super::grid::{Grid, Rows};
use super::work;
use crate::data::random::Random;

/// What to do with a line that would cover nothing new.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Needless {
    StaysOut,
    /// It may then stand in for another rectangle. With a zero, it would only keep that covered.
    JoinsWithoutZeros,
}

/// For each column, within a rectangle's rows: the ones and the zeros that no other covers, and all its zeros.
#[derive(Default)]
pub(super) struct Sums([Vec<u64>; 3]);

impl Board {
    pub fn best_columns(
        &mut self,
        slot: usize,
        needless: Needless,
        sums: &mut Sums,
        random: &mut Random,
    ) -> Arc<[u32]> {
        let (grid, rectangle, width) = (&*self.grid, &self.rectangles[slot], self.grid.columns);
        self.work += work::SIDE
            + (work::SCANNED_COLUMN + rectangle.rows.len()) * width
            + work::READ_WORD * rectangle.rows.len() * rectangle.columns.len();
        let [open_ones, open_zeros, any_zeros] = sums.0.each_mut().map(|sums| {
            sums.clear();
            sums.resize(width, 0);
            &mut sums[..width]
        });
        dispatch!(crate::data::simd::level(), _simd => for &(word, rows) in rectangle.rows.iter() {
            let (open_ones, open_zeros, any_zeros) = (&mut open_ones[..width], &mut open_zeros[..width], &mut any_zeros[..width]);
            let first = grid.at(word, 0);
            let (ones, zeros) = (&grid.ones[first..][..width], &grid.zeros[first..][..width]);
            let (once, twice) = (&self.once[first..][..width], &self.twice[first..][..width]);
            for column in 0..width {
                let open = rows & !once[column];
                open_ones[column] += u64::from((open & ones[column]).count_ones());
                open_zeros[column] += u64::from((open & zeros[column]).count_ones());
                any_zeros[column] |= rows & zeros[column];
            }
            for column in rectangle.columns.iter().map(|&column| column as usize) {
                let own = rows & !twice[column];
                open_ones[column] += u64::from((own & ones[column]).count_ones());
                open_zeros[column] += u64::from((own & zeros[column]).count_ones());
            }
        });
        let joins = |&column: &usize| {
            if open_ones[column] == 0 {
                return any_zeros[column] == 0 && needless == Needless::JoinsWithoutZeros;
            }
            let gain = grid.missed * open_ones[column] as i64 - grid.false_one * open_zeros[column] as i64;
            gain > 0 || gain == 0 && random.chance(0.5)
        };
        (0..width).filter(joins).map(|column| column as u32).collect()
    }

    pub fn best_rows(&mut self, slot: usize, needless: Needless, random: &mut Random) -> Arc<[Rows]> {
        let (grid, rectangle) = (&*self.grid, &self.rectangles[slot]);
        self.work += work::SIDE + work::READ_WORD * grid.height * (rectangle.columns.len() + 1);
        let (mut held, mut best) = (rectangle.rows.iter().peekable(), Vec::new());
        dispatch!(crate::data::simd::level(), simd => for word in 0..grid.height as u32 {
            let own = held.next_if(|&&(at, _)| at == word).map_or(0, |&(_, rows)| rows);
            let cells = |&column: &u32| {
                let at = grid.at(word, column);
                let open = !self.once[at] | own & !self.twice[at];
                [grid.ones[at] & open, grid.zeros[at] & open, grid.zeros[at]]
            };
            let union = |a: [u64; 3], b: [u64; 3]| [a[0] | b[0], a[1] | b[1], a[2] | b[2]];
            let [open_ones, open_zeros, any_zeros] = rectangle.columns.iter().map(cells).fold([0; 3], union);
            let mut rows = open_ones & !open_zeros;
            if needless == Needless::JoinsWithoutZeros {
                rows |= grid.rows_in(word as usize) & !any_zeros;
            }
            if open_ones & open_zeros != 0 {
                self.work += work::WEIGHED_WORD * rectangle.columns.len();
                let [gaining, losing] = weigh(simd, rectangle.columns.iter().map(cells), grid);
                rows |= open_ones & (gaining | !losing & random.word());
            }
            if rows != 0 {
                best.push((word, rows));
            }
        });
        best.into()
    }
}

/// Of 64 rows with these ones and zeros in each column, those that gain by being covered, and those that lose.
#[inline(always)]
fn weigh<S: Simd>(simd: S, columns: impl Iterator<Item = [u64; 3]>, grid: &Grid) -> [u64; 2] {
    let zero = i32x16::splat(simd, 0);
    let mut gains = [zero; 4];
    for [ones, zeros, _] in columns {
        for (quarter, gain) in gains.iter_mut().enumerate() {
            let ones = mask32x16::from_bitmask(simd, ones >> (16 * quarter));
            let zeros = mask32x16::from_bitmask(simd, zeros >> (16 * quarter));
            *gain =
                ones.select(*gain + grid.missed as i32, zeros.select(*gain - grid.false_one as i32, *gain));
        }
    }
    let mut signs = [0; 2];
    for (quarter, gain) in gains.into_iter().enumerate() {
        signs[0] |= gain.simd_gt(zero).to_bitmask() << (16 * quarter);
        signs[1] |= gain.simd_lt(zero).to_bitmask() << (16 * quarter);
    }
    signs
}
