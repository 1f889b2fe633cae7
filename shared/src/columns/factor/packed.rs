//! Counting a packed matrix's cells by row pattern.

use std::sync::OnceLock;

use fearless_simd::dispatch;

use super::carry_save::GROUP;
use super::{Classes, Lines, Side, Target, popcount};
use crate::columns::qubo::ColumnBatch;
use crate::columns::work;
use crate::data::bits::{BitMatrix, Cells};
use crate::data::cost::Costs;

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
                dispatch!(crate::data::simd::level(), simd => popcount::problems(simd, self.lines(side), components, self.costs))
            }
        }
    }

    fn count_by_adding(&self, side: Side, rank: usize, fixed: &[u64]) -> ColumnBatch {
        let Classes { patterns, of } = Classes::new(rank, fixed);
        let mut batch = ColumnBatch::new(rank, patterns, self.len(side));
        let lines = self.lines(side.other());
        let mut members =
            vec![Vec::new(); if self.suits_slicing(side, rank) { batch.patterns.len() } else { 0 }];
        dispatch!(crate::data::simd::level(), simd => {
            for (line, &class) in of.iter().enumerate().filter(|&(line, _)| fixed[line] != 0) {
                match members.get_mut(class as usize) {
                    Some(members) => members.push(line),
                    None => lines.add_costs(simd, line, &[], self.costs, batch.weights_of_mut(class as usize)),
                }
            }
            lines.add_all_costs(simd, &members, self.costs, &mut batch.weights);
        });
        batch
    }

    /// Whether the lines are long enough, and enough of them share a pattern, for bit-sliced sums.
    fn suits_slicing(&self, side: Side, rank: usize) -> bool {
        self.len(side) >= MIN_SLICED_CELLS
            && self.len(side.other()) >= (2 * GROUP) << rank.min(MAX_POPCOUNT_RANK)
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

    fn weights(&self, side: Side, index: usize) -> Vec<i32> {
        let mut weights = vec![0; self.len(side.other())];
        dispatch!(crate::data::simd::level(), simd => self.lines(side).add_costs(simd, index, &[], self.costs, &mut weights));
        weights
    }
}
