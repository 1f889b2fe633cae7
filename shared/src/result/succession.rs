//! Which pattern of one result is which of another.

use std::cmp::Reverse;

use super::start::Precedent;
use crate::data::bits::words;
use crate::data::blocks::Blocks;

/// Two patterns are one if their columns have this Jaccard index, or the second if their rows have the first.
const ALIKE: [f64; 2] = [0.5, 0.2];

/// For each block, the place of the earlier pattern that it succeeds. The closest pairs choose first. A pair
/// for which `is_own` holds goes before all others, if the two have any column in common.
pub(crate) fn predecessors(
    earlier: &[Precedent],
    blocks: &Blocks,
    is_own: impl Fn(&Precedent, usize) -> bool,
) -> Vec<Option<usize>> {
    let (mut pairs, mut shared) = (Vec::new(), vec![0; blocks.sides.len()]);
    for (place, old) in earlier.iter().enumerate() {
        let mut likeness = vec![[1.0; 2]; shared.len()];
        for (mode, side) in old.sides.iter().enumerate() {
            shared.fill(0);
            let holders =
                side.iter().flat_map(|&index| words::positions(blocks.factors[mode].row(index as usize)));
            holders.for_each(|block| shared[block] += 1);
            for ((likeness, &both), sides) in likeness.iter_mut().zip(&shared).zip(&blocks.sides) {
                likeness[mode.min(1)] *= both as f64 / (side.len() + sides[mode].len() - both).max(1) as f64;
            }
        }
        for (block, [rows, columns]) in likeness.into_iter().enumerate() {
            let is_own = columns > 0.0 && is_own(old, block);
            if is_own || columns >= ALIKE[usize::from(rows >= ALIKE[0])] {
                // Positive floats are in the order of their bits.
                pairs.push((Reverse((is_own, (columns * (4.0 + rows)).to_bits())), place, block));
            }
        }
    }
    pairs.sort_unstable();
    let (mut found, mut is_taken) = (vec![None; blocks.sides.len()], vec![false; earlier.len()]);
    for (_, place, block) in pairs {
        if found[block].is_none() && !std::mem::replace(&mut is_taken[place], true) {
            found[block] = Some(place);
        }
    }
    found
}
