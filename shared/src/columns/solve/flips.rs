//! A short tabu walk on each column problem itself, for ranks too high to enumerate. Bits that were
//! flipped since the last best answer stay as they are.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x16};

use super::{Halt, Meter};
use crate::columns::qubo::{ColumnBatch, MAX_RANK};
use crate::columns::work;
use crate::data::bits::words::set_bits;

/// Flips without a new best after which a walk gives up.
const PATIENCE: u32 = 4;
const LANES: usize = 16;
/// Fewer columns than this leave too much of a vector empty.
const MIN_LANES: usize = 3;

/// Improves each incumbent, and then moves it towards the preferred answer as far as that costs nothing.
pub(super) fn flip_bits(batch: &ColumnBatch, meter: &mut Meter) -> Result<Vec<u64>, Halt> {
    let mut answers = batch.incumbents.clone();
    answers.resize(batch.columns, 0);
    let preferred =
        Vec::from_iter((0..batch.columns).map(|column| batch.preferred(column, &mut meter.random)));
    if batch.columns < MIN_LANES {
        for (column, answer) in answers.iter_mut().enumerate() {
            *answer = walk_alone(batch, column, *answer, preferred[column], meter)?;
        }
        return Ok(answers);
    }
    let mut walks = Walks::new(batch);
    for (block, (answers, preferred)) in answers.chunks_mut(LANES).zip(preferred.chunks(LANES)).enumerate() {
        walks.load(batch, block * LANES);
        let passes = dispatch!(crate::data::simd::level(), simd => match batch.rank {
            ..=32 => walks.run::<_, 1>(simd, answers, preferred),
            _ => walks.run::<_, 2>(simd, answers, preferred),
        });
        meter.spend(passes * work::FLIP_TERM * (walks.terms.len() + batch.rank))?;
    }
    Ok(answers)
}

fn walk_alone(
    batch: &ColumnBatch,
    column: usize,
    start: u64,
    preferred: u64,
    meter: &mut Meter,
) -> Result<u64, Halt> {
    let weights = batch.weights.iter().skip(column).step_by(batch.columns).copied();
    let terms: Vec<(u64, i32)> = batch
        .patterns
        .iter()
        .copied()
        .zip(weights)
        .filter(|&(pattern, weight)| pattern != 0 && weight != 0)
        .collect();
    // For each bit, the weight that no other bit of the answer covers.
    let stakes_at = |answer: u64| {
        let mut stakes = [0i64; MAX_RANK];
        for &(pattern, weight) in &terms {
            let covering = pattern & answer;
            if covering & covering.wrapping_sub(1) == 0 {
                let bits = if covering == 0 { pattern } else { covering };
                set_bits(bits).for_each(|bit| stakes[bit] += i64::from(weight));
            }
        }
        stakes
    };
    let (mut answer, mut best, mut excess) = (start, start, 0);
    let mut stakes = stakes_at(answer);
    let mut stakes_of_best = stakes;
    loop {
        meter.spend(work::LONE_FLIP_TERM * (terms.len() + batch.rank))?;
        let change = |bit: usize| if answer >> bit & 1 == 1 { -stakes[bit] } else { stakes[bit] };
        // Setting a bit that changes nothing leads nowhere.
        let useful =
            |&bit: &usize| (answer ^ best) >> bit & 1 == 0 && (stakes[bit] != 0 || answer >> bit & 1 == 1);
        let Some(bit) = (0..batch.rank).filter(useful).min_by_key(|&bit| change(bit)) else { break };
        excess += change(bit);
        answer ^= 1 << bit;
        if excess >= 0 && (answer ^ best).count_ones() >= PATIENCE {
            break;
        }
        stakes = stakes_at(answer);
        if excess < 0 {
            (best, stakes_of_best, excess) = (answer, stakes, 0);
        }
    }
    for bit in set_bits(best ^ preferred) {
        if stakes_of_best[bit] == 0 {
            best ^= 1 << bit;
            if terms.iter().any(|&(pattern, _)| pattern >> bit & 1 == 1) {
                stakes_of_best = stakes_at(best);
            }
        }
    }
    Ok(best)
}

/// A pattern that has some bit, without that bit: its low and its high half.
struct Term {
    class: usize,
    others: [i32; 2],
}

/// The same walk for 16 columns at once.
struct Walks {
    /// Bit by bit, and where each bit's begin.
    terms: Vec<Term>,
    starts: Vec<usize>,
    weights: Vec<[i32; LANES]>,
}

/// The low halves of 16 answers, and the high ones if the rank reaches them.
type Answers<S, const HALVES: usize> = [i32x16<S>; HALVES];

