//! Disturbing one component of a bond.

use crate::bits::BitTensor;
use crate::random::Random;

/// Changes one column of a matrix whose rows are `patterns`. Besides a random column, it tries the
/// near misses that sweeps cannot mend: a bit off, or a union of two true components.
pub(super) fn scramble_column(patterns: &mut [u64], rank: usize, random: &mut Random) {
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
pub(super) fn scramble_slice(core: &mut BitTensor, axis: usize, random: &mut Random) {
    let (size, run) = (core.shape()[axis], core.stride(axis));
    let slice = random.below(size);
    let density = random.between(0.0, 2.0) * core.count_ones().max(1) as f64 / core.len() as f64;
    for outer in 0..core.len() / (size * run) {
        (0..run).for_each(|inner| core.set((outer * size + slice) * run + inner, random.chance(density)));
    }
}
