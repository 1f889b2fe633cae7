//! Disturbing one component of a bond.

use super::MANY_COMPONENTS;
use crate::columns::qubo::ColumnBatch;
use crate::data::bits::BitTensor;
use crate::data::bits::words::set_bits;
use crate::data::random::Random;

/// Among many components, a random one is seldom worth replacing, so this share of kicks picks a weak one.
const AIMED: f64 = 0.7;
/// A component may be replaced before one that is worth this many times less.
const NOISE: f64 = 2.0;

/// Disturbs a leaf whose rows are `patterns`, and whose column problems `problems` gives.
pub(crate) fn kick_leaf(patterns: &mut [u64], problems: &ColumnBatch, random: &mut Random) {
    if problems.rank >= MANY_COMPONENTS && random.chance(AIMED) {
        renew_weakest(patterns, problems, random);
    } else {
        scramble_column(patterns, problems.rank, random);
    }
}

/// Finds a new use for each idle component, or else for a weak one.
fn renew_weakest(patterns: &mut [u64], problems: &ColumnBatch, random: &mut Random) {
    let worth = |(component, stakes): (usize, Vec<i32>)| {
        let own = stakes.into_iter().zip(&*patterns).filter(|(_, pattern)| *pattern >> component & 1 == 1);
        -own.map(|(stake, _)| f64::from(stake)).sum::<f64>()
    };
    let worths = Vec::from_iter(problems.stakes(patterns).into_iter().enumerate().map(worth));
    let noisy = worths.iter().map(|worth| worth * random.between(1.0, NOISE)).enumerate();
    let weakest = noisy.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(component, _)| component);
    let idle = (0..worths.len()).filter(|&component| worths[component] <= 0.0);
    let weak = idle.fold(1 << weakest, |weak, component| weak | 1 << component);
    patterns.iter_mut().for_each(|pattern| *pattern &= !weak);
    set_bits(weak).for_each(|component| seed(patterns, 1 << component, random));
}

/// Gives an empty component about half the lines of another, or one line that has none.
fn seed(patterns: &mut [u64], component: u64, random: &mut Random) {
    // By way of a line, so that large components are the likelier to be split.
    let line = random.below(patterns.len());
    let Some(divided) = set_bits(patterns[line]).nth(random.below(patterns[line].count_ones() as usize))
    else {
        patterns[line] = component;
        return;
    };
    for pattern in patterns.iter_mut().filter(|pattern| **pattern >> divided & 1 == 1) {
        if random.chance(0.5) {
            *pattern ^= component | 1 << divided;
        }
    }
}

/// Changes one column of a matrix whose rows are `patterns`. Besides a random column, it tries the
/// near misses that sweeps cannot mend: a bit off, or a union of two true components.
pub(crate) fn scramble_column(patterns: &mut [u64], rank: usize, random: &mut Random) {
    let (own, other, chosen) = (random.below(rank), random.below(rank), random.below(patterns.len()));
    let (kind, density) = (random.below(5), random.between(0.0, 0.8));
    for (line, pattern) in patterns.iter_mut().enumerate() {
        let [was, others] = [own, other].map(|component| *pattern >> component & 1 == 1);
        let bit = match kind {
            0 => random.chance(density),
            1 => was != (line == chosen),
            2 => was && !others,
            3 => others && random.chance(0.6),
            _ => line == chosen,
        };
        *pattern = *pattern & !(1 << own) | u64::from(bit) << own;
    }
}

/// Replaces one slice along an axis by a few random ones.
pub(crate) fn scramble_slice(core: &mut BitTensor, axis: usize, random: &mut Random) {
    let (size, run) = (core.shape()[axis], core.stride(axis));
    let slice = random.below(size);
    let density = random.between(0.0, 2.0) * core.count_ones().max(1) as f64 / core.len() as f64;
    for outer in 0..core.len() / (size * run) {
        (0..run).for_each(|inner| core.set((outer * size + slice) * run + inner, random.chance(density)));
    }
}
