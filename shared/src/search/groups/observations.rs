//! The cells that a search for groups looks at.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::data::blocks::Sides;
use crate::data::random::Random;
use crate::data::sparse::{IndexedCells, Tensor, coordinates, position};
use crate::data::totals::Margins;
use crate::data::{Data, limits};

/// The ones whose mirror images are looked up, and the fewest that can show a symmetry.
const MIRRORS: [usize; 2] = [2000, 10];

/// The ones and the missing cells. Indices without a one are left out: the totals say all about them.
#[derive(Serialize, Deserialize)]
pub(super) struct Observations {
    pub shape: Vec<usize>,
    /// The ones come first.
    pub cells: IndexedCells,
    pub ones: usize,
    /// Of the first two modes. Where they are one set, the diagonal is no part of the data.
    pub pairing: Pairing,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Pairing {
    Apart,
    /// Who wrote to whom.
    Directed,
    /// Who met whom.
    Mirrored,
}

/// The way back from the observations to the data.
pub(super) struct Numbering {
    /// The data's axis for each mode.
    axes: Vec<usize>,
    /// The data's index for each number in a mode.
    indices: Vec<Vec<u32>>,
}

impl Observations {
    /// `seen` is the data less any hidden cells, and `margins` are its. The `wanted` indices of an axis stay in any case.
    pub fn new(
        seen: &Tensor,
        margins: &Margins,
        data: &Data,
        wanted: impl Fn(usize) -> BTreeSet<usize>,
    ) -> (Self, Numbering) {
        let (sizes, (axes, pairing)) = (seen.shape(), pairing(data));
        let indices = Vec::from_iter(axes.iter().enumerate().map(|(mode, &axis)| {
            let twin = if pairing != Pairing::Apart && mode < 2 { axes[1 - mode] } else { axis };
            let sides = [axis, twin].map(|axis| (&margins.0[axis], wanted(axis)));
            let is_used = |index: &usize| {
                sides.iter().any(|(counts, wanted)| counts[*index][0] > 0 || wanted.contains(index))
            };
            Vec::from_iter((0..sizes[axis]).filter(is_used).map(|index| index as u32))
        }));
        let numbers = Vec::from_iter(axes.iter().zip(&indices).map(|(&axis, indices)| {
            let mut numbers = vec![u32::MAX; sizes[axis]];
            indices.iter().zip(0..).for_each(|(&index, number)| numbers[index as usize] = number);
            numbers
        }));
        let mut cell = vec![0; sizes.len()];
        let [ones, missing] = [seen.ones(), seen.missing()].map(|positions| {
            let mut list = Vec::new();
            for at in positions {
                coordinates(at, sizes, &mut cell);
                let numbered = axes.iter().zip(&numbers).map(|(&axis, numbers)| numbers[cell[axis]]);
                if numbered.clone().all(|number| number != u32::MAX) {
                    list.extend(numbered);
                }
            }
            list
        });
        let shape = Vec::from_iter(indices.iter().map(Vec::len));
        (Self::from_lists(shape, ones, missing, pairing), Numbering { axes, indices })
    }

    /// Each list has a cell's indices, cell after cell.
    pub fn from_lists(
        shape: Vec<usize>,
        mut ones: Vec<u32>,
        mut missing: Vec<u32>,
        pairing: Pairing,
    ) -> Self {
        let order = shape.len();
        if pairing != Pairing::Apart {
            for list in [&mut ones, &mut missing] {
                *list =
                    list.chunks_exact(order).filter(|cell| cell[0] != cell[1]).flatten().copied().collect();
            }
            // A diagonal with more cells than there are ones is so empty that its zeros mislead nobody.
            let (diagonal, mut cell) = (limits::cells(&shape[1..]), vec![0; order - 1]);
            for at in (0..diagonal).take_while(|_| diagonal <= (ones.len() / order) as u64) {
                coordinates(at, &shape[1..], &mut cell);
                missing.extend([cell[0]].iter().chain(&cell).map(|&index| index as u32));
            }
        }
        let count = ones.len() / order;
        ones.extend(missing);
        Self { cells: IndexedCells::from_indices(ones, &shape), shape, ones: count, pairing }
    }

