//! The reduction to second degree.
//!
//! In the complements `z_k = 1 − y_k`, each term of the HUBO is a single product, so no
//! coefficient outgrows the data's counts. The components are split in two halves, and each
//! subset of a half gets a variable that stands for its product. Any term is then one variable
//! from each half, and all problems of a rank fit one graph.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Hubo;
use crate::data::bits::words::low_mask;

/// `offset + Σ linear[i]·x_i + Σ weight·x_a·x_b` over binary `x`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Qubo {
    /// The components whose `z` each variable is the product of. The single ones come first.
    pub subsets: Vec<u64>,
    pub offset: i64,
    pub linear: Vec<i64>,
    pub couplings: Vec<Coupling>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Coupling {
    /// Two variables, the lower first.
    pub ends: [usize; 2],
    pub weight: i64,
}

impl Qubo {
    /// A QUBO whose ground states are exactly the HUBO's, with the same value.
    pub fn new(hubo: &Hubo) -> Self {
        let rank = hubo.rank();
        let halves =
            |pattern: u64| [pattern & low_mask(rank.div_ceil(2)), pattern & !low_mask(rank.div_ceil(2))];
        let mut products = BTreeSet::new();
        for mut subset in hubo.terms().iter().flat_map(|&(pattern, _)| halves(pattern)) {
            while subset.count_ones() > 1 && products.insert(subset) {
                subset ^= highest_bit(subset);
            }
        }
        let subsets: Vec<u64> = (0..rank).map(|component| 1 << component).chain(products).collect();
        let variable = |subset: u64| match subset.count_ones() {
            1 => subset.trailing_zeros() as usize,
            _ => rank + subsets[rank..].partition_point(|&other| other < subset),
        };

        let (mut offset, mut linear) = (0, vec![0; subsets.len()]);
        let mut couplings = BTreeMap::new();
        let mut couple =
            |a: usize, b: usize, weight: i64| *couplings.entry([a.min(b), a.max(b)]).or_insert(0) += weight;
        // The negative and the positive coefficients that touch each variable.
        let mut pulls = vec![[0; 2]; subsets.len()];
        for &(pattern, weight) in hubo.terms() {
            let weight = i64::from(weight);
            offset += weight;
            match halves(pattern) {
                [subset, 0] | [0, subset] => linear[variable(subset)] -= weight,
                [low, high] => couple(variable(low), variable(high), -weight),
            }
            for subset in halves(pattern).into_iter().filter(|&subset| subset != 0) {
                pulls[variable(subset)][usize::from(weight < 0)] += weight.abs();
            }
        }

        // A wrong product gains at most its larger pull, and is wrong only if its own constraint
        // or that of a product it is built on is broken. So a penalty above the pulls of a
        // product and of all those built on it makes every inconsistent state lose.
        let mut at_stake: Vec<i64> = pulls.iter().map(|[down, up]| *down.max(up)).collect();
        for product in (rank..subsets.len()).rev() {
            let last = highest_bit(subsets[product]);
            let (a, b) = (variable(subsets[product] ^ last), variable(last));
            let penalty = at_stake[product] + 1;
            at_stake[a] += at_stake[product];
            linear[product] += 3 * penalty;
            couple(a, b, penalty);
            couple(a, product, -2 * penalty);
            couple(b, product, -2 * penalty);
        }
        let couplings = couplings.into_iter().map(|(ends, weight)| Coupling { ends, weight }).collect();
        Self { subsets, offset, linear, couplings }
    }

    /// A QUBO with every variable and coupling that a problem of this rank can have.
    pub fn shape(rank: usize) -> Self {
        Self::new(&Hubo::new(rank, (1..=low_mask(rank)).map(|pattern| (pattern, 1))))
    }

    pub fn variables(&self) -> usize {
        self.linear.len()
    }

    pub fn energy(&self, is_set: impl Fn(usize) -> bool) -> i64 {
        let linear = self
            .linear
            .iter()
            .enumerate()
            .filter(|&(variable, _)| is_set(variable))
            .map(|(_, weight)| weight);
        let coupled = self.couplings.iter().filter(|coupling| coupling.ends.iter().all(|&end| is_set(end)));
        self.offset + linear.sum::<i64>() + coupled.map(|coupling| coupling.weight).sum::<i64>()
    }

    /// The column that a state stands for, given the state's first word.
    pub fn answer(rank: usize, state: u64) -> u64 {
        !state & low_mask(rank)
    }

    /// Each variable's neighbours, with the weights that join them.
    pub fn neighbours(&self) -> Vec<Vec<(usize, i64)>> {
        let mut neighbours = vec![Vec::new(); self.variables()];
        for &Coupling { ends: [a, b], weight } in &self.couplings {
            neighbours[a].push((b, weight));
            neighbours[b].push((a, weight));
        }
        neighbours
    }
}

fn highest_bit(subset: u64) -> u64 {
    1 << subset.ilog2()
}
