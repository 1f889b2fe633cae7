//! The cells that could share a block with one cell, the *anchor*.

use super::support::Support;
use super::work;
use crate::columns::solve::{Halt, Meter};

/// A fibre this many times longer than the indices sought in it is searched, not scanned.
const LONG_FIBRE: usize = 16;
/// An index may be fixed before one that has this many times its gain.
const NOISE: f64 = 1.2;

/// What is known of one index while a vicinity is worked on.
#[derive(Clone, Copy, Default)]
struct Tally {
    cells: u64,
    gain: f32,
    /// It is in the block for good.
    is_fixed: bool,
}

/// A box around the anchor, and the cells in it that may be covered.
pub(super) struct Vicinity<'a> {
    support: &'a Support,
    anchor: u32,
    cells: Vec<u32>,
    /// The box's indices in each mode.
    sides: Vec<Vec<u32>>,
    inside: Vec<bool>,
    tallies: Vec<Tally>,
    scratch: Vec<u32>,
}

impl<'a> Vicinity<'a> {
    pub fn new(support: &'a Support) -> Self {
        Self {
            support,
            anchor: 0,
            cells: Vec::new(),
            sides: vec![Vec::new(); support.order],
            inside: vec![false; support.count_indices()],
            tallies: vec![Tally::default(); support.count_indices()],
            scratch: Vec::new(),
        }
    }

    /// The box is that of the anchor's fibres. Its cells are reached one mode at a time, as those of
    /// any block through the anchor can be.
    pub fn around(&mut self, anchor: u32, meter: &mut Meter) -> Result<(), Halt> {
        let support = self.support;
        for (mode, side) in self.sides.iter_mut().enumerate() {
            side.drain(..).for_each(|index| self.inside[index as usize] = false);
            side.extend(support.fibre(anchor, mode).iter().map(|link| link.index));
            side.iter().for_each(|&index| self.inside[index as usize] = true);
        }
        let shortest = (0..support.order).min_by_key(|&mode| self.sides[mode].len()).unwrap_or(0);
        self.anchor = anchor;
        self.cells.clear();
        self.cells.push(anchor);
        for mode in (shortest..support.order).chain(0..shortest) {
            std::mem::swap(&mut self.cells, &mut self.scratch);
            self.cells.clear();
            for &cell in &self.scratch {
                let (fibre, side) = (support.fibre(cell, mode), &self.sides[mode]);
                meter.spend(work::FIBRE + work::LINK * fibre.len().min(LONG_FIBRE * side.len()))?;
                if fibre.len() > LONG_FIBRE * side.len() {
                    self.cells.extend(side.iter().filter_map(|&index| support.moved(cell, mode, index)));
                    continue;
                }
                // Without a branch, which nothing could predict.
                let mut len = self.cells.len();
                self.cells.resize(len + fibre.len(), 0);
                for link in fibre {
                    self.cells[len] = link.cell;
                    len += usize::from(self.inside[link.index as usize]);
                }
                self.cells.truncate(len);
            }
        }
        meter.spend(work::NEAR_CELL * self.cells.len())
    }

    /// The wanted cells that share some block with the anchor, itself among them.
    pub fn partners(&self) -> impl Iterator<Item = u32> {
        // In a matrix, reaching a cell has checked both of the other corners.
        self.wanted().filter(|&cell| self.support.order == 2 || self.spans_no_zero(self.anchor, cell, 0))
    }

    pub fn wanted(&self) -> impl Iterator<Item = u32> {
        self.cells.iter().copied().filter(|&cell| (cell as usize) < self.support.wanted)
    }

    /// Whether every corner between two cells may be covered. They agree in the modes before `from`.
    fn spans_no_zero(&self, corner: u32, cell: u32, from: usize) -> bool {
        let [near, far] = [corner, cell].map(|cell| self.support.indices(cell));
        (from..near.len()).filter(|&mode| near[mode] != far[mode]).all(|mode| {
            let next = self.support.moved(corner, mode, far[mode]);
            next.is_some_and(|next| self.spans_no_zero(next, cell, mode + 1))
        })
    }

    /// The cells that fit into any block that holds the anchor and only `open` cells besides: those
    /// whose every index is the anchor's, or has no zero in the box of its open partners.
    pub fn followers(&mut self, open: &[bool], meter: &mut Meter) -> Result<impl Iterator<Item = u32>, Halt> {
        let support = self.support;
        meter.spend(work::NEAR_CELL * support.order * self.cells.len())?;
        self.reset_tallies();
        let mut partners = std::mem::take(&mut self.scratch);
        partners.clear();
        partners.extend(self.partners().filter(|&cell| open[cell as usize]));
        for &index in partners.iter().flat_map(|&cell| support.indices(cell)) {
            self.tallies[index as usize].is_fixed = true;
        }
        self.scratch = partners;
        self.narrow(|_, tally| tally.is_fixed);
        self.count(|_| 0.0);
        let (anchor, faces, tallies) = (support.indices(self.anchor), self.faces(), &self.tallies);
        let follows = move |cell: &u32| {
            (0..)
                .zip(support.indices(*cell))
                .all(|(mode, &index)| index == anchor[mode] || tallies[index as usize].cells == faces[mode])
        };
        Ok(self.scratch.iter().copied().filter(follows))
    }

