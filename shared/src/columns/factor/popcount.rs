//! The counting pass at low ranks: AND each line with each pattern's mask, and count the bits.

use fearless_simd::prelude::*;
use fearless_simd::u64x8;

use super::Lines;
use crate::columns::qubo::ColumnBatch;
use crate::data::bits::BitMatrix;
use crate::data::bits::words::count;
use crate::data::cost::Costs;

/// The words counted at a time. The masks then stay in the first-level cache, and a count fits 16 bits.
const BLOCK: usize = 512;
/// Shorter lines do not repay summing a vector's lanes. WASM's vectors count bytes only, and always
/// lose to its scalar popcount.
const MIN_VECTOR_WORDS: usize = if cfg!(target_arch = "wasm32") { usize::MAX } else { 8 };

/// Where, within a block, the fixed factor has one pattern.
struct Mask<'a> {
    class: usize,
    words: &'a [u64],
    size: i32,
}

/// A problem for each of `lines`, against a fixed factor with a row per component.
#[inline(always)]
pub fn problems<S: Simd>(simd: S, lines: &Lines, components: &BitMatrix, costs: Costs) -> ColumnBatch {
    let (rank, words) = (components.rows(), components.stride());
    let mut batch = ColumnBatch::new(rank, Vec::new(), lines.ones.rows());
    let mut scratch = vec![0; words.min(BLOCK) << rank];
    for start in (0..words).step_by(BLOCK) {
        let len = BLOCK.min(words - start);
        let mut masks = Vec::with_capacity(1 << rank);
        for (pattern, mask) in (1..1u64 << rank).zip(scratch.chunks_exact_mut(len)) {
            // Some component is set in each pattern, which keeps the padding out of its mask.
            mask.fill(u64::MAX);
            for component in 0..rank {
                let unset = (pattern >> component & 1).wrapping_sub(1);
                mask.iter_mut()
                    .zip(&components.row(component)[start..])
                    .for_each(|(mask, word)| *mask &= word ^ unset);
            }
            let size = count(mask) as i32;
            if size > 0 {
                masks.push(Mask { class: class_of(pattern, &mut batch), words: mask, size });
            }
        }
        for masks in masks.chunks(8) {
            match masks.len() {
                _ if len < MIN_VECTOR_WORDS => add_by_words(lines, start, masks, costs, &mut batch),
                ..=4 => add_by_vectors::<S, 4>(simd, lines, start, masks, costs, &mut batch),
                _ => add_by_vectors::<S, 8>(simd, lines, start, masks, costs, &mut batch),
            }
        }
    }
    batch
}

fn class_of(pattern: u64, batch: &mut ColumnBatch) -> usize {
    batch.patterns.iter().position(|&other| other == pattern).unwrap_or_else(|| batch.add_pattern(pattern))
}

#[inline(always)]
fn add_by_words(lines: &Lines, start: usize, masks: &[Mask], costs: Costs, batch: &mut ColumnBatch) {
    for line in 0..batch.columns {
        for mask in masks {
            let known = match &lines.known {
                Some(known) => count_both(&known.row(line)[start..], mask.words),
                None => mask.size,
            };
            batch.weights[mask.class * batch.columns + line] +=
                costs.net(known, count_both(&lines.ones.row(line)[start..], mask.words));
        }
    }
}

/// Loads each vector of a line once for up to `N` masks, which lie interleaved and aligned.
#[inline(always)]
fn add_by_vectors<S: Simd, const N: usize>(
    simd: S,
    lines: &Lines,
    start: usize,
    masks: &[Mask],
    costs: Costs,
    batch: &mut ColumnBatch,
) {
    let mut vectors = vec![[u64x8::splat(simd, 0); N]; masks[0].words.len() / 8];
    for (slot, mask) in masks.iter().enumerate() {
        for (vectors, words) in vectors.iter_mut().zip(mask.words.as_chunks::<8>().0) {
            vectors[slot] = u64x8::from_slice(simd, words);
        }
    }
    for line in 0..batch.columns {
        let ones = count_each(simd, &lines.ones.row(line)[start..], &vectors, masks);
        let mut known = [0; N];
        match &lines.known {
            Some(cells) => known = count_each(simd, &cells.row(line)[start..], &vectors, masks),
            None => known.iter_mut().zip(masks).for_each(|(known, mask)| *known = mask.size),
        }
        for (slot, mask) in masks.iter().enumerate() {
            batch.weights[mask.class * batch.columns + line] += costs.net(known[slot], ones[slot]);
        }
    }
}

/// The bits of `line` under each mask. `vectors` holds all but the masks' last few words.
#[inline(always)]
fn count_each<S: Simd, const N: usize>(
    simd: S,
    line: &[u64],
    vectors: &[[u64x8<S>; N]],
    masks: &[Mask],
) -> [i32; N] {
    let mut totals = [u64x8::splat(simd, 0); N];
    for (words, vectors) in line.as_chunks::<8>().0.iter().zip(vectors) {
        let words = u64x8::from_slice(simd, words);
        for slot in 0..N {
            totals[slot] += (words & vectors[slot]).count_ones();
        }
    }
    let mut counts = [0; N];
    // Four counts share each sum across lanes.
    for (counts, &[a, b, c, d]) in counts.as_chunks_mut::<4>().0.iter_mut().zip(totals.as_chunks::<4>().0) {
        let sums = (a | b << 16 | c << 32 | d << 48).reduce_sum();
        *counts = [0, 16, 32, 48].map(|shift| i32::from((sums >> shift) as u16));
    }
    let done = 8 * vectors.len();
    if done < masks[0].words.len() {
        for (count, mask) in counts.iter_mut().zip(masks) {
            *count += count_both(&line[done..], &mask.words[done..]);
        }
    }
    counts
}

#[inline(always)]
fn count_both(a: &[u64], b: &[u64]) -> i32 {
    a.iter().zip(b).map(|(a, b)| (a & b).count_ones() as i32).sum()
}
