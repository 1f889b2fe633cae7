//! Counting a packed matrix's cells by row pattern.

use std::sync::OnceLock;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x16, mask32x16, u64x8};

use super::{Classes, Side, Target};
use crate::bits::words::{count, low_mask, set_bits};
use crate::bits::{BitMatrix, Cells};
use crate::qubo::ColumnBatch;

/// Up to this rank, a popcount per pattern is faster than adding each cell to its pattern's total.
const MAX_POPCOUNT_RANK: usize = 4;
/// The words counted at a time, so that the patterns' masks stay in the first-level cache.
const BLOCK: usize = 512;

/// A matrix of 0, 1 and missing cells, kept by rows and, once needed, by columns too.
pub struct PackedMatrix {
    rows: Lines,
    columns: OnceLock<Lines>,
    ones: u64,
}

/// A matrix's rows, or its columns.
#[derive(Clone)]
pub struct Lines {
    pub ones: BitMatrix,
    pub known: Option<BitMatrix>,
}

impl Lines {
    pub fn map(&self, change: impl Fn(&BitMatrix) -> BitMatrix) -> Self {
        Self { ones: change(&self.ones), known: self.known.as_ref().map(change) }
    }

    pub fn ones_or_missing(&self) -> BitMatrix {
        let Some(known) = &self.known else { return self.ones.clone() };
        BitMatrix::from_tensor(
            &self.ones.to_tensor().combine(&known.to_tensor(), |one, known| one | !known),
            known.rows(),
        )
    }

    /// Adds 1 for each zero of a line and −1 for each one, except where `skipped` has its bit set.
    #[inline(always)]
    pub fn add_net_weights<S: Simd>(&self, simd: S, line: usize, skipped: &[u64], totals: &mut [i32]) {
        let known = self.known.as_ref().map(|known| known.row(line));
        for (index, (totals, &ones)) in totals.chunks_mut(64).zip(self.ones.row(line)).enumerate() {
            let counted = known.map_or(u64::MAX, |known| known[index]) & !skipped.get(index).unwrap_or(&0);
            let (mut ones, mut zeros) = (ones & counted, !ones & counted);
            let (vectors, rest) = totals.as_chunks_mut::<16>();
            for totals in vectors {
                let minus = |bits| mask32x16::from_bitmask(simd, bits).to_vector();
                (i32x16::from_slice(simd, totals) + minus(ones) - minus(zeros)).store_slice(totals);
                (ones, zeros) = (ones >> 16, zeros >> 16);
            }
            for (bit, total) in rest.iter_mut().enumerate() {
                *total += (zeros >> bit & 1) as i32 - (ones >> bit & 1) as i32;
            }
        }
    }
}

impl PackedMatrix {
    pub fn new(rows: Lines) -> Self {
        Self { ones: rows.ones.count_ones(), rows, columns: OnceLock::new() }
    }

    /// The unfolding whose rows run over `row_axes`.
    pub fn unfold(cells: &Cells, row_axes: &[usize]) -> Self {
        Self::new(Lines {
            ones: cells.ones().unfold(row_axes),
            known: cells.known().map(|known| known.unfold(row_axes)),
        })
    }

    pub fn lines(&self, side: Side) -> &Lines {
        match side {
            Side::Rows => &self.rows,
            Side::Columns => self.columns.get_or_init(|| self.rows.map(BitMatrix::transposed)),
        }
    }

    /// As [`Target::problems`], for a fixed factor with a row per component.
    pub fn problems_against(&self, side: Side, components: &BitMatrix) -> ColumnBatch {
        match components.rows() {
            rank if rank > MAX_POPCOUNT_RANK => {
                self.count_by_adding(side, rank, &components.column_patterns())
            }
            _ => {
                dispatch!(crate::simd::level(), simd => count_by_popcount(simd, self.lines(side), components))
            }
        }
    }

    fn count_by_adding(&self, side: Side, rank: usize, fixed: &[u64]) -> ColumnBatch {
        let Classes { patterns, of } = Classes::new(rank, fixed);
        let mut batch = ColumnBatch::new(rank, patterns, self.len(side));
        let lines = self.lines(side.other());
        dispatch!(crate::simd::level(), simd => {
            for (line, &class) in of.iter().enumerate().filter(|&(line, _)| fixed[line] != 0) {
                lines.add_net_weights(simd, line, &[], batch.weights_of_mut(class as usize));
            }
        });
        batch
    }
}

