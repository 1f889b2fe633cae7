//! What a finished network of blocks covers, counted without multiplying it out.

mod idle;
mod product;
pub mod regions;

use super::bits::{BitMatrix, words};
use super::cost::Fit;
use super::network::Network;
use super::random::Random;
use super::sparse::{Tensor, coordinates, position};
pub(crate) use product::{Sides, each_cell, volume};
use regions::Regions;

/// A matrix product or a CP network, read as its blocks.
pub(crate) struct Blocks {
    pub shape: Vec<usize>,
    /// For each mode, a row per index: the blocks that it lies in.
    pub factors: Vec<BitMatrix>,
    /// Each block's indices in each mode, in ascending order.
    pub sides: Vec<Sides>,
}

/// The words that a count may still read, and the most that it may hold at once. Counting the cells of
/// overlapping blocks is hard in general, and a result from elsewhere may have any.
pub(crate) struct Allowance {
    pub reading: u64,
    pub holding: u64,
}

impl Allowance {
    fn unlimited() -> Self {
        Self { reading: u64::MAX, holding: u64::MAX }
    }

    fn read(&mut self, [lines, words]: [usize; 2]) -> Option<()> {
        self.reading = self.reading.checked_sub(lines as u64 * words as u64)?;
        Some(())
    }

    fn keep(&mut self, [lines, words]: [usize; 2]) -> Option<()> {
        /// Hashing a word and storing it takes about as long as reading this many.
        const STORING: usize = 8;
        (lines as u64 * words as u64 <= self.holding).then(|| self.read([lines, STORING * words]))?
    }
}

impl Blocks {
    /// `None` for any other kind of network.
    pub fn of(network: &Network) -> Option<Self> {
        let factors = network.factors()?;
        let mut sides = vec![vec![Vec::new(); factors.len()]; factors[0].columns()];
        for (mode, factor) in factors.iter().enumerate() {
            for index in 0..factor.rows() {
                words::positions(factor.row(index)).for_each(|block| sides[block][mode].push(index as u32));
            }
        }
        Some(Self { shape: network.shape(), factors, sides })
    }

    /// Takes each block's indices in each mode, in ascending order.
    pub fn new(shape: &[usize], sides: Vec<Sides>) -> Self {
        let factor = |(mode, &size): (usize, &usize)| {
            let mut factor = BitMatrix::zeros(size, sides.len().max(1));
            for (block, sides) in sides.iter().enumerate() {
                sides[mode].iter().for_each(|&index| factor.set(index as usize, block, true));
            }
            factor
        };
        Self { shape: shape.to_vec(), factors: shape.iter().enumerate().map(factor).collect(), sides }
    }

    pub fn network(&self) -> Network {
        Network::of_sides(&self.shape, &self.sides)
    }

    /// Visits each of these cells with the blocks that hold it, as a pattern.
    pub fn each_pattern(&self, positions: impl Iterator<Item = u64>, mut visit: impl FnMut(u64, &[u64])) {
        let (mut cell, mut pattern) = (vec![0; self.shape.len()], vec![0; self.factors[0].stride()]);
        for at in positions {
            coordinates(at, &self.shape, &mut cell);
            self.read_pattern(&cell, &mut pattern);
            visit(at, &pattern);
        }
    }

    pub fn read_pattern(&self, cell: &[usize], pattern: &mut [u64]) {
        self.read_pattern_from(0, cell, pattern);
    }

    /// The blocks that hold a cell, judged by its indices from the mode `first` on.
    pub fn read_pattern_from(&self, first: usize, cell: &[usize], pattern: &mut [u64]) {
        pattern.fill(u64::MAX);
        for (factor, &index) in self.factors.iter().zip(cell).skip(first) {
            pattern.iter_mut().zip(factor.row(index)).for_each(|(pattern, blocks)| *pattern &= blocks);
        }
    }

    /// What [`read_pattern`](Self::read_pattern) reads.
    pub fn words_per_cell(&self) -> u64 {
        (self.factors[0].stride() * self.factors.len()) as u64
    }

