//! Boolean matrix factorization.
//!
//! A [`Target`] turns one fixed factor into column problems for the other. [`paper`] alternates
//! them as the paper does, and [`search`] breeds factorizations. At high ranks, `rectangles` anneals whole components.

mod alternate;
mod carry_save;
mod classes;
mod lines;
mod merge;
mod packed;
mod popcount;
mod thin;
mod weighted;

use std::ops::{Index, IndexMut};

pub use alternate::{alternate, best_of_starts};
pub(crate) use alternate::{best_in_proportion, reseed};
pub use classes::Classes;
pub use lines::Lines;
pub use merge::Merged;
pub(crate) use merge::distinct_lines;
pub use packed::PackedMatrix;
pub use weighted::WeightedMatrix;

use serde::{Deserialize, Serialize};

use super::qubo::ColumnBatch;
use crate::data::bits::BitMatrix;

/// A matrix to be factored. Where its cells are weighted, its "errors" are costs.
pub trait Target: Send + Sync {
    fn len(&self, side: Side) -> usize;

    /// The errors of a product that is all zeros.
    fn ones(&self) -> u64;

    /// A problem for each line of `side`, given the pattern of each line of the other side.
    fn problems(&self, side: Side, rank: usize, fixed: &[u64]) -> ColumnBatch;

    /// The work that [`problems`](Self::problems) takes.
    fn work(&self, rank: usize) -> u64;

    /// Which lines of the other side hold a one in this line.
    fn line(&self, side: Side, index: usize) -> Vec<bool>;

    /// What covering each cell of this line costs.
    fn weights(&self, side: Side, index: usize) -> Vec<i32> {
        self.line(side, index).into_iter().map(|is_one| if is_one { -1 } else { 1 }).collect()
    }

    /// The errors of the product whose `side` is `answers`.
    fn errors(&self, problems: &ColumnBatch, answers: &[u64]) -> u64 {
        self.ones().saturating_add_signed(problems.cost(answers))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Rows,
    Columns,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Rows, Self::Columns];

    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

impl<T> Index<Side> for [T; 2] {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        &self[side as usize]
    }
}

impl<T> IndexMut<Side> for [T; 2] {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self[side as usize]
    }
}

/// Two factors. A cell of their product is 1 if its row's and its column's patterns share a bit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Factors {
    pub rank: usize,
    pub patterns: [Vec<u64>; 2],
    pub errors: u64,
}

impl Factors {
    pub fn zeros(target: &dyn Target, rank: usize) -> Self {
        Self { rank, patterns: Side::BOTH.map(|side| vec![0; target.len(side)]), errors: target.ones() }
    }

    /// Takes two factors, and counts their errors.
    pub fn new(target: &dyn Target, rank: usize, patterns: [Vec<u64>; 2]) -> Self {
        let errors = target
            .errors(&target.problems(Side::Rows, rank, &patterns[Side::Columns]), &patterns[Side::Rows]);
        Self { rank, patterns, errors }
    }

    /// One factor, with a row per component.
    pub fn components(&self, side: Side) -> BitMatrix {
        BitMatrix::from_column_patterns(self.rank, &self.patterns[side])
    }
}
