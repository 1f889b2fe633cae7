//! One mode's factor for a few blocks at once, as column problems.
//!
//! With the other modes fixed, each cell of a slice has a pattern: the blocks whose faces hold it.
//! So each index is a column problem, just as a column of a matrix is.

use super::GROUP;
use super::cover::{Block, Count, total, union};
use super::editor::CoverEditor;
use super::face::{Face, read_pattern, regions};
use super::work;
use crate::columns::qubo::{ColumnBatch, Ties};
use crate::columns::solve::{Context, Halt, Meter};
use crate::data::bits::words;
use crate::data::blocks::regions::{Regions, meet};

const PATTERNS: usize = 1 << GROUP;
/// A column's weights are scaled down to this sum, so that no solver's `i32` overflows.
const MAX_COLUMN_WEIGHT: f64 = (1 << 30) as f64;

/// The cells of one slice that no fixed block covers, by pattern.
type Column = [Count; PATTERNS];

impl CoverEditor<'_> {
    /// Has the solver choose, for each index of a mode, which of up to [`GROUP`] blocks it joins.
    pub(super) fn fit_factor(
        &mut self,
        slots: &[usize],
        mode: usize,
        context: &mut Context,
    ) -> Result<(), Halt> {
        // Only single steps know of the columns that stay apart, and of those that a start has.
        // Nor does a row leave a kept block for another, once the search has set out.
        let is_free = |block: &Block| match mode {
            0 => !self.is_kept(block) || self.loyalty == 0.0,
            _ => block.origin.is_none() && self.rules.is_none_or(|rules| rules.apart.is_empty()),
        };
        let slots =
            Vec::from_iter(slots.iter().copied().filter(|&slot| self.cover.get(slot).is_some_and(is_free)));
        if slots.is_empty() {
            return Ok(());
        }
        let columns = self.columns(&slots, mode, &mut context.meter)?;
        let pattern = |&index: &u32| pattern_among(&slots, |slot| self.cover.holds(slot, mode, index));
        let incumbents: Vec<u64> = self.candidates.indices.iter().map(pattern).collect();
        let mut batch =
            self.batch(&columns, slots.len(), mode).improving(incumbents.clone(), Ties::FewestOnes);
        if let Some(rules) = self.rules.filter(|_| mode == 0 && self.limits_rows()) {
            for (column, (&row, held)) in self.candidates.indices.iter().zip(&incumbents).enumerate() {
                let elsewhere = self.cover.seats(row) - held.count_ones() as usize;
                batch.limit_bits(column, rules.most_per_row.saturating_sub(elsewhere));
            }
        }
        let mut answers = context.solve(&batch)?;

        let covered = |column: &Column, answer: u64| cells(column, |pattern| pattern & answer != 0);
        for ((answer, &incumbent), column) in answers.iter_mut().zip(&incumbents).zip(&columns) {
            let gain = |answer: u64| {
                let Count { known, ones } = covered(column, answer);
                self.aim.costs.gain(known, ones) - f64::from(answer.count_ones()) * self.prices[mode]
            };
            // The solver may have seen rounded weights.
            if gain(*answer) < gain(incumbent) {
                *answer = incumbent;
            }
            self.cover.covered += covered(column, *answer);
            self.cover.covered -= covered(column, incumbent);
        }
        for (bit, &slot) in (0..).map(|component| 1 << component).zip(&slots) {
            let chosen = || (0..columns.len()).filter(|&column| answers[column] & bit != 0);
            let own = total(chosen().map(|at| cells(&columns[at], |pattern| pattern & answers[at] == bit)));
            let mut block = Block { own, ..self.cover.block(slot).clone() };
            if answers.iter().zip(&incumbents).any(|(new, old)| (new ^ old) & bit != 0) {
                block.sides[mode] = chosen().map(|column| self.candidates.indices[column]).collect();
            }
            self.put_unless_empty(slot, block);
        }
        Ok(())
    }

    /// A column for each index that is in one of the blocks, or has a one to gain from them.
    fn columns(&mut self, slots: &[usize], mode: usize, meter: &mut Meter) -> Result<Vec<Column>, Halt> {
        let Self { listing, cover, candidates, .. } = self;
        let others = || (0..listing.order()).filter(move |&other| other != mode);
        let union = |mode: usize| union(slots.iter().map(|&slot| cover.block(slot)), mode);
        candidates.clear();
        union(mode).into_iter().for_each(|index| _ = candidates.add(index as usize));
        let faces: Vec<Face> = slots.iter().map(|&slot| Face::new(cover, slot, mode, slots)).collect();
        let pattern_of = |cell: &dyn Fn(usize) -> usize| {
            pattern_among(slots, |slot| others().all(|other| cover.holds(slot, other, cell(other) as u32)))
                as usize
        };
        let mut columns = vec![Column::default(); candidates.indices.len()];
        // A cell on several faces is counted on the first.
        for (first, face) in faces.iter().enumerate() {
            face.scan(&listing.ones, meter, |index, cell| {
                let (pattern, column) = (pattern_of(cell), candidates.add(index));
                columns.resize(candidates.indices.len(), Column::default());
                columns[column][pattern].ones += u64::from(pattern.trailing_zeros() as usize == first);
            })?;
        }
        let ones: u64 = columns.iter().flatten().map(|count| count.ones).sum();
        meter.spend_long((work::BLOCK_COLUMN * columns.len()) as u64 + work::REGION as u64 * ones)?;

        let mut fixed = vec![0; cover.words()];
        faces.iter().flat_map(|face| &face.rivals).for_each(|&(word, blocks)| fixed[word] |= blocks);
        fixed
            .iter_mut()
            .zip(cover.touching(mode, &candidates.indices))
            .for_each(|(fixed, touching)| *fixed &= touching);
        let mut all = fixed.clone();
        slots.iter().for_each(|&slot| words::set(&mut all, slot, true));
        let [fixed, all] = [fixed, all].map(|blocks| Vec::from_iter(blocks.into_iter().enumerate()));
        let sides: Vec<_> = others().map(|other| (other, union(other))).collect();
        let regions = regions(cover, sides.iter().map(|(mode, side)| (*mode, &side[..])), &all, meter)?;
        let (mut seen, mut volumes, mut rivals) =
            (Regions::new(fixed.len()), Vec::new(), vec![0; fixed.len()]);
        for (column, &index) in columns.iter_mut().zip(&candidates.indices) {
            read_pattern(cover, mode, index, &fixed, &mut rivals);
            let class = seen.add(&rivals, 0);
            if class == volumes.len() {
                meter.spend(regions.len() * (GROUP + fixed.len()))?;
                let mut free = [0; PATTERNS];
                for (blocks, volume) in regions.iter().filter(|(blocks, _)| !meet(blocks, &rivals)) {
                    free[pattern_among(slots, |slot| words::get(blocks, slot)) as usize] += volume;
                }
                volumes.push(free);
            }
            column.iter_mut().zip(volumes[class]).for_each(|(count, volume)| count.known = volume);
        }
        for (first, face) in faces.iter().enumerate() {
            face.scan(&listing.missing, meter, |index, cell| {
                let pattern = pattern_of(cell);
                if let Some(column) = candidates.find(index) {
                    columns[column][pattern].known -= u64::from(pattern.trailing_zeros() as usize == first);
                }
            })?;
        }
        Ok(columns)
    }

    fn batch(&self, columns: &[Column], rank: usize, mode: usize) -> ColumnBatch {
        let mut batch = ColumnBatch::new(rank, (1..1 << rank).collect(), columns.len());
        // A limit's penalties need room too.
        let room = MAX_COLUMN_WEIGHT / if self.limits_rows() { PATTERNS as f64 } else { 1.0 };
        for (at, column) in columns.iter().enumerate() {
            let mut weights = column.map(|Count { known, ones }| -self.aim.costs.gain(known, ones));
            (0..rank).for_each(|component| weights[1 << component] += self.prices[mode]);
            // A loss above all that could be gained rules a pattern out, however far above.
            let enough = 1.0 - weights[1..].iter().map(|weight| weight.min(0.0)).sum::<f64>();
            let scale = (room / (PATTERNS as f64 * enough)).min(1.0);
            for (class, weight) in weights[1..1 << rank].iter().enumerate() {
                batch.weights_of_mut(class)[at] = (weight.min(enough) * scale).round() as i32;
            }
        }
        batch
    }
}

/// A bit for each of `slots` that passes the test.
#[inline]
fn pattern_among(slots: &[usize], test: impl Fn(usize) -> bool) -> u64 {
    slots.iter().rev().fold(0, |pattern, &slot| pattern << 1 | u64::from(test(slot)))
}

/// The cells of the patterns that pass the test.
fn cells(column: &Column, test: impl Fn(u64) -> bool) -> Count {
    total((1..PATTERNS).filter(|&pattern| test(pattern as u64)).map(|pattern| column[pattern]))
}
