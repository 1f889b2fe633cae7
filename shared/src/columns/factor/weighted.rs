use super::{Classes, Side, Target};
use crate::columns::qubo::ColumnBatch;
use crate::columns::work;

/// A matrix whose cells each stand for many: it holds their net weights, zeros minus ones.
pub struct WeightedMatrix {
    sizes: [usize; 2],
    /// By rows and by columns.
    weights: [Vec<i32>; 2],
    ones: u64,
}

impl WeightedMatrix {
    pub fn from_fn(rows: usize, columns: usize, weight: impl Fn(usize, usize) -> i32) -> Self {
        let (mut by_rows, mut by_columns) = (Vec::with_capacity(rows * columns), vec![0; rows * columns]);
        for row in 0..rows {
            for column in 0..columns {
                by_rows.push(weight(row, column));
                by_columns[column * rows + row] = by_rows[by_rows.len() - 1];
            }
        }
        let ones = by_rows.iter().map(|&weight| u64::from(weight.min(0).unsigned_abs())).sum();
        Self { sizes: [rows, columns], weights: [by_rows, by_columns], ones }
    }

    /// As [`from_fn`](Self::from_fn), for what each bit of a node has at stake. Many bits can stake the
    /// same cell, so their sum may outgrow an `i32`. Then all are scaled down, keeping their signs.
    pub(crate) fn of_stakes(rows: usize, columns: usize, stake: impl Fn(usize, usize) -> i64) -> Self {
        let total: u64 = (0..rows)
            .map(|row| (0..columns).map(|column| stake(row, column).unsigned_abs()).sum::<u64>())
            .sum();
        match total / (i32::MAX as u64 / 2) {
            0 | 1 => Self::from_fn(rows, columns, |row, column| stake(row, column) as i32),
            times => Self::from_fn(rows, columns, |row, column| {
                let stake = stake(row, column);
                (stake.signum() * stake.unsigned_abs().div_ceil(times + 1) as i64) as i32
            }),
        }
    }

    fn lines(&self, side: Side) -> std::slice::ChunksExact<'_, i32> {
        self.weights[side].chunks_exact(self.len(side.other()))
    }
}

impl Target for WeightedMatrix {
    fn len(&self, side: Side) -> usize {
        self.sizes[side]
    }

    fn ones(&self) -> u64 {
        self.ones
    }

    fn problems(&self, side: Side, rank: usize, fixed: &[u64]) -> ColumnBatch {
        let Classes { patterns, of } = Classes::new(rank, fixed);
        let mut batch = ColumnBatch::new(rank, patterns, self.len(side));
        for (line, class) in self.lines(side.other()).zip(of) {
            batch
                .weights_of_mut(class as usize)
                .iter_mut()
                .zip(line)
                .for_each(|(total, weight)| *total += weight);
        }
        batch
    }

    fn work(&self, _rank: usize) -> u64 {
        (self.weights[0].len() / work::WEIGHTED_CELLS + work::WEIGHTED_LINE * (self.sizes[0] + self.sizes[1]))
            as u64
    }

    fn line(&self, side: Side, index: usize) -> Vec<bool> {
        self.lines(side).nth(index).unwrap_or_default().iter().map(|&weight| weight < 0).collect()
    }

    fn weights(&self, side: Side, index: usize) -> Vec<i32> {
        self.lines(side).nth(index).unwrap_or_default().to_vec()
    }
}
