use super::Hubo;
use crate::data::bits::words::{low_mask, set_bits};
use crate::data::random::Random;

/// Column problems that share their fixed factor, with its rows grouped by pattern.
#[derive(Clone, Debug, PartialEq)]
pub struct ColumnBatch {
    pub rank: usize,
    pub columns: usize,
    /// The pattern of each group of rows.
    pub patterns: Vec<u64>,
    /// The net weight of each pattern in each column, pattern by pattern.
    pub weights: Vec<i32>,
    /// The answers so far, or none. A solver never returns a worse one.
    pub incumbents: Vec<u64>,
    pub ties: Ties,
}

/// Which of several equally good answers to prefer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ties {
    Random,
    FewestOnes,
    MostOnes,
    /// The one nearest the incumbent.
    Stay,
}

impl ColumnBatch {
    /// A batch whose weights are all zero.
    pub fn new(rank: usize, patterns: Vec<u64>, columns: usize) -> Self {
        let weights = vec![0; patterns.len() * columns];
        Self { rank, columns, patterns, weights, incumbents: Vec::new(), ties: Ties::Random }
    }

    /// Asks for answers at least as good as `incumbents`.
    pub fn improving(self, incumbents: Vec<u64>, ties: Ties) -> Self {
        Self { incumbents, ties, ..self }
    }

    /// Returns the class of a new pattern, whose weights are zero.
    pub(crate) fn add_pattern(&mut self, pattern: u64) -> usize {
        self.patterns.push(pattern);
        self.weights.resize(self.patterns.len() * self.columns, 0);
        self.patterns.len() - 1
    }

    /// Makes every answer of a column with more than `most` bits cost more than answering nothing, so that any
    /// solver keeps to that. The batch must have every pattern of its rank, in order.
    ///
    /// A penalty on some answers is a sum over patterns too, by inclusion and exclusion.
    pub(crate) fn limit_bits(&mut self, column: usize, most: usize) {
        let all = low_mask(self.rank);
        let gains = (0..all as usize).map(|class| -self.weights_of(class)[column].min(0));
        let penalty = 1 + if most < self.rank { gains.sum::<i32>() } else { return };
        for pattern in 1..=all {
            let sign = |subset: u64| if (pattern ^ subset).count_ones().is_multiple_of(2) { -1 } else { 1 };
            let is_over =
                |subset: &u64| subset & !pattern == 0 && (all ^ subset).count_ones() as usize > most;
            self.weights_of_mut(pattern as usize - 1)[column] +=
                penalty * (0..=all).filter(is_over).map(sign).sum::<i32>();
        }
    }

    /// One pattern's weight in every column.
    #[inline]
    pub fn weights_of(&self, class: usize) -> &[i32] {
        &self.weights[class * self.columns..][..self.columns]
    }

    #[inline]
    pub fn weights_of_mut(&mut self, class: usize) -> &mut [i32] {
        &mut self.weights[class * self.columns..][..self.columns]
    }

    /// The errors of these answers, less those of answering all zeros.
    pub fn cost(&self, answers: &[u64]) -> i64 {
        let covered = |(class, &pattern): (usize, &u64)| -> i32 {
            let cells = self.weights_of(class).iter().zip(answers);
            cells.map(|(&weight, &answer)| if pattern & answer != 0 { weight } else { 0 }).sum()
        };
        fearless_simd::dispatch!(crate::data::simd::level(), _simd => {
            self.patterns.iter().enumerate().map(covered).map(i64::from).sum()
        })
    }

    /// For each component and column, what setting that bit of the answer costs with the other bits
    /// as they are. Factoring the answers further, these say which bits matter and how much.
    pub fn stakes(&self, answers: &[u64]) -> Vec<Vec<i32>> {
        let mut stakes = vec![vec![0; self.columns]; self.rank];
        for (class, &pattern) in self.patterns.iter().enumerate() {
            for component in set_bits(pattern) {
                let others = pattern ^ 1 << component;
                for ((stake, &weight), answer) in
                    stakes[component].iter_mut().zip(self.weights_of(class)).zip(answers)
                {
                    *stake += if others & answer == 0 { weight } else { 0 };
                }
            }
        }
        stakes
    }

    pub fn hubo(&self, column: usize) -> Hubo {
        let weights = self.weights[column.min(self.weights.len())..].iter().step_by(self.columns);
        Hubo::new(self.rank, self.patterns.iter().copied().zip(weights.copied()))
    }

    /// The answer that ties are broken towards.
    #[inline]
    pub fn preferred(&self, column: usize, random: &mut Random) -> u64 {
        match self.ties {
            Ties::Random => random.word() & low_mask(self.rank),
            Ties::FewestOnes => 0,
            Ties::MostOnes => low_mask(self.rank),
            Ties::Stay => self.incumbents.get(column).copied().unwrap_or(0),
        }
    }
}
