use std::borrow::Cow;
use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::data::bits::{BitTensor, Cells, words};
use crate::data::limits;
use crate::data::network::Network;
use crate::data::reconstruction::{Form, Reconstruction};
use crate::data::sparse::{Tensor, coordinates, position};

/// Beyond this many lines on a side, evenly spaced ones stand for the rest.
const MAX_LINES: usize = 2048;
/// Evenly spaced lines of a large sparse tensor would be blank, so its fullest are shown, up to this many.
const FULLEST_LINES: usize = 400;

/// Which cells to show as a matrix.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SliceChoice {
    /// The modes that run down, and across.
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    /// An index for every mode, used for those on neither side.
    pub fixed: Vec<usize>,
    /// Puts lines of equal factor rows together, so that blocks appear.
    pub sorted: bool,
}

/// A cell, by what the data and the network say of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
#[repr(u8)]
pub enum Shade {
    Zero,
    One,
    /// 1 in the data, 0 in the network.
    MissedOne,
    FalseOne,
    /// Missing in the data, with the network's value.
    MissingZero,
    MissingOne,
}

/// The lines of a slice as they are shown, each numbered in row-major order over its side's modes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slice {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    /// Whether lines were left out.
    pub thinned: bool,
}

impl Slice {
    /// The slice, and a [`Shade`] for each of its cells. Takes the data, a network with its
    /// contraction, or both; what is absent agrees with what is there.
    pub fn new(
        choice: &SliceChoice,
        data: Option<&Cells>,
        model: Option<(&Network, &BitTensor)>,
    ) -> (Self, Vec<u8>) {
        let reconstruction = model.map(|(_, tensor)| Reconstruction(Form::Cells(Cow::Borrowed(tensor))));
        let model = model.map(|(network, _)| network).zip(reconstruction.as_ref());
        Self::of(choice, data.map(Tensor::from).as_ref(), model)
    }

    /// As [`new`](Self::new), at any size. The lines of a side must number less than 2^32. Of a list
    /// of ones, or of blocks without data, the lines that are kept are the fullest.
    pub fn of(
        choice: &SliceChoice,
        data: Option<&Tensor>,
        model: Option<(&Network, &Reconstruction)>,
    ) -> (Self, Vec<u8>) {
        let Some(shape) =
            model.map(|(network, _)| network.shape()).or(data.map(|data| data.shape().to_vec()))
        else {
            return (Self { rows: Vec::new(), columns: Vec::new(), thinned: false }, Vec::new());
        };
        let plane = Plane::new(choice, &shape);
        let mut sides = [0, 1].map(|side| plane.lines(side, data, model.map(|(_, covered)| covered)));
        let thinned = (0..2).any(|side| sides[side].len() < plane.count(side));
        if let Some((network, covered)) = model.filter(|_| choice.sorted) {
            (0..2).for_each(|side| plane.sort(&mut sides, side, network, covered));
        }
        let [rows, columns] = [0, 1].map(|side| plane.offsets(side, &sides[side]));
        let base = plane.base;
        let positions = || rows.iter().flat_map(|row| columns.iter().map(move |column| base + row + column));
        let covered = match (model, data) {
            (Some((_, covered)), _) => covered.covers(positions()),
            (None, data) => positions().map(|at| data.and_then(|data| data.get(at)) == Some(true)).collect(),
        };
        let shade =
            |(at, covered): (u64, bool)| match (data.map_or(Some(covered), |data| data.get(at)), covered) {
                (Some(false), false) => Shade::Zero,
                (Some(true), true) => Shade::One,
                (Some(true), false) => Shade::MissedOne,
                (Some(false), true) => Shade::FalseOne,
                (None, false) => Shade::MissingZero,
                (None, true) => Shade::MissingOne,
            };
        let shades = positions().zip(covered).map(|cell| shade(cell) as u8).collect();
        let [rows, columns] = sides;
        (Self { rows, columns, thinned }, shades)
    }
}

/// Where a slice lies among the cells.
struct Plane<'a> {
    shape: &'a [usize],
    /// The modes of the rows, and of the columns.
    sides: [&'a [usize]; 2],
    /// Each other mode with its index.
    fixed: Vec<(usize, usize)>,
    /// The position of its first cell.
    base: u64,
}