impl Target for PackedMatrix {
    fn len(&self, side: Side) -> usize {
        [self.rows.ones.rows(), self.rows.ones.columns()][side]
    }

    fn ones(&self) -> u64 {
        self.ones
    }

    fn problems(&self, side: Side, rank: usize, fixed: &[u64]) -> ColumnBatch {
        if rank > MAX_POPCOUNT_RANK {
            return self.count_by_adding(side, rank, fixed);
        }
        self.problems_against(side, &BitMatrix::from_column_patterns(rank, fixed))
    }

    fn work(&self, rank: usize) -> u64 {
        let [rows, columns] = Side::BOTH.map(|side| self.len(side) as u64);
        if rank > MAX_POPCOUNT_RANK {
            rows * columns / 12 + 4 * (rows + columns)
        } else {
            ((rows * columns) << rank) / 1024 + (rows.min(columns) << rank)
        }
    }

    fn line(&self, side: Side, index: usize) -> Vec<bool> {
        let cell = |other| if side == Side::Rows { (index, other) } else { (other, index) };
        (0..self.len(side.other())).map(cell).map(|(row, column)| self.rows.ones.get(row, column)).collect()
    }
}

#[inline(always)]
fn count_by_popcount<S: Simd>(simd: S, lines: &Lines, components: &BitMatrix) -> ColumnBatch {
    let (rank, words) = (components.rows(), components.stride());
    let mut batch = ColumnBatch::new(rank, Vec::new(), lines.ones.rows());
    let mut masks = vec![0; words.min(BLOCK) << rank];
    let mut present = Vec::new();
    for start in (0..words).step_by(BLOCK) {
        let block = start..words.min(start + BLOCK);
        present.clear();
        for (pattern, mask) in (1..1u64 << rank).zip(masks.chunks_exact_mut(block.len())) {
            // Some component is set in each pattern, which keeps the padding out of its mask.
            mask.fill(u64::MAX);
            for (bits, wanted) in [(pattern, 0), (!pattern & low_mask(rank), u64::MAX)] {
                for component in set_bits(bits) {
                    mask.iter_mut()
                        .zip(&components.row(component)[start..])
                        .for_each(|(mask, word)| *mask &= word ^ wanted);
                }
            }
            let size = count(mask) as i32;
            if size > 0 {
                let class = batch.patterns.iter().position(|&other| other == pattern).unwrap_or_else(|| {
                    batch.patterns.push(pattern);
                    batch.weights.resize(batch.patterns.len() * batch.columns, 0);
                    batch.patterns.len() - 1
                });
                present.push((class, (pattern as usize - 1) * block.len(), size));
            }
        }
        for line in 0..batch.columns {
            let ones = &lines.ones.row(line)[block.clone()];
            let known = lines.known.as_ref().map(|known| &known.row(line)[block.clone()]);
            for &(class, offset, size) in &present {
                let mask = &masks[offset..][..block.len()];
                let known = match known {
                    Some(known) => count_both(simd, known, mask),
                    None => size,
                };
                batch.weights[class * batch.columns + line] += known - 2 * count_both(simd, ones, mask);
            }
        }
    }
    batch
}

/// The bits that are set in both.
#[inline(always)]
fn count_both<S: Simd>(simd: S, a: &[u64], b: &[u64]) -> i32 {
    let mut total = 0;
    let mut done = 0;
    // WASM's vectors count bytes only, and lose to its scalar popcount.
    if !cfg!(target_arch = "wasm32") && a.len() >= 8 {
        let mut totals = u64x8::splat(simd, 0);
        for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
            totals += (u64x8::from_slice(simd, a) & u64x8::from_slice(simd, b)).count_ones();
        }
        (total, done) = (totals.reduce_sum() as u32, a.len() / 8 * 8);
    }
    for (a, b) in a[done..].iter().zip(&b[done..]) {
        total += (a & b).count_ones();
    }
    total as i32
}
