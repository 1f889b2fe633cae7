//! Counting a packed matrix's cells by row pattern.

use std::sync::OnceLock;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x16, mask32x16};

use super::carry_save::{GROUP, add_columns};
use super::{Classes, Side, Target, popcount};
use crate::bits::{BitMatrix, Cells};
use crate::cost::Costs;
use crate::qubo::ColumnBatch;
use crate::work;

/// Up to this rank, a popcount per pattern is faster than adding each cell to its pattern's total.
const MAX_POPCOUNT_RANK: usize = 4;
/// Shorter lines leave too much of a vector empty for bit-sliced sums.
const MIN_SLICED_CELLS: usize = 256;

/// A matrix of 0, 1 and missing cells, kept by rows and, once needed, by columns too.
pub struct PackedMatrix {
    rows: Lines,
    columns: OnceLock<Lines>,
    ones: u64,
    costs: Costs,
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
        self.add_costs(simd, line, skipped, Costs::EQUAL, totals);
    }

    /// As [`add_net_weights`](Self::add_net_weights), with each cell at its cost.
    #[inline(always)]
    pub(crate) fn add_costs<S: Simd>(
        &self,
        simd: S,
        line: usize,
        skipped: &[u64],
        costs: Costs,
        totals: &mut [i32],
    ) {
        let [missed, false_one] = costs.as_i32();
        let known = self.known.as_ref().map(|known| known.row(line));
        for (index, (totals, &ones)) in totals.chunks_mut(64).zip(self.ones.row(line)).enumerate() {
            let counted = known.map_or(u64::MAX, |known| known[index]) & !skipped.get(index).unwrap_or(&0);
            let (mut ones, mut zeros) = (ones & counted, !ones & counted);
            let (vectors, rest) = totals.as_chunks_mut::<16>();
            for totals in vectors {
                let (sums, mask) =
                    (i32x16::from_slice(simd, totals), |bits| mask32x16::from_bitmask(simd, bits));
                mask(ones)
                    .select(sums - missed, mask(zeros).select(sums + false_one, sums))
                    .store_slice(totals);
                (ones, zeros) = (ones >> 16, zeros >> 16);
            }
            for (bit, total) in rest.iter_mut().enumerate() {
                *total += (zeros >> bit & 1) as i32 * false_one - (ones >> bit & 1) as i32 * missed;
            }
        }
    }

    /// As [`add_costs`](Self::add_costs), for many lines and with no cell skipped.
    #[inline(always)]
    fn add_all_costs<S: Simd>(&self, simd: S, lines: &[usize], costs: Costs, totals: &mut [i32]) {
        if lines.len() < GROUP / 2 {
            for &line in lines {
                self.add_costs(simd, line, &[], costs, totals);
            }
            return;
        }
        // Every known cell counts as a zero, and each one then corrects that.
        let (zero, correction) = (costs.net(1, 0), costs.net(0, 1));
        match &self.known {
            Some(known) => add_columns(simd, known, lines, zero, totals),
            None => totals
                .iter_mut()
                .for_each(|total| *total = total.wrapping_add(costs.net(lines.len() as i32, 0))),
        }
        add_columns(simd, &self.ones, lines, correction, totals);
    }
}

impl PackedMatrix {
    pub fn new(rows: Lines) -> Self {
        Self { ones: rows.ones.count_ones(), rows, columns: OnceLock::new(), costs: Costs::EQUAL }
    }

    /// From now on, its errors are costs: the nearest to these that cannot overflow.
    pub(crate) fn weighted(self, costs: Costs) -> Self {
        let cells = self.len(Side::Rows) as u64 * self.len(Side::Columns) as u64;
        let known = self.rows.known.as_ref().map_or(cells, BitMatrix::count_ones);
        Self { costs: costs.narrowed(self.ones, known - self.ones), ..self }
    }

    pub(crate) fn costs(&self) -> Costs {
        self.costs
    }

    /// Some rows, at the same costs.
    pub(crate) fn select_rows(&self, rows: &[usize]) -> Self {
        Self { costs: self.costs, ..Self::new(self.rows.map(|matrix| matrix.select_rows(rows))) }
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
                dispatch!(crate::simd::level(), simd => popcount::problems(simd, self.lines(side), components, self.costs))
            }
        }
    }

    fn count_by_adding(&self, side: Side, rank: usize, fixed: &[u64]) -> ColumnBatch {
        let Classes { patterns, of } = Classes::new(rank, fixed);
        let mut batch = ColumnBatch::new(rank, patterns, self.len(side));
        let lines = self.lines(side.other());
        let mut members =
            vec![Vec::new(); if self.suits_slicing(side, rank) { batch.patterns.len() } else { 0 }];
        dispatch!(crate::simd::level(), simd => {
            for (line, &class) in of.iter().enumerate().filter(|&(line, _)| fixed[line] != 0) {
                match members.get_mut(class as usize) {
                    Some(members) => members.push(line),
                    None => lines.add_costs(simd, line, &[], self.costs, batch.weights_of_mut(class as usize)),
                }
            }
            for (class, members) in members.iter().enumerate() {
                lines.add_all_costs(simd, members, self.costs, batch.weights_of_mut(class));
            }
        });
        batch
    }

    /// Whether the lines are long enough, and enough of them share a pattern, for bit-sliced sums.
    fn suits_slicing(&self, side: Side, rank: usize) -> bool {
        self.len(side) >= MIN_SLICED_CELLS && self.len(side.other()) >= GROUP << rank.min(MAX_POPCOUNT_RANK)
    }
}

impl Target for PackedMatrix {
    fn len(&self, side: Side) -> usize {
        [self.rows.ones.rows(), self.rows.ones.columns()][side]
    }

    fn ones(&self) -> u64 {
        self.ones * self.costs.missed
    }

    fn problems(&self, side: Side, rank: usize, fixed: &[u64]) -> ColumnBatch {
        if rank > MAX_POPCOUNT_RANK || self.suits_slicing(side, rank) {
            return self.count_by_adding(side, rank, fixed);
        }
        self.problems_against(side, &BitMatrix::from_column_patterns(rank, fixed))
    }

    fn work(&self, rank: usize) -> u64 {
        let [rows, columns] = Side::BOTH.map(|side| self.len(side) as u64);
        if rank > MAX_POPCOUNT_RANK {
            rows * columns / work::ADDED_CELLS + work::ADDED_LINE * (rows + columns)
        } else {
            ((rows * columns) << rank) / work::POPCOUNT_CELLS + (rows.min(columns) << rank)
        }
    }

    fn line(&self, side: Side, index: usize) -> Vec<bool> {
        let cell = |other| if side == Side::Rows { (index, other) } else { (other, index) };
        (0..self.len(side.other())).map(cell).map(|(row, column)| self.rows.ones.get(row, column)).collect()
    }
}
