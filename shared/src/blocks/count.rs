//! What a finished network of blocks covers, counted without multiplying it out.

use super::product::{each_cell, volume};
use super::regions::Regions;
use crate::bits::{BitMatrix, words};
use crate::cost::Fit;
use crate::network::Network;
use crate::sparse::{Tensor, coordinates, position};

/// A matrix product or a CP network, read as its blocks.
pub(crate) struct Blocks {
    pub shape: Vec<usize>,
    /// For each mode, a row per index: the blocks that it lies in.
    pub factors: Vec<BitMatrix>,
    /// Each block's indices in each mode, in ascending order.
    pub sides: Vec<Vec<Vec<u32>>>,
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
    pub fn new(shape: &[usize], sides: Vec<Vec<Vec<u32>>>) -> Self {
        let factor = |(mode, &size): (usize, &usize)| {
            let mut factor = BitMatrix::zeros(size, sides.len().max(1));
            for (block, sides) in sides.iter().enumerate() {
                sides[mode].iter().for_each(|&index| factor.set(index as usize, block, true));
            }
            factor
        };
        Self { shape: shape.to_vec(), factors: shape.iter().enumerate().map(factor).collect(), sides }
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

    pub fn fit(&self, tensor: &Tensor) -> Fit {
        let [ones, missing] = [tensor.ones(), tensor.missing()].map(|positions| {
            let mut covered = 0;
            self.each_pattern(positions, |_, pattern| {
                covered += u64::from(pattern.iter().any(|&blocks| blocks != 0))
            });
            covered
        });
        let covered: u64 =
            (0..self.sides.len()).map(|block| self.volume_outside(block, |other| other < block)).sum();
        Fit::new(tensor.count_ones(), ones, covered - missing)
    }

    pub fn volume(&self, block: usize) -> u64 {
        volume(&self.sides[block])
    }

    /// The cells of a block that lie in none of the blocks that `is_rival` picks.
    pub fn volume_outside(&self, block: usize, is_rival: impl Fn(usize) -> bool) -> u64 {
        let mut rivals = vec![0; self.factors[0].stride()];
        (0..self.sides.len()).for_each(|other| words::set(&mut rivals, other, is_rival(other)));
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
        let rest =
            groups.into_iter().reduce(|product, groups| product.times(&groups)).expect("a second mode");
        self.volume(block) - most.iter().map(|(pattern, size)| size * rest.volume_in(pattern)).sum::<u64>()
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