    /// As of the last look for [`followers`](Self::followers).
    pub fn count_open_partners(&self) -> usize {
        self.scratch.len()
    }

    /// Narrows the box to a block that cannot grow. Again and again, it fixes the index that has most
    /// to gain, and drops those that would bring a zero with it.
    pub fn close(&mut self, gain: impl Fn(u32) -> f32, meter: &mut Meter) -> Result<(), Halt> {
        let support = self.support;
        self.reset_tallies();
        support.indices(self.anchor).iter().for_each(|&index| self.tallies[index as usize].is_fixed = true);
        let mut fixed = vec![1u64; support.order];
        loop {
            meter.spend(work::NEAR_CELL * support.order * self.cells.len())?;
            self.count(|cell| if (cell as usize) < support.wanted { gain(cell) } else { 0.0 });
            let Some((mode, chosen)) = self.most_gainful(meter) else { return Ok(()) };
            self.count_beside(mode, chosen);
            let across: u64 = fixed.iter().product::<u64>() / fixed[mode];
            self.narrow(|other, tally| {
                other == mode || tally.is_fixed || tally.cells == across / fixed[other]
            });
            self.tallies[chosen as usize].is_fixed = true;
            fixed[mode] += 1;
        }
    }

    /// Among the indices that are not fixed, and have a zero in the box.
    fn most_gainful(&self, meter: &mut Meter) -> Option<(usize, u32)> {
        let (faces, mut best) = (self.faces(), (-1.0, None));
        for (mode, side) in self.sides.iter().enumerate() {
            for &index in side {
                let Tally { cells, gain, is_fixed } = self.tallies[index as usize];
                if !is_fixed && cells < faces[mode] {
                    let gain = (gain + f32::EPSILON) * meter.random.between(1.0, NOISE) as f32;
                    if gain > best.0 {
                        best = (gain, Some((mode, index)));
                    }
                }
            }
        }
        best.1
    }

    /// Counts, for each index that is not fixed, the cells that it shares with only `chosen` and fixed ones.
    fn count_beside(&mut self, mode: usize, chosen: u32) {
        self.sides.iter().flatten().for_each(|&index| self.tallies[index as usize].cells = 0);
        for indices in self.cells.iter().map(|&cell| self.support.indices(cell)) {
            if indices[mode] == chosen {
                let mut open = indices
                    .iter()
                    .filter(|&&index| index != chosen && !self.tallies[index as usize].is_fixed);
                if let (Some(&index), None) = (open.next(), open.next()) {
                    self.tallies[index as usize].cells += 1;
                }
            }
        }
    }

    /// For each mode, the volume of one of the box's slices.
    fn faces(&self) -> Vec<u64> {
        let face = |mode: usize| {
            let others = self.sides.iter().enumerate().filter(|&(other, _)| other != mode);
            others.fold(1u64, |volume, (_, side)| volume.saturating_mul(side.len() as u64))
        };
        (0..self.sides.len()).map(face).collect()
    }

    fn reset_tallies(&mut self) {
        self.sides.iter().flatten().for_each(|&index| self.tallies[index as usize] = Tally::default());
    }

    fn count(&mut self, gain: impl Fn(u32) -> f32) {
        for &index in self.sides.iter().flatten() {
            let tally = &mut self.tallies[index as usize];
            (tally.cells, tally.gain) = (0, 0.0);
        }
        for &cell in &self.cells {
            let gain = gain(cell);
            for &index in self.support.indices(cell) {
                let tally = &mut self.tallies[index as usize];
                (tally.cells, tally.gain) = (tally.cells + 1, tally.gain + gain);
            }
        }
    }

    /// Keeps the indices that pass a test of their mode and tally, and the cells that have only those.
    fn narrow(&mut self, stays: impl Fn(usize, Tally) -> bool) {
        for (mode, side) in self.sides.iter_mut().enumerate() {
            side.retain(|&index| {
                self.inside[index as usize] = stays(mode, self.tallies[index as usize]);
                self.inside[index as usize]
            });
        }
        self.cells
            .retain(|&cell| self.support.indices(cell).iter().all(|&index| self.inside[index as usize]));
    }
}
