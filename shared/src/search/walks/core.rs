//! Fitting one node with all others fixed.
//!
//! Each bond of the node leads to lines (cells of a subtree, or classes of them) whose patterns
//! say which of the bond's components they belong to. Holding all bonds but the last at one
//! component each leaves a column problem of the last bond's rank. The cells that matter to it are
//! summed out one bond at a time, so that fibres with a common prefix share that work.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x16, mask32x16};

use super::work;
use crate::columns::factor::{PackedMatrix, Side, Target};
use crate::columns::qubo::{ColumnBatch, Ties};
use crate::columns::solve::{Context, Halt};
use crate::data::bits::{BitTensor, words};

/// A slice of a large input stays packed while it is the sum of at most this many parts. Summed, it
/// would take 32 bits a cell.
const MAX_PARTS: usize = 16;

/// Net weights, with an axis per bond and a last one for the node's mode, if it has one.
#[derive(Clone, Copy)]
pub(crate) enum Weights<'a> {
    Dense(&'a [i32]),
    /// The sum of parts of the input, which has a row for each cell of one or more leading bonds' lines.
    Packed(&'a PackedMatrix, &'a [Part]),
}

/// The rows of the input from one on, without the cells that are covered anyway.
pub(crate) struct Part {
    row: usize,
    /// Empty if none is.
    covered: Vec<u64>,
}

impl<'a> Weights<'a> {
    pub fn of(input: &'a PackedMatrix) -> Self {
        static WHOLE: [Part; 1] = [Part { row: 0, covered: Vec::new() }];
        Self::Packed(input, &WHOLE)
    }
}

/// The best `core` that one pass over its fibres finds. It has an axis per entry of `bonds`, of
/// which there are at least two, and may have one more for a mode.
pub(crate) fn fit(
    core: &BitTensor,
    bonds: &[&[u64]],
    weights: Weights,
    ties: Ties,
    context: &mut Context,
) -> Result<BitTensor, Halt> {
    context.looking_ahead(|context| pass(core, bonds, weights, ties, &mut [], context))
}

/// Fits a core, and returns what setting each of its cells costs with the others as they are.
pub(crate) fn stakes(
    core: &BitTensor,
    bonds: &[&[u64]],
    weights: Weights,
    context: &mut Context,
) -> Result<Vec<i32>, Halt> {
    let mut stakes = vec![0; core.len()];
    let fitted = fit(core, bonds, weights, Ties::MostOnes, context)?;
    context.looking_ahead(|context| pass(&fitted, bonds, weights, Ties::FewestOnes, &mut stakes, context))?;
    Ok(stakes)
}

fn pass(
    core: &BitTensor,
    bonds: &[&[u64]],
    weights: Weights,
    ties: Ties,
    stakes: &mut [i32],
    context: &mut Context,
) -> Result<BitTensor, Halt> {
    let mut covers = vec![core.clone()];
    for axis in (1..bonds.len()).rev() {
        covers.push(covers[covers.len() - 1].mode_product(axis, bonds[axis]));
    }
    covers.reverse();
    context.meter.spend(work::CORE_PASS + core.len() * work::CORE_CELL)?;
    let runs = covers.iter().enumerate().map(|(axis, cover)| cover.stride(axis)).collect();
    let mut fit =
        Fit { bonds, ranks: core.shape(), covers, runs, covered: Vec::new(), ties, stakes, context };
    fit.slices(0, 0, weights)?;
    Ok(fit.covers.swap_remove(bonds.len() - 1))
}

struct Fit<'a, 'c> {
    bonds: &'a [&'a [u64]],
    ranks: &'a [usize],
    /// `covers[k]` is the core multiplied out along the bonds after `k`: the cells that each slice covers.
    covers: Vec<BitTensor>,
    /// The cells in a slice of each cover.
    runs: Vec<usize>,
    /// Scratch.
    covered: Vec<u64>,
    ties: Ties,
    /// Empty unless they are wanted.
    stakes: &'a mut [i32],
    context: &'a mut Context<'c>,
}

impl Fit<'_, '_> {
    /// Fits, one after the other, the slices along `axis` of the part of the core at `prefix`.
    fn slices(&mut self, axis: usize, prefix: usize, weights: Weights) -> Result<(), Halt> {
        let (rank, run, next) = (self.ranks[axis], self.runs[axis], axis + 1);
        for component in self.context.random().order(rank) {
            let slice = prefix * rank + component;
            match weights {
                Weights::Dense(weights) => {
                    let at_stake = self.sum_lines(axis, slice, weights)?;
                    self.slice(next, slice, at_stake)?;
                }
                Weights::Packed(input, parts) => {
                    let (parts, columns) =
                        (self.split_parts(axis, slice, input, parts)?, input.len(Side::Columns));
                    if run > columns && parts.len() <= MAX_PARTS {
                        self.slices(next, slice, Weights::Packed(input, &parts))?;
                    } else {
                        self.context
                            .meter
                            .spend_long(parts.len() as u64 * run as u64 / work::SUMMED_WEIGHTS)?;
                        self.slice(next, slice, sum_parts(input, parts, run))?;
                    }
                }
            }
            let (upper, lower) = self.covers.split_at_mut(next);
            let (cover, from) = (upper[axis].words_mut(), slice * self.ranks[next] * self.runs[next]);
            words::clear_run(cover, slice * run, run);
            words::or_product(cover, slice * run, lower[0].words(), from, self.bonds[next], self.runs[next]);
        }
        Ok(())
    }