impl<'a> Plane<'a> {
    fn new(choice: &'a SliceChoice, shape: &'a [usize]) -> Self {
        let others =
            (0..shape.len()).filter(|mode| !choice.rows.contains(mode) && !choice.columns.contains(mode));
        let fixed: Vec<_> = others.map(|mode| (mode, choice.fixed[mode].min(shape[mode] - 1))).collect();
        let base = fixed.iter().map(|&(mode, index)| index as u64 * limits::cells(&shape[mode + 1..])).sum();
        Self { shape, sides: [&choice.rows, &choice.columns], fixed, base }
    }

    fn sizes(&self, side: usize) -> Vec<usize> {
        self.sides[side].iter().map(|&mode| self.shape[mode]).collect()
    }

    fn count(&self, side: usize) -> usize {
        limits::cells(&self.sizes(side)).min(u32::MAX.into()) as usize
    }

    /// How far each line's cells lie from the first line's.
    fn offsets(&self, side: usize, lines: &[usize]) -> Vec<u64> {
        let offset = |&line: &usize| {
            let step = |(offset, rest): (u64, usize), &mode: &usize| {
                let stride = limits::cells(&self.shape[mode + 1..]);
                (offset + (rest % self.shape[mode]) as u64 * stride, rest / self.shape[mode])
            };
            self.sides[side].iter().rev().fold((0, line), step).0
        };
        lines.iter().map(offset).collect()
    }

    /// The lines to show, in order.
    fn lines(&self, side: usize, data: Option<&Tensor>, covered: Option<&Reconstruction>) -> Vec<usize> {
        let (count, mut fullness) = (self.count(side), FxHashMap::<usize, u64>::default());
        match (data, covered, self.sides[side]) {
            _ if count <= MAX_LINES && self.count(1 - side) <= MAX_LINES || count <= FULLEST_LINES => {
                return (0..count).collect();
            }
            (Some(data @ Tensor::Sparse(_)), _, modes) => {
                let (sizes, mut cell) = (self.sizes(side), vec![0; self.shape.len()]);
                for at in data.ones() {
                    coordinates(at, self.shape, &mut cell);
                    if self.fixed.iter().all(|&(mode, index)| cell[mode] == index) {
                        *fullness
                            .entry(position(modes.iter().map(|&mode| cell[mode]), &sizes) as usize)
                            .or_default() += 1;
                    }
                }
            }
            (None, Some(Reconstruction(Form::Blocks(blocks))), &[mode]) => {
                let is_cut = |block: usize| {
                    self.fixed.iter().all(|&(mode, index)| words::get(blocks.factors[mode].row(index), block))
                };
                let members = (0..blocks.sides.len())
                    .filter(|&block| is_cut(block))
                    .flat_map(|block| &blocks.sides[block][mode]);
                members.for_each(|&index| *fullness.entry(index as usize).or_default() += 1);
            }
            _ => return (0..count).step_by(count.div_ceil(MAX_LINES)).collect(),
        }
        (0..FULLEST_LINES).for_each(|line| _ = fullness.entry(line).or_default());
        let mut lines: Vec<usize> = fullness.keys().copied().collect();
        lines.sort_by_cached_key(|&line| (Reverse(fullness[&line]), line));
        lines.truncate(FULLEST_LINES);
        lines.sort_unstable();
        lines
    }

    /// Puts lines with equal rows of their factor together. Several modes on a side have no one factor;
    /// their lines in the network serve instead.
    fn sort(&self, lines: &mut [Vec<usize>; 2], side: usize, network: &Network, covered: &Reconstruction) {
        let (modes, across) = (self.sides[side], self.offsets(1 - side, &lines[1 - side]));
        let factor = (modes.len() == 1).then(|| &network.modes[modes[0]]).and_then(|label| {
            let node = &network.nodes[*network.nodes_on(label).first()?];
            Some(node.bits.unfold(&[node.axis(label)?]))
        });
        lines[side].sort_by_cached_key(|&line| {
            let first = self.base + self.offsets(side, &[line])[0];
            Reverse(match &factor {
                Some(factor) => (0..factor.columns()).map(|column| factor.get(line, column)).collect(),
                None => covered.covers(across.iter().map(|offset| first + offset)),
            })
        });
    }
}
