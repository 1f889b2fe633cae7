//! The counting pass on large matrices: add the lines of one pattern as bit-sliced binary numbers.
//! It takes about five operations for each vector of cells, whatever the rank.

use fearless_simd::prelude::*;
use fearless_simd::{i32x16, mask32x16, u64x4};

use crate::data::bits::BitMatrix;

/// The lines added at a time.
pub const GROUP: usize = 16;
const WORDS: usize = 4;

/// Adds to each of `totals` the ones in its column of these rows, times `weight`. The sums wrap.
#[inline(always)]
pub fn add_columns<S: Simd>(simd: S, matrix: &BitMatrix, rows: &[usize], weight: i32, totals: &mut [i32]) {
    let depth = rows.len().max(GROUP).ilog2() as usize + 1;
    // For each vector of columns, the binary digits of their counts, the lowest first.
    let mut counters = vec![u64x4::splat(simd, 0); matrix.stride().div_ceil(WORDS) * depth];
    let blank = vec![0; matrix.stride()];
    for group in rows.chunks(GROUP) {
        let lines: [_; GROUP] = std::array::from_fn(|at| {
            group.get(at).map_or(&blank[..], |&row| matrix.row(row)).as_chunks::<WORDS>()
        });
        for (at, digits) in counters.chunks_exact_mut(depth).enumerate() {
            let mut vectors = [u64x4::splat(simd, 0); GROUP];
            for (vector, (whole, rest)) in vectors.iter_mut().zip(&lines) {
                *vector = match whole.get(at) {
                    Some(words) => u64x4::from_slice(simd, words),
                    None => u64x4::from_fn(simd, |lane| rest.get(lane).copied().unwrap_or(0)),
                };
            }
            add_group(vectors, digits);
        }
    }
    for (totals, digits) in totals.chunks_mut(64 * WORDS).zip(counters.chunks_exact(depth)) {
        for (at, totals) in totals.chunks_mut(16).enumerate() {
            let mut counts = i32x16::splat(simd, 0);
            for digit in digits.iter().rev() {
                let set = mask32x16::from_bitmask(simd, digit[at / 4] >> (at % 4 * 16));
                counts = counts + counts - set.to_vector();
            }
            totals
                .iter_mut()
                .zip(counts.as_slice())
                .for_each(|(total, count)| *total = total.wrapping_add(weight.wrapping_mul(*count)));
        }
    }
}

/// Harley and Seal's tree of full adders: each digit takes in pairs, and passes on half as many carries.
#[inline(always)]
fn add_group<S: Simd>(mut vectors: [u64x4<S>; GROUP], digits: &mut [u64x4<S>]) {
    let (low, high) = digits.split_at_mut(GROUP.ilog2() as usize);
    for (place, digit) in low.iter_mut().enumerate() {
        for pair in 0..GROUP >> (place + 1) {
            let (a, b) = (vectors[2 * pair], vectors[2 * pair + 1]);
            vectors[pair] = a & b | (a ^ b) & *digit;
            *digit ^= a ^ b;
        }
    }
    let mut carry = vectors[0];
    for digit in high {
        (*digit, carry) = (*digit ^ carry, *digit & carry);
    }
}