    fn slice(&mut self, axis: usize, prefix: usize, weights: Vec<i32>) -> Result<(), Halt> {
        match axis + 1 == self.bonds.len() {
            true => self.fibre(prefix, weights),
            false => self.slices(axis, prefix, Weights::Dense(&weights)),
        }
    }

    /// The lines of a slice's component, each with its other components.
    fn lines(&self, axis: usize, slice: usize) -> impl Iterator<Item = (usize, u64)> {
        let own = 1 << (slice % self.ranks[axis]);
        let lines = self.bonds[axis].iter().enumerate();
        lines
            .filter(move |&(_, pattern)| pattern & own != 0)
            .map(move |(line, pattern)| (line, pattern ^ own))
    }

    /// Adds to `covered` the cells of the slices beside this one that have these components.
    #[inline(always)]
    fn cover(&self, axis: usize, slice: usize, components: u64, covered: &mut [u64]) {
        let (first, run) = (slice - slice % self.ranks[axis], self.runs[axis]);
        words::or_product(covered, 0, self.covers[axis].words(), first * run, &[components], run);
    }

    /// The weights of the cells that only this slice can cover, summed over its lines.
    fn sum_lines(&mut self, axis: usize, slice: usize, weights: &[i32]) -> Result<Vec<i32>, Halt> {
        let run = self.runs[axis];
        let (mut at_stake, mut covered, mut lines) = (vec![0; run], std::mem::take(&mut self.covered), 1);
        dispatch!(crate::data::simd::level(), simd => {
            for (line, others) in self.lines(axis, slice) {
                covered.clear();
                covered.resize(run.div_ceil(64), 0);
                self.cover(axis, slice, others, &mut covered);
                add_uncovered(simd, &weights[line * run..][..run], &covered, &mut at_stake);
                lines += 1;
            }
        });
        self.covered = covered;
        self.context.meter.spend_long(lines * (work::SUMMED_LINE + run as u64 / work::SUMMED_WEIGHTS))?;
        Ok(at_stake)
    }

    /// As [`sum_lines`](Self::sum_lines), with the sum left to be taken.
    fn split_parts(
        &mut self,
        axis: usize,
        slice: usize,
        input: &PackedMatrix,
        parts: &[Part],
    ) -> Result<Vec<Part>, Halt> {
        let (run, mut split) = (self.runs[axis], Vec::new());
        for (line, others) in self.lines(axis, slice) {
            for part in parts {
                let mut covered = vec![0; run.div_ceil(64)];
                if !part.covered.is_empty() {
                    words::or_run(&mut covered, 0, &part.covered, line * run, run);
                }
                self.cover(axis, slice, others, &mut covered);
                split.push(Part { row: part.row + line * (run / input.len(Side::Columns)), covered });
            }
        }
        let each = work::SUMMED_LINE + run as u64 / work::SLAB_CELLS;
        self.context.meter.spend_long((split.len() as u64 + 1) * each).map(|()| split)
    }

    /// Solves the fibres along the last bond at `prefix`: one for each index of the mode.
    fn fibre(&mut self, prefix: usize, weights: Vec<i32>) -> Result<(), Halt> {
        let axis = self.bonds.len() - 1;
        let (rank, columns, core) = (self.ranks[axis], self.runs[axis], &mut self.covers[axis]);
        let at = |column: usize, component: usize| (prefix * rank + component) * columns + column;
        let incumbent =
            |column| (0..rank).map(|component| u64::from(core.get(at(column, component))) << component).sum();
        let incumbents = (0..columns).map(incumbent).collect();
        let batch = ColumnBatch {
            rank,
            columns,
            patterns: self.bonds[axis].to_vec(),
            weights,
            incumbents,
            ties: self.ties,
        };
        let answers = self.context.solve(&batch)?;
        if !self.stakes.is_empty() {
            self.stakes[at(0, 0)..][..rank * columns].copy_from_slice(&batch.stakes(&answers).concat());
        }
        for (column, answer) in answers.into_iter().enumerate() {
            (0..rank).for_each(|component| core.set(at(column, component), answer >> component & 1 == 1));
        }
        Ok(())
    }
}

fn sum_parts(input: &PackedMatrix, parts: Vec<Part>, run: usize) -> Vec<i32> {
    let (rows, columns) = (input.lines(Side::Rows), input.len(Side::Columns));
    let (mut totals, mut skipped) = (vec![0; run], vec![0; columns.div_ceil(64)]);
    dispatch!(crate::data::simd::level(), simd => {
        for (row, totals) in totals.chunks_exact_mut(columns).enumerate() {
            for part in &parts {
                skipped.fill(0);
                words::or_run(&mut skipped, 0, &part.covered, row * columns, columns);
                rows.add_costs(simd, part.row + row, &skipped, input.costs(), totals);
            }
        }
    });
    totals
}

#[inline(always)]
fn add_uncovered<S: Simd>(simd: S, weights: &[i32], covered: &[u64], totals: &mut [i32]) {
    let (vectors, rest) = totals.as_chunks_mut::<16>();
    let done = vectors.len() * 16;
    for (index, (totals, weights)) in vectors.iter_mut().zip(weights.as_chunks::<16>().0).enumerate() {
        let covered = mask32x16::from_bitmask(simd, covered[index / 4] >> (index % 4 * 16));
        let before = i32x16::from_slice(simd, totals);
        covered.select(before, before + i32x16::from_slice(simd, weights)).store_slice(totals);
    }
    for (at, total) in (done..).zip(rest) {
        *total += if words::get(covered, at) { 0 } else { weights[at] };
    }
}
