//! Exact enumeration, a column to each vector lane.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x4, i32x16};

use super::{ColumnSolver, Halt, Meter, Method};
use crate::columns::qubo::ColumnBatch;
use crate::columns::work;
use crate::data::bits::words::low_mask;

/// Scores all `2^rank` answers with one subset-sum transform.
#[derive(Default)]
pub struct Exact {
    table: Vec<i32>,
}

impl Exact {
    /// Above this rank, one column takes more than a tenth of a second.
    pub const MAX_RANK: usize = 22;

    pub(super) fn solve_batch(&mut self, batch: &ColumnBatch, meter: &mut Meter) -> Result<Vec<u64>, Halt> {
        if batch.rank > Self::MAX_RANK {
            return Err(Halt::Solver(format!("the exact solver stops at rank {}", Self::MAX_RANK)));
        }
        let mut answers: Vec<u64> =
            (0..batch.columns).map(|column| batch.preferred(column, &mut meter.random)).collect();
        let narrow = batch.columns <= 4 || batch.rank > 14;
        let lanes = if narrow { 4 } else { 16 };
        for (block, answers) in answers.chunks_mut(lanes).enumerate() {
            meter.spend(
                work::ENUMERATION + ((batch.rank + work::TABLE_PASSES) << batch.rank) / work::TABLE_STEPS,
            )?;
            let table = &mut self.table;
            dispatch!(crate::data::simd::level(), simd => match narrow {
                true => enumerate::<_, i32x4<_>, 4>(simd, batch, block * lanes, table, answers),
                false => enumerate::<_, i32x16<_>, 16>(simd, batch, block * lanes, table, answers),
            });
        }
        meter.count(Method::Exact, batch.columns);
        Ok(answers)
    }
}

impl ColumnSolver for Exact {
    fn solve(&mut self, batches: &[ColumnBatch], meter: &mut Meter) -> Result<Vec<Vec<u64>>, Halt> {
        batches.iter().map(|batch| self.solve_batch(batch, meter)).collect()
    }
}

/// Replaces the preferred answers of the columns from `first` on by the best ones nearest to them.
#[inline(always)]
fn enumerate<S: Simd, V: SimdInt<S, Element = i32>, const LANES: usize>(
    simd: S,
    batch: &ColumnBatch,
    first: usize,
    table: &mut Vec<i32>,
    answers: &mut [u64],
) {
    // One block more than needed, to start on a cache line.
    table.clear();
    table.resize((LANES << batch.rank) + 16, 0);
    let aligned = table.as_ptr().align_offset(64).min(16);
    let table = &mut table[aligned..].as_chunks_mut::<LANES>().0[..1 << batch.rank];
    let load = |entry: &[i32; LANES]| V::from_slice(simd, entry);
    for (class, &pattern) in batch.patterns.iter().enumerate() {
        let weights = &batch.weights_of(class)[first..];
        let entry = &mut table[pattern as usize];
        match weights.first_chunk() {
            Some(weights) => (load(entry) + load(weights)).store_slice(entry),
            None => entry.iter_mut().zip(weights).for_each(|(entry, weight)| *entry += weight),
        }
    }
    // Afterwards, `table[s]` is the weight left uncovered by the answer `!s`.
    let mut span = 1;
    while span * 4 <= table.len() {
        for block in table.chunks_exact_mut(span * 4) {
            let (low, high) = block.split_at_mut(span * 2);
            let ((a, b), (c, d)) = (low.split_at_mut(span), high.split_at_mut(span));
            for (((a, b), c), d) in a.iter().zip(b).zip(c).zip(d) {
                let (ab, cd) = (load(a) + load(b), load(c) + load(d));
                ab.store_slice(b);
                (load(a) + load(c)).store_slice(c);
                (ab + cd).store_slice(d);
            }
        }
        span *= 4;
    }
    if span < table.len() {
        let (low, high) = table.split_at_mut(span);
        for (low, high) in low.iter().zip(high) {
            (load(low) + load(high)).store_slice(high);
        }
    }

    let mut most = load(&table[0]);
    for entry in table.iter() {
        most = most.max(load(entry));
    }
    let all = low_mask(batch.rank) as i32;
    let preferred = V::from_fn(simd, |lane| answers.get(lane).map_or(0, |&answer| answer as i32));
    let far = V::splat(simd, i32::MAX);
    let mut nearest = far;
    for (uncovered, entry) in table.iter().enumerate() {
        let distance = preferred ^ V::splat(simd, all ^ uncovered as i32);
        nearest = nearest.min(load(entry).simd_eq(most).select(distance, far));
    }
    for (answer, &distance) in answers.iter_mut().zip(nearest.as_slice()) {
        *answer ^= distance as u64;
    }
}
