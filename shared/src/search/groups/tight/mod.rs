//! Tight blocks: overlapping groups and rare bundles, each laid on the background in turn.

mod fitter;
mod prior;
mod seeds;

pub(super) use fitter::{Block, Fitter};
use seeds::Seed;

use super::background::{Background, Layer};
use super::faces::{WITHIN, shared};
use crate::columns::solve::{Halt, Meter};
use crate::data::blocks::volume;

/// Of the rows and the sides, for a new block.
const TURNS: usize = 12;
/// The same for a part of one.
const HALVING: usize = 3;
/// The steps that refit a block whose sides are given.
const JUDGING: usize = 5;
/// The seeds that are tried in a shuffled copy.
const CHANCE_SEEDS: usize = 8;
/// A block must gain this many times what the best in a shuffled copy does, and this much more.
const MARGIN: [f64; 2] = [1.5, 3.0];
/// At the default effort, a search ends after so many seeds in a row have failed.
const FAILURES: f64 = 15.0;
/// It is cut off after this work for any data, and for each listed cell, up to a few seconds in all.
const WORK: [f64; 3] = [1e8, 1200.0, 5e9];
/// A seed waits if its promise has fallen below this share of the next one's.
const FADED: f64 = 0.8;

pub(super) struct BlockSearch<'a> {
    pub fitter: Fitter<'a>,
    pub seeds: Vec<Seed>,
    pub blocks: Vec<(Block, Layer)>,
    failures: usize,
}

/// The gain that a block must exceed, given the best in each shuffled copy.
pub(super) fn bar(chance: &[f64]) -> f64 {
    MARGIN[0] * chance.iter().copied().fold(0.0, f64::max) + MARGIN[1]
}

impl<'a> BlockSearch<'a> {
    pub fn new(background: Background<'a>, meter: &mut Meter) -> Result<Self, Halt> {
        let mut fitter = Fitter::new(background);
        let seeds = fitter.seeds(meter)?;
        Ok(Self::seeded(fitter, seeds))
    }

    pub fn seeded(mut fitter: Fitter<'a>, seeds: Vec<Seed>) -> Self {
        fitter.work = 0;
        Self { fitter, seeds, blocks: Vec::new(), failures: 0 }
    }

    /// Of the most promising seeds.
    pub fn best_gain(&mut self, meter: &mut Meter) -> Result<f64, Halt> {
        let mut best = 0.0;
        for Seed { index, .. } in self.seeds.iter().rev().take(CHANCE_SEEDS) {
            if let Some((_, sides)) = self.fitter.sprout(*index, meter)? {
                let block = self.fitter.start(sides);
                best = self.fitter.settle(block, TURNS, meter)?.map_or(best, |block| block.gain.max(best));
            }
        }
        Ok(best)
    }

    /// Whether it has run out of blocks to find.
    pub fn is_exhausted(&self, effort: f64) -> bool {
        self.seeds.is_empty() || self.failures as f64 >= (FAILURES * effort).max(1.0)
    }

    /// The share of its work that it has used.
    pub fn spent(&self, effort: f64) -> f64 {
        self.fitter.work as f64
            / (effort * (WORK[0] + WORK[1] * self.fitter.background.seen.len() as f64).min(WORK[2]))
    }

    /// Tries the most promising seed, and keeps its block if that clears the bar.
    pub fn try_seed(&mut self, bar: f64, meter: &mut Meter) -> Result<(), Halt> {
        let Some(Seed { index, .. }) = self.seeds.pop() else { return Ok(()) };
        let Some((promise, sides)) = self.fitter.sprout(index, meter)? else { return Ok(()) };
        if self.seeds.last().is_some_and(|next| promise < FADED * next.promise) {
            self.seeds
                .insert(self.seeds.partition_point(|seed| seed.promise < promise), Seed { index, promise });
            return Ok(());
        }
        let block = self.fitter.start(sides);
        let Some(block) = self.fitter.settle(block, TURNS, meter)?.filter(|block| block.gain > bar) else {
            self.failures += 1;
            return Ok(());
        };
        let block = self.better_half(&block, meter)?.filter(|half| half.gain > bar).unwrap_or(block);
        let layer = self.fitter.lay(&block, meter)?;
        self.blocks.push((block, layer));
        self.failures = 0;
        self.seeds.push(Seed { index, promise });
        self.resettle(self.blocks.len() - 1, meter)
    }

    /// A seed that lies in two blocks grows into their union. Another of its members then grows into one of
    /// them, which has most of the gain in far fewer cells.
    fn better_half(&mut self, block: &Block, meter: &mut Meter) -> Result<Option<Block>, Halt> {
        let side = &block.sides[self.fitter.seeded_mode()];
        let Some((_, sides)) = self.fitter.sprout(side[meter.random.below(side.len())], meter)? else {
            return Ok(None);
        };
        let start = self.fitter.start(sides);
        let is_better =
            |half: &Block| volume(&half.sides) < volume(&block.sides) / 3 && 2.0 * half.gain > block.gain;
        Ok(self.fitter.settle(start, HALVING, meter)?.filter(is_better))
    }

    /// Of the blocks within these rows, keeps those that also beat the totals of these rows alone. The others
    /// only say that a group's busy rows have its popular columns.
    pub fn drop_cores(&mut self, rows: &[u32], bar: f64, meter: &mut Meter) -> Result<(), Halt> {
        let is_within =
            |block: &Block| shared(&block.sides[0], rows) as f64 >= WITHIN * block.sides[0].len() as f64;
        if !self.blocks.iter().any(|(block, _)| is_within(block)) {
            return Ok(());
        }
        let part = self.fitter.background.seen.filtered(|cell| rows.binary_search(&cell[0]).is_ok());
        let mut fitter = Fitter::new(Background::new(&part));
        for number in (0..self.blocks.len()).rev() {
            let mut block = self.blocks[number].0.clone();
            if is_within(&block)
                && fitter.weigh_rows(&mut block, JUDGING, meter).map(|_| block.gain <= bar)?
            {
                self.blocks.remove(number);
            }
        }
        Ok(())
    }

    /// Fits each block again among all the others, and then drops those that the others have made needless.
    pub fn review(&mut self, bar: f64, meter: &mut Meter) -> Result<(), Halt> {
        (0..self.blocks.len()).try_for_each(|number| self.resettle(number, meter))?;
        for number in (0..self.blocks.len()).rev() {
            let (block, layer) = &mut self.blocks[number];
            self.fitter.background.remove(layer);
            let mut alone = block.clone();
            self.fitter.weigh_rows(&mut alone, JUDGING, meter)?;
            block.gain = alone.gain;
            if block.gain > bar {
                *layer = self.fitter.lay(block, meter)?;
            } else {
                self.blocks.remove(number);
            }
        }
        Ok(())
    }

    /// Chooses a block's members against activities that no longer absorb it. Its gain against those would flatter it.
    fn resettle(&mut self, number: usize, meter: &mut Meter) -> Result<(), Halt> {
        let (block, layer) = &mut self.blocks[number];
        self.fitter.background.lift(layer);
        if let Some(settled) = self.fitter.settle(block.clone(), TURNS, meter)? {
            *block = Block { gain: block.gain, ..settled };
        }
        *layer = self.fitter.lay(block, meter)?;
        Ok(())
    }
}
