//! Shrinking the problem without changing its answer, after Ene et al. (2008).
//!
//! A one that fits into whichever block covers another *follows* that one, and needs no thought. A one
//! whose partners all follow it is *forced*: it has a block of its own in some smallest cover.

use super::Cover;
use super::support::Support;
use super::vicinity::Vicinity;
use super::work;
use crate::columns::solve::{Halt, Meter};
use crate::data::bits::words;
use crate::data::blocks::Blocks;
use crate::data::sparse::coordinates;

/// A pass gets this much work, and this much more for each one that it removes.
const SHRINKING: [u64; 2] = [50_000_000, 2_000];

/// The ones are numbered in row-major order.
pub(crate) struct Kernel {
    shape: Vec<usize>,
    ones: Vec<u64>,
    missing: Vec<u64>,
    /// The ones that are left, which are the support's wanted cells.
    open: Vec<u32>,
    pub(super) support: Support,
    forced: Vec<u32>,
    /// Each follower and its leader, in the order of their removal.
    followers: Vec<[u32; 2]>,
}

impl Kernel {
    pub fn new(shape: &[usize], ones: Vec<u64>, missing: Vec<u64>) -> Self {
        let (open, support) =
            ((0..ones.len() as u32).collect(), Support::new(shape, &ones, missing.iter().copied()));
        Self {
            shape: shape.to_vec(),
            ones,
            missing,
            open,
            support,
            forced: Vec::new(),
            followers: Vec::new(),
        }
    }

    pub fn count_ones(&self) -> u64 {
        self.ones.len() as u64
    }

    pub fn count_forced(&self) -> usize {
        self.forced.len()
    }

    pub fn count_open(&self) -> usize {
        self.open.len()
    }

    /// A cover of the open ones by fibres.
    pub fn lines(&self) -> Cover {
        self.support.fewest_lines()
    }

    /// What these blocks, which cover no zero, cover of the open ones.
    pub fn part_of(&self, blocks: &Blocks) -> Cover {
        let (mut cover, mut cells) = (vec![Vec::new(); blocks.sides.len()], 0..);
        blocks.each_pattern(self.open.iter().map(|&one| self.ones[one as usize]), |_, holders| {
            let cell = cells.next();
            words::positions(holders).for_each(|block| cover[block].extend(cell));
        });
        cover.retain(|cells| !cells.is_empty());
        cover
    }

    /// One pass over the open ones. Tells whether it removed enough to be worth another.
    pub fn shrink(&mut self, meter: &mut Meter) -> Result<bool, Halt> {
        let (mut is_open, open, begun) = (vec![true; self.open.len()], self.open.len(), meter.work());
        let outcome = self.remove_followers(&mut is_open, meter);
        if is_open.contains(&false) {
            let mut stays = is_open.into_iter();
            self.open.retain(|_| stays.next() == Some(true));
            let wanted: Vec<u64> = self.open.iter().map(|&one| self.ones[one as usize]).collect();
            let mut rest = wanted.iter().peekable();
            let settled = self.ones.iter().filter(|at| rest.next_if_eq(at).is_none());
            self.support = Support::new(&self.shape, &wanted, settled.chain(&self.missing).copied());
        }
        outcome?;
        meter.spend_long(work::SUPPORT_INDEX * self.support.len() as u64 * self.shape.len() as u64)?;
        let removed = open - self.open.len();
        Ok(removed > 0 && meter.work() - begun < allowance(removed))
    }

    fn remove_followers(&mut self, is_open: &mut [bool], meter: &mut Meter) -> Result<(), Halt> {
        let (mut vicinity, begun, mut count) = (Vicinity::new(&self.support), meter.work(), 0);
        for leader in self.support.tightest_first() {
            if !is_open[leader as usize] || meter.work() - begun > allowance(count) {
                continue;
            }
            vicinity.around(leader, meter)?;
            let mut removed: Vec<u32> = vicinity.followers(is_open, meter)?.collect();
            let is_forced = removed.len() == vicinity.count_open_partners();
            removed.retain(|&cell| cell != leader);
            let one = |cell: u32| self.open[cell as usize];
            self.followers.extend(removed.iter().map(|&cell| [one(cell), one(leader)]));
            if is_forced {
                self.forced.push(one(leader));
                removed.push(leader);
            }
            removed.iter().for_each(|&cell| is_open[cell as usize] = false);
            count += removed.len();
        }
        Ok(())
    }

    /// From blocks that cover the open ones, the sides of blocks that cover all, the largest first.
    pub fn complete(&self, blocks: &Cover) -> Vec<Vec<Vec<u32>>> {
        let mut block_of = vec![0; self.ones.len()];
        for (block, cells) in blocks.iter().enumerate() {
            cells.iter().for_each(|&cell| block_of[self.open[cell as usize] as usize] = block);
        }
        (blocks.len()..).zip(&self.forced).for_each(|(block, &one)| block_of[one as usize] = block);
        for &[follower, leader] in self.followers.iter().rev() {
            block_of[follower as usize] = block_of[leader as usize];
        }
        let mut sides = vec![vec![Vec::new(); self.shape.len()]; blocks.len() + self.forced.len()];
        let mut place = vec![0; self.shape.len()];
        for (&at, block) in self.ones.iter().zip(block_of) {
            coordinates(at, &self.shape, &mut place);
            sides[block].iter_mut().zip(&place).for_each(|(side, &index)| side.push(index as u32));
        }
        sides.retain(|sides| !sides[0].is_empty());
        sides.sort_by_key(|sides| std::cmp::Reverse(sides[0].len()));
        for side in sides.iter_mut().flatten() {
            side.sort_unstable();
            side.dedup();
        }
        sides
    }
}

fn allowance(removed: usize) -> u64 {
    SHRINKING[0] + SHRINKING[1] * removed as u64
}