impl Walks {
    fn new(batch: &ColumnBatch) -> Self {
        let (mut terms, mut starts) = (Vec::new(), vec![0]);
        for bit in (0..batch.rank).map(|bit| 1 << bit) {
            let having = batch.patterns.iter().enumerate().filter(|&(_, pattern)| pattern & bit != 0);
            terms.extend(having.map(|(class, pattern)| Term { class, others: halves(pattern ^ bit) }));
            starts.push(terms.len());
        }
        Self { terms, starts, weights: vec![[0; LANES]; batch.patterns.len()] }
    }

    fn load(&mut self, batch: &ColumnBatch, first: usize) {
        for (class, weights) in self.weights.iter_mut().enumerate() {
            let given = &batch.weights_of(class)[first..];
            *weights = given
                .first_chunk()
                .copied()
                .unwrap_or_else(|| std::array::from_fn(|lane| given.get(lane).copied().unwrap_or(0)));
        }
    }

    /// Returns its passes over the terms. A closure in here would not get the caller's instruction set.
    #[inline(always)]
    fn run<S: Simd, const HALVES: usize>(&self, simd: S, answers: &mut [u64], preferred: &[u64]) -> usize {
        let (zero, none) = (i32x16::splat(simd, 0), i32x16::splat(simd, i32::MAX));
        let mut answer: Answers<S, HALVES> = spread(simd, answers);
        // Two values of a column differ by up to twice what an `i32` holds, but an excess is never
        // negative for long: it is compared, and kept, as a number without a sign.
        let (mut best, mut excess, mut passes) = (answer, zero, 1);
        let mut walking = zero.simd_eq(zero);
        while walking.any_true() {
            let (mut least, mut flip) = (none, [zero; HALVES]);
            for bit in 0..self.starts.len() - 1 {
                let (half, mask, stake) = (bit / 32, 1 << (bit % 32), self.stake(simd, bit, answer));
                let is_clear = (answer[half] & mask).simd_eq(zero);
                let is_useful =
                    ((answer[half] ^ best[half]) & mask).simd_eq(zero) & !(is_clear & stake.simd_eq(zero));
                let change = is_clear.select(stake, zero - stake);
                let is_least = is_useful & change.simd_lt(least);
                least = is_least.select(change, least);
                for (flip, own) in flip.iter_mut().zip(halves(1 << bit)) {
                    *flip = is_least.select(i32x16::splat(simd, own), *flip);
                }
            }
            walking &= !least.simd_eq(none);
            let gains = walking
                & least.simd_lt(zero)
                & (zero - least).cast_unsigned().simd_gt(excess.cast_unsigned());
            excess = gains.select(zero, excess + least);
            let mut apart = zero;
            for half in 0..HALVES {
                answer[half] ^= walking.select(flip[half], zero);
                best[half] = gains.select(answer[half], best[half]);
                apart += (answer[half] ^ best[half]).count_ones();
            }
            walking &= apart.simd_lt(i32x16::splat(simd, PATIENCE as i32));
            passes += 1;
        }
        let preferred: Answers<S, HALVES> = spread(simd, preferred);
        for bit in 0..self.starts.len() - 1 {
            let differing = (best[bit / 32] ^ preferred[bit / 32]) & (1 << (bit % 32));
            if !differing.simd_eq(zero).all_true() {
                best[bit / 32] ^= self.stake(simd, bit, best).simd_eq(zero).select(differing, zero);
            }
        }
        for (lane, answer) in answers.iter_mut().enumerate() {
            *answer = (0..HALVES).map(|half| u64::from(best[half][lane] as u32) << (32 * half)).sum();
        }
        passes
    }

    /// The weight of a bit's patterns that no other bit of the answer covers.
    #[inline(always)]
    fn stake<S: Simd, const HALVES: usize>(
        &self,
        simd: S,
        bit: usize,
        answer: Answers<S, HALVES>,
    ) -> i32x16<S> {
        let zero = i32x16::splat(simd, 0);
        let mut stake = zero;
        for Term { class, others } in &self.terms[self.starts[bit]..self.starts[bit + 1]] {
            let mut covering = zero;
            for half in 0..HALVES {
                covering |= answer[half] & others[half];
            }
            stake += covering.simd_eq(zero).select(i32x16::from_slice(simd, &self.weights[*class]), zero);
        }
        stake
    }
}

#[inline(always)]
fn halves(word: u64) -> [i32; 2] {
    [word as i32, (word >> 32) as i32]
}

#[inline(always)]
fn spread<S: Simd, const HALVES: usize>(simd: S, words: &[u64]) -> Answers<S, HALVES> {
    let mut answers = [i32x16::splat(simd, 0); HALVES];
    for (lane, &word) in words.iter().enumerate() {
        for (answer, half) in answers.iter_mut().zip(halves(word)) {
            answer[lane] = half;
        }
    }
    answers
}