    pub fn fit(&self, tensor: &Tensor) -> Fit {
        let fresh = |block| self.count_fresh(block, &mut Allowance::unlimited()).expect("it has no limit");
        self.fit_covering((0..self.sides.len()).map(fresh).sum(), tensor)
    }

    /// As [`fit`](Self::fit), given the number of cells that the blocks cover.
    pub fn fit_covering(&self, covered: u64, tensor: &Tensor) -> Fit {
        let [ones, missing] = [tensor.ones(), tensor.missing()].map(|positions| {
            let mut covered = 0;
            self.each_pattern(positions, |_, pattern| {
                covered += u64::from(pattern.iter().any(|&blocks| blocks != 0))
            });
            covered
        });
        Fit::new(tensor.count_ones(), ones, covered - missing)
    }

    pub fn volume(&self, block: usize) -> u64 {
        volume(&self.sides[block])
    }

    /// The cells of a block that lie in no earlier one, unless counting them takes more than is allowed.
    pub fn count_fresh(&self, block: usize, allowance: &mut Allowance) -> Option<u64> {
        let mut rivals = vec![0; self.factors[0].stride()];
        (0..block).for_each(|other| words::set(&mut rivals, other, true));
        let (members, words) = (self.sides[block].iter().map(Vec::len).sum(), rivals.len());
        allowance.keep([members, words])?;
        let sides = || self.factors.iter().zip(&self.sides[block]);
        for (factor, side) in sides() {
            let mut touching = vec![0; rivals.len()];
            side.iter().for_each(|&index| words::or_words(&mut touching, factor.row(index as usize)));
            rivals.iter_mut().zip(touching).for_each(|(rivals, touching)| *rivals &= touching);
        }
        let group = |(factor, side): (&BitMatrix, &Vec<u32>)| {
            let (mut groups, mut pattern) = (Regions::new(rivals.len()), rivals.clone());
            for &index in side {
                let blocks = factor.row(index as usize).iter().zip(&rivals);
                pattern
                    .iter_mut()
                    .zip(blocks)
                    .for_each(|(pattern, (blocks, rivals))| *pattern = blocks & rivals);
                groups.add(&pattern, 1);
            }
            groups
        };
        let mut groups: Vec<Regions> = sides().map(group).collect();
        groups.sort_by_key(Regions::len);
        let most = groups.pop().expect("a tensor has modes");
        let mut rest = groups.remove(0);
        for groups in &groups {
            allowance.keep([rest.len(), groups.len() * words])?;
            rest = rest.times(groups);
        }
        allowance.read([rest.len(), most.len() * words])?;
        Some(
            self.volume(block)
                - most.iter().map(|(pattern, size)| size * rest.volume_in(pattern)).sum::<u64>(),
        )
    }

    /// As [`count_fresh`](Self::count_fresh), from a sample of its cells.
    pub fn estimate_fresh(&self, block: usize) -> u64 {
        const SAMPLES: u64 = 256;
        if self.volume(block) == 0 {
            return 0;
        }
        let (mut random, mut pattern) = (Random::new(block as u64), vec![0; self.factors[0].stride()]);
        let is_fresh = |_: &u64| {
            let cell = self.sides[block].iter().map(|side| side[random.below(side.len())] as usize);
            self.read_pattern(&Vec::from_iter(cell), &mut pattern);
            words::positions(&pattern).next() == Some(block)
        };
        let fresh = (0..SAMPLES).filter(is_fresh).count() as u128;
        (u128::from(self.volume(block)) * fresh / u128::from(SAMPLES)) as u64
    }

    /// Visits the position of each covered cell once, block by block.
    pub fn each_covered(&self, mut visit: impl FnMut(u64)) {
        let mut pattern = vec![0; self.factors[0].stride()];
        for (block, sides) in self.sides.iter().enumerate().filter(|(_, sides)| volume(sides) > 0) {
            each_cell(sides, &mut |cell| {
                self.read_pattern(cell, &mut pattern);
                if words::positions(&pattern).next() == Some(block) {
                    visit(position(cell.iter().copied(), &self.shape));
                }
                true
            });
        }
    }
}
