//! The counting pass on large matrices: add the lines of one pattern as bit-sliced binary numbers.
//! It takes about five operations for each vector of cells, whatever the rank, and so mostly waits for memory.

use fearless_simd::prelude::*;
use fearless_simd::{i32x16, mask32x16, u64x8};

use crate::data::bits::BitMatrix;

/// The lines added at a time. A processor follows no more streams than this well.
pub const GROUP: usize = 8;
const LOW: usize = GROUP.ilog2() as usize;
const WORDS: usize = 8;

/// For each vector of columns, the binary digits of their counts.
struct Counter<S: Simd> {
    low: Vec<[u64x8<S>; LOW]>,
    /// Digit by digit, each with a carry that waits for a second. So a group reaches two of them on average.
    high: Vec<[u64x8<S>; 2]>,
    groups: usize,
}

/// For each class of rows, adds to its totals the ones in each column of those rows, times `weight`. The sums wrap.
#[inline(always)]
pub fn add_columns<S: Simd>(
    simd: S,
    matrix: &BitMatrix,
    classes: &mut [(&[usize], &mut [i32])],
    weight: i32,
) {
    let (vectors, zero, blank) =
        (matrix.stride().div_ceil(WORDS), u64x8::splat(simd, 0), vec![0; matrix.stride()]);
    let (mut counters, mut groups) = (Vec::new(), Vec::new());
    for (class, (rows, _)) in classes.iter().enumerate() {
        let depth = rows.len().div_ceil(GROUP).max(1).ilog2() as usize + 1;
        counters.push(Counter {
            low: vec![[zero; LOW]; vectors],
            high: vec![[zero; 2]; vectors * depth],
            groups: 0,
        });
        groups.extend(rows.chunks(GROUP).map(|group| (class, group)));
    }
    // Going down the matrix once is a fifth quicker than once for each class.
    groups.sort_unstable_by_key(|(_, group)| group[0]);
    for (class, group) in groups {
        let lines = std::array::from_fn(|at| group.get(at).map_or(&blank[..], |&row| matrix.row(row)));
        counters[class].add(simd, lines);
    }
    for (counter, (_, totals)) in counters.iter().zip(classes) {
        counter.add_to(simd, weight, totals);
    }
}

impl<S: Simd> Counter<S> {
    #[inline(always)]
    fn add(&mut self, simd: S, lines: [&[u64]; GROUP]) {
        let (len, whole, waiting) =
            (self.low.len(), lines[0].len() / WORDS, self.groups.trailing_ones() as usize);
        let mut chunks = [&[][..]; GROUP];
        for (chunks, line) in chunks.iter_mut().zip(lines) {
            *chunks = &line.as_chunks::<WORDS>().0[..whole];
        }
        for (at, low) in self.low.iter_mut().enumerate() {
            let mut vectors = [u64x8::splat(simd, 0); GROUP];
            if at < whole {
                for (vector, chunks) in vectors.iter_mut().zip(chunks) {
                    *vector = u64x8::from_slice(simd, &chunks[at]);
                }
            } else {
                for (vector, line) in vectors.iter_mut().zip(lines) {
                    let words: [u64; WORDS] =
                        std::array::from_fn(|lane| line.get(at * WORDS + lane).copied().unwrap_or(0));
                    *vector = u64x8::from_slice(simd, &words);
                }
            }
            // Harley and Seal's tree: each digit takes in pairs, and passes on half as many carries.
            for (place, digit) in low.iter_mut().enumerate() {
                for pair in 0..GROUP >> (place + 1) {
                    vectors[pair] = full_add(digit, vectors[2 * pair], vectors[2 * pair + 1]);
                }
            }
            let mut carry = vectors[0];
            for place in 0..waiting {
                let [digit, other] = &mut self.high[place * len + at];
                carry = full_add(digit, *other, carry);
            }
            self.high[waiting * len + at][1] = carry;
        }
        self.groups += 1;
    }

    #[inline(always)]
    fn add_to(&self, simd: S, weight: i32, totals: &mut [i32]) {
        let (zero, mut digits) = (u64x8::splat(simd, 0), Vec::<u64x8<S>>::new());
        for (at, (totals, low)) in totals.chunks_mut(64 * WORDS).zip(&self.low).enumerate() {
            digits.clear();
            digits.extend(low);
            let mut carry = zero;
            for (place, &[mut digit, other]) in self.high[at..].iter().step_by(self.low.len()).enumerate() {
                carry = full_add(&mut digit, if self.groups >> place & 1 == 1 { other } else { zero }, carry);
                digits.push(digit);
            }
            for (at, totals) in totals.chunks_mut(16).enumerate() {
                let mut counts = i32x16::splat(simd, 0);
                for digit in digits.iter().rev() {
                    let set = mask32x16::from_bitmask(simd, digit[at / 4] >> (at % 4 * 16));
                    counts = counts + counts - set.to_vector();
                }
                for (total, count) in totals.iter_mut().zip(counts.as_slice()) {
                    *total = total.wrapping_add(weight.wrapping_mul(*count));
                }
            }
        }
    }
}

/// Returns the carry.
#[inline(always)]
fn full_add<S: Simd>(digit: &mut u64x8<S>, a: u64x8<S>, b: u64x8<S>) -> u64x8<S> {
    let carry = a & b | (a ^ b) & *digit;
    *digit ^= a ^ b;
    carry
}