    #[inline]
    pub fn order(&self) -> usize {
        self.shape.len()
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    pub fn get(&self, cell: u32) -> &[u32] {
        self.cells.get(cell as usize)
    }

    #[inline]
    pub fn slice(&self, mode: usize, index: u32) -> &[u32] {
        self.cells.numbers(mode, index as usize)
    }

    #[inline]
    pub fn is_one(&self, cell: u32) -> bool {
        (cell as usize) < self.ones
    }

    pub fn is_paired(&self) -> bool {
        self.pairing != Pairing::Apart
    }

    /// The first of the longest. Its indices are the cases: respondents, baskets, documents.
    pub fn longest_mode(&self) -> usize {
        (0..self.order()).rev().max_by_key(|&mode| self.shape[mode]).expect("a tensor has modes")
    }

    pub fn margins(&self) -> Margins {
        let count = |cells: &[u32]| {
            let ones = cells.partition_point(|&cell| self.is_one(cell));
            [ones as u32, (cells.len() - ones) as u32]
        };
        let mode =
            |mode: usize| (0..self.shape[mode] as u32).map(|index| count(self.slice(mode, index))).collect();
        Margins((0..self.order()).map(mode).collect())
    }

    /// About as much as a bootstrap keeps: two of three cases, or of the pairs within one set.
    pub fn resampled(&self, random: &mut Random) -> Self {
        let (salt, cases) = (random.word(), self.longest_mode());
        let is_kept = |case: u64| Random::new(salt ^ case).chance(2.0 / 3.0);
        let kept = Vec::from_iter((0..self.shape[cases] as u64).map(is_kept));
        let pair = |cell: &[u32]| u64::from(cell[0].min(cell[1])) << 32 | u64::from(cell[0].max(cell[1]));
        self.filtered(|cell| if self.is_paired() { is_kept(pair(cell)) } else { kept[cell[cases] as usize] })
    }

    /// It has the same shape. The indices that lose all their cells have no activity, and so no part in anything.
    pub fn filtered(&self, is_kept: impl Fn(&[u32]) -> bool) -> Self {
        let mut lists = [Vec::new(), Vec::new()];
        for (number, cell) in self.cells.iter().enumerate().filter(|(_, cell)| is_kept(cell)) {
            lists[usize::from(number >= self.ones)].extend(cell);
        }
        let [ones, missing] = lists;
        Self::from_lists(self.shape.clone(), ones, missing, self.pairing)
    }
}

impl Numbering {
    pub fn mode_of(&self, axis: usize) -> usize {
        self.axes.iter().position(|&own| own == axis).expect("every axis has a mode")
    }

    /// The mode and the number of one of the data's indices.
    pub fn number(&self, axis: usize, index: u32) -> Option<(usize, u32)> {
        let mode = self.mode_of(axis);
        Some((mode, self.indices[mode].binary_search(&index).ok()? as u32))
    }

    /// The inverse of [`restored`](Self::restored). It leaves out the indices that have no number.
    pub fn numbered(&self, sides: &[Vec<u32>]) -> Sides {
        let side = |&axis: &usize| {
            sides[axis].iter().filter_map(|&index| Some(self.number(axis, index)?.1)).collect()
        };
        self.axes.iter().map(side).collect()
    }

    /// Lists of numbers for each mode, as indices for each of the data's axes.
    pub fn restored(&self, sides: &[Vec<u32>]) -> Sides {
        let mut restored = vec![Vec::new(); sides.len()];
        for ((side, indices), &axis) in sides.iter().zip(&self.indices).zip(&self.axes) {
            restored[axis] = side.iter().map(|&number| indices[number as usize]).collect();
        }
        restored
    }
}

/// Two modes are one set if they have the same labels, or if the ones are symmetric in them. They are put first.
fn pairing(Data { tensor, modes, .. }: &Data) -> (Vec<usize>, Pairing) {
    let (shape, mut cell) = (tensor.shape(), vec![0; tensor.shape().len()]);
    let pairs = (0..shape.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
    let (step, mut tested) = ((tensor.count_ones() as usize).div_ceil(MIRRORS[0]).max(1), None);
    for [a, b] in pairs.filter(|&[a, b]| shape[a] == shape[b] && shape[a] > 2) {
        let tested: &Vec<u64> = tested.get_or_insert_with(|| tensor.ones().step_by(step).collect());
        let mirrors = Vec::from_iter(tested.iter().filter_map(|&at| {
            coordinates(at, shape, &mut cell);
            cell.swap(a, b);
            (cell[a] != cell[b]).then(|| tensor.get(position(cell.iter().copied(), shape))).flatten()
        }));
        let labels = |mode: usize| modes.get(mode).and_then(|mode| mode.labels.as_ref());
        let pairing = match mirrors.len() >= MIRRORS[1] && !mirrors.contains(&false) {
            true => Pairing::Mirrored,
            false if labels(a).is_some() && labels(a) == labels(b) => Pairing::Directed,
            false => continue,
        };
        let others = (0..shape.len()).filter(|axis| ![a, b].contains(axis));
        return ([a, b].into_iter().chain(others).collect(), pairing);
    }
    ((0..shape.len()).collect(), Pairing::Apart)
}
