use crate::data::bits::words::set_bits;

/// One column problem as a polynomial: `Σ weight · (1 − Π (1 − y_k))`, the product running over
/// the bits `k` of each term's pattern. Adding the column's ones gives its Hamming distance.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hubo {
    rank: usize,
    terms: Vec<(u64, i32)>,
}

impl Hubo {
    /// Takes patterns with their net weights; those of one pattern add up.
    pub fn new(rank: usize, terms: impl IntoIterator<Item = (u64, i32)>) -> Self {
        let mut terms: Vec<(u64, i32)> = terms.into_iter().filter(|&(pattern, _)| pattern != 0).collect();
        terms.sort_unstable();
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            kept.1 += if same { next.1 } else { 0 };
            same
        });
        terms.retain(|&(_, weight)| weight != 0);
        Self { rank, terms }
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    /// Each pattern with its non-zero weight, in the patterns' order.
    pub fn terms(&self) -> &[(u64, i32)] {
        &self.terms
    }

    pub fn value(&self, answer: u64) -> i64 {
        self.terms
            .iter()
            .map(|&(pattern, weight)| if pattern & answer != 0 { i64::from(weight) } else { 0 })
            .sum()
    }

    /// The same problem in lowest terms, so that multiples of one problem compare equal.
    pub fn reduced(mut self) -> Self {
        let divisor = self.terms.iter().fold(0, |divisor, &(_, weight)| gcd(divisor, weight.abs()));
        self.terms.iter_mut().for_each(|(_, weight)| *weight /= divisor);
        self
    }

    /// Moves `answer` towards `preferred`, bit by bit, as far as that leaves its value the same.
    pub fn settle_ties(&self, answer: u64, preferred: u64) -> u64 {
        let value = self.value(answer);
        set_bits(answer ^ preferred).fold(answer, |answer, bit| {
            if self.value(answer ^ 1 << bit) == value { answer ^ 1 << bit } else { answer }
        })
    }
}

fn gcd(a: i32, b: i32) -> i32 {
    if b == 0 { a } else { gcd(b, a % b) }
}
