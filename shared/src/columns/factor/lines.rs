//! A matrix's lines, and adding up what their cells cost.

use fearless_simd::prelude::*;
use fearless_simd::{i32x16, mask32x16};

use super::carry_save::{GROUP, add_columns};
use crate::data::bits::BitMatrix;
use crate::data::cost::Costs;

/// A matrix's rows, or its columns.
#[derive(Clone)]
pub struct Lines {
    pub ones: BitMatrix,
    pub known: Option<BitMatrix>,
}

impl Lines {
    pub fn map(&self, change: impl Fn(&BitMatrix) -> BitMatrix) -> Self {
        Self { ones: change(&self.ones), known: self.known.as_ref().map(change) }
    }

    pub fn ones_or_missing(&self) -> BitMatrix {
        let Some(known) = &self.known else { return self.ones.clone() };
        BitMatrix::from_tensor(
            &self.ones.to_tensor().combine(&known.to_tensor(), |one, known| one | !known),
            known.rows(),
        )
    }

    /// Adds 1 for each zero of a line and −1 for each one, except where `skipped` has its bit set.
    #[inline(always)]
    pub fn add_net_weights<S: Simd>(&self, simd: S, line: usize, skipped: &[u64], totals: &mut [i32]) {
        self.add_costs(simd, line, skipped, Costs::EQUAL, totals);
    }

    /// As [`add_net_weights`](Self::add_net_weights), with each cell at its cost.
    #[inline(always)]
    pub(crate) fn add_costs<S: Simd>(
        &self,
        simd: S,
        line: usize,
        skipped: &[u64],
        costs: Costs,
        totals: &mut [i32],
    ) {
        let [missed, false_one] = costs.as_i32();
        let known = self.known.as_ref().map(|known| known.row(line));
        for (index, (totals, &ones)) in totals.chunks_mut(64).zip(self.ones.row(line)).enumerate() {
            let counted = known.map_or(u64::MAX, |known| known[index]) & !skipped.get(index).unwrap_or(&0);
            let (mut ones, mut zeros) = (ones & counted, !ones & counted);
            let (vectors, rest) = totals.as_chunks_mut::<16>();
            for totals in vectors {
                let (sums, mask) =
                    (i32x16::from_slice(simd, totals), |bits| mask32x16::from_bitmask(simd, bits));
                mask(ones)
                    .select(sums - missed, mask(zeros).select(sums + false_one, sums))
                    .store_slice(totals);
                (ones, zeros) = (ones >> 16, zeros >> 16);
            }
            for (bit, total) in rest.iter_mut().enumerate() {
                *total += (zeros >> bit & 1) as i32 * false_one - (ones >> bit & 1) as i32 * missed;
            }
        }
    }

    /// As [`add_costs`](Self::add_costs), for classes of lines that each have their totals, and with no cell skipped.
    #[inline(always)]
    pub(super) fn add_all_costs<S: Simd>(
        &self,
        simd: S,
        classes: &[Vec<usize>],
        costs: Costs,
        totals: &mut [i32],
    ) {
        /// Their counters stay in a cache.
        const TOGETHER: usize = 16;
        let mut large = Vec::new();
        for (lines, totals) in classes.iter().zip(totals.chunks_exact_mut(self.ones.columns().max(1))) {
            if lines.len() >= GROUP {
                large.push((&lines[..], totals));
                continue;
            }
            for &line in lines {
                self.add_costs(simd, line, &[], costs, totals);
            }
        }
        // Every known cell counts as a zero, and each one then corrects that.
        for classes in large.chunks_mut(TOGETHER) {
            match &self.known {
                Some(known) => add_columns(simd, known, classes, costs.net(1, 0)),
                None => {
                    for (lines, totals) in classes.iter_mut() {
                        let zeros = costs.net(lines.len() as i32, 0);
                        totals.iter_mut().for_each(|total| *total = total.wrapping_add(zeros));
                    }
                }
            }
            add_columns(simd, &self.ones, classes, costs.net(0, 1));
        }
    }
}
