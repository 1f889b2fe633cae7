//! The input of a Tucker network, laid out so that a mode is counted without being moved to the front.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::columns::factor::{PackedMatrix, Side, Target};
use crate::columns::qubo::ColumnBatch;
use crate::columns::solve::{Halt, Meter};
use crate::data::bits::{BitMatrix, BitTensor, Cells, words};
use crate::data::cost::Costs;
use crate::search::walks::work;

/// Rows this long are counted as quickly a few at a time as all at once.
const LONG_ROW: usize = 1 << 14;
/// Above this many cells, only the rotations that every sweep needs are kept.
const MAX_CACHED_CELLS: usize = 1 << 27;

/// The modes from one on, then those before it, which is a plain transposition. Its matrix has a row
/// for each cell of the modes in front: the first, and as many more as leave the rows long.
pub(super) struct Rotation<'a> {
    pub modes: Vec<usize>,
    pub front: usize,
    /// The fronts of such rotations hold each mode once.
    pub is_swept: bool,
    cells: &'a Cells,
    costs: Costs,
    matrix: OnceLock<Arc<PackedMatrix>>,
}

/// A mode in front, other than the one that is being counted.
struct Level<'a> {
    rank: usize,
    leaf: &'a [u64],
    /// The rows from one of its indices to the next.
    stride: usize,
}

impl<'a> Rotation<'a> {
    /// The one that begins with each mode.
    pub fn all(cells: &'a Cells, costs: Costs) -> Vec<Self> {
        let (order, mut swept) = (cells.shape().len(), 0);
        let rotation = |first: usize| {
            let modes: Vec<usize> = (first..order).chain(0..first).collect();
            let row =
                |front: usize| modes[front..].iter().map(|&mode| cells.shape()[mode]).product::<usize>();
            // A core is fitted against dense weights in its last two axes.
            let longer = 2..=(order - first).min(order.saturating_sub(2));
            let front = 1 + longer.take_while(|&front| row(front) >= LONG_ROW).count();
            let is_swept = first == swept;
            swept += if is_swept { front } else { 0 };
            Self { modes, front, is_swept, cells, costs, matrix: OnceLock::new() }
        };
        (0..order).map(rotation).collect()
    }

    pub fn matrix(&self) -> Arc<PackedMatrix> {
        let unfold = || {
            let rotated = self.cells.rearranged(|tensor| tensor.permuted(&self.modes));
            Arc::new(PackedMatrix::unfold(&rotated, &Vec::from_iter(0..self.front)).weighted(self.costs))
        };
        match self.is_swept || self.cells.ones().len() <= MAX_CACHED_CELLS {
            true => self.matrix.get_or_init(unfold).clone(),
            false => unfold(),
        }
    }

    /// The core, rotated, and multiplied out along the modes that are not in front.
    pub fn cover(&self, core: &BitTensor, leaves: &[Vec<u64>], meter: &mut Meter) -> Result<BitTensor, Halt> {
        let multiply = |cover: BitTensor, axis: usize| cover.mode_product(axis, &leaves[self.modes[axis]]);
        let cover = (self.front..self.modes.len()).rev().fold(core.permuted(&self.modes), multiply);
        meter.spend_long(
            core.len() as u64 * work::LEAF_CORE_CELL + cover.len() as u64 / work::MULTIPLIED_CELLS,
        )?;
        Ok(cover)
    }

    /// A problem for each index of the mode at `axis`, which is in front.
    pub fn problems(
        &self,
        axis: usize,
        cover: &BitTensor,
        leaves: &[Vec<u64>],
        meter: &mut Meter,
    ) -> Result<ColumnBatch, Halt> {
        let (matrix, rank) = (self.matrix(), cover.shape()[axis]);
        let count = |matrix: &PackedMatrix, cover: &BitTensor, meter: &mut Meter| {
            meter.spend_long(work::LEAF + matrix.work(rank))?;
            Ok(matrix.problems_against(Side::Rows, &BitMatrix::from_tensor(cover, rank)))
        };
        if self.front == 1 {
            return count(&matrix, cover, meter);
        }
        let level = |axis: usize| Level {
            rank: cover.shape()[axis],
            leaf: &leaves[self.modes[axis]],
            stride: self.modes[axis + 1..self.front].iter().map(|&mode| leaves[mode].len()).product(),
        };
        let others = (0..self.front).filter(|&other| other != axis);
        let (own, levels) = (level(axis), Vec::from_iter(others.clone().map(level)));
        let cover = cover.permuted(&Vec::from_iter(others.chain([axis]).chain(self.front..self.modes.len())));
        let (mut batch, mut classes) =
            (ColumnBatch::new(rank, Vec::new(), own.leaf.len()), FxHashMap::default());
        for_each_slab(&levels, &cover, 0, &mut |first, cover| {
            meter.spend_long(cover.len() as u64 / work::SLAB_CELLS)?;
            let rows = Vec::from_iter((0..own.leaf.len()).map(|index| first + index * own.stride));
            add(&mut batch, &mut classes, &count(&matrix.select_rows(&rows), cover, meter)?);
            Ok(())
        })?;
        Ok(batch)
    }
}

/// Multiplies `cover` out along its leading axes, one index at a time so that it stays in a cache.
/// Visits each cell of those modes that anything covers, with its row and what is left of the cover.
fn for_each_slab(
    levels: &[Level],
    cover: &BitTensor,
    row: usize,
    visit: &mut impl FnMut(usize, &BitTensor) -> Result<(), Halt>,
) -> Result<(), Halt> {
    let Some((level, deeper)) = levels.split_first() else { return visit(row, cover) };
    let len = cover.len() / level.rank;
    let mut slab = BitTensor::zeros(&[len]);
    for (index, &pattern) in level.leaf.iter().enumerate().filter(|&(_, &pattern)| pattern != 0) {
        slab.words_mut().fill(0);
        words::or_product(slab.words_mut(), 0, cover.words(), 0, &[pattern], len);
        for_each_slab(deeper, &slab, row + index * level.stride, visit)?;
    }
    Ok(())
}

fn add(total: &mut ColumnBatch, classes: &mut FxHashMap<u64, usize>, part: &ColumnBatch) {
    for (class, &pattern) in part.patterns.iter().enumerate() {
        let merged = *classes.entry(pattern).or_insert_with(|| total.add_pattern(pattern));
        let totals = total.weights_of_mut(merged).iter_mut();
        totals.zip(part.weights_of(class)).for_each(|(total, weight)| *total += weight);
    }
}
