//! Walkers that share one cover.
//!
//! In each round, every walker makes its own moves on a copy. Moves mostly touch different blocks,
//! so the gains of all are then replayed on the best copy, and no lane's work is lost.

use super::cover::{Block, Count};
use super::listing::{Cell, Listing};
use super::walker::{Aim, Steps, Walker};
use super::{Blocks, GROUP};
use crate::cost::Fit;
use crate::network::Network;
use crate::solve::{Context, Crew, Halt};

/// The least and the most work for a lane in one round. Rounds grow with the search.
const ROUND: [u64; 2] = [100_000, 8_000_000];

pub(crate) struct BlockSearch<'a> {
    /// Between rounds, the first has the best cover.
    walkers: Vec<Walker<'a>>,
    /// Whether the cover has changed since the solver last went over its factors.
    unsolved: bool,
}

impl<'a> BlockSearch<'a> {
    pub fn new(listing: &'a Listing, aim: Aim, steps: Steps, lanes: usize) -> Self {
        Self { walkers: (0..lanes).map(|_| Walker::new(listing, aim, steps)).collect(), unsolved: true }
    }

    /// Takes up the blocks of an earlier search on the same data, and fits them to this one's aim.
    pub fn resume(&mut self, blocks: &Blocks, context: &mut Context) -> Result<(), Halt> {
        let walker = &mut self.walkers[0];
        let listing = walker.listing;
        let numbered = |(side, indices): (&Vec<u32>, &Vec<u32>)| {
            side.iter().filter_map(|index| indices.binary_search(index).ok()).map(|number| number as u32).collect()
        };
        let block = |sides: &Vec<Vec<u32>>| Block {
            sides: sides.iter().zip(&listing.indices).map(numbered).collect(),
            own: Count::default(),
        };
        let blocks = blocks.sides.iter().map(block).filter(|block| block.sides.iter().all(|side| !side.is_empty()));
        let blocks: Vec<Block> = blocks.take(walker.aim.most_blocks).collect();
        walker.attempt(|walker| {
            let slots = blocks.into_iter().map(|block| walker.insert(block, context)).collect::<Result<Vec<_>, _>>()?;
            walker.update_prices();
            walker.settle_each(&slots, context).map(|_| true)
        })?;
        Ok(())
    }

    /// Begins with the fullest fibres of whichever mode has the fullest, for as long as they pay.
    pub fn take_fullest_lines(&mut self, context: &mut Context) -> Result<(), Halt> {
        let walker = &mut self.walkers[0];
        let (listing, order) = (walker.listing, walker.listing.order());
        let lines = |mode: usize| listing.seeds.lines[mode].iter().take(walker.aim.most_blocks).cloned();
        let mode = (0..order).max_by_key(|&mode| lines(mode).map(|line| line.len()).sum::<usize>()).unwrap_or(0);
        let slices = &listing.ones[(mode + 1) % order];
        for line in lines(mode).collect::<Vec<_>>() {
            let cell: Cell = slices.cell(line.start);
            let mut block = Block::single(&cell[..order]);
            block.sides[mode] = slices.entries(line).map(|entry| slices.fields[mode].of(entry) as u32).collect();
            if !walker.attempt(|walker| walker.insert(block, context).map(|_| true))? {
                break;
            }
        }
        Ok(())
    }

    pub fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let (best, others) = self.walkers.split_first_mut().expect("a search has a lane");
        others.iter_mut().for_each(|walker| walker.cover.copy(&best.cover));
        let (before, work) = (best.score(), (crew.work() / 8 / crew.len() as u64).clamp(ROUND[0], ROUND[1]));
        let outcome = crew.each(&mut self.walkers, |walker, context| {
            walker.gains.clear();
            walker.update_prices();
            let end = context.meter.work() + work;
            while context.meter.work() < end {
                walker.random_move(context)?;
            }
            Ok(())
        });
        self.walkers.sort_by(|a, b| a.score().total_cmp(&b.score()));
        outcome?;
        let (best, others) = self.walkers.split_first_mut().expect("a search has a lane");
        for change in others.iter_mut().flat_map(|walker| walker.gains.drain(..)) {
            best.attempt(|best| best.replay(change, crew.first()))?;
        }
        self.unsolved |= best.score() < before;
        if best.steps == Steps::BySolver { self.solve_factors(crew.first()) } else { Ok(()) }
    }

    /// Adds the best of a few grown blocks while there is room, and disturbs nothing.
    pub fn fill(&mut self, tries: usize, context: &mut Context) -> Result<(), Halt> {
        let walker = &mut self.walkers[0];
        (0..tries * walker.aim.most_blocks)
            .try_for_each(|_| walker.attempt(|walker| walker.add_newcomer(context)).map(drop))
    }

    /// Has the solver choose every factor anew, a group of blocks at a time, until that gains nothing.
    pub fn solve_factors(&mut self, context: &mut Context) -> Result<(), Halt> {
        let walker = &mut self.walkers[0];
        while std::mem::take(&mut self.unsolved) {
            let slots: Vec<usize> = walker.cover.blocks().map(|(slot, _)| slot).collect();
            for group in slots.chunks(GROUP) {
                self.unsolved |= walker.attempt(|walker| walker.fit_factors(group, context).map(|()| true))?;
            }
        }
        Ok(())
    }

    /// Drops the members and the blocks that do nothing.
    pub fn prune(&mut self, context: &mut Context) -> Result<(), Halt> {
        let walker = &mut self.walkers[0];
        let slots: Vec<usize> = walker.cover.blocks().map(|(slot, _)| slot).collect();
        slots.into_iter().try_for_each(|slot| walker.attempt(|walker| walker.settle(slot, context).map(|_| true)).map(drop))
    }

    pub fn rank(&self) -> usize {
        self.walkers[0].cover.rank
    }

    pub fn fit(&self) -> Fit {
        self.walkers[0].fit()
    }

    /// Lower is better.
    pub fn score(&self) -> f64 {
        self.walkers[0].score()
    }

    pub fn description_bits(&self) -> f64 {
        self.walkers[0].description_bits()
    }

    /// The fit and the description at each lower rank, as the weakest block goes again and again.
    pub fn lower_ranks(&mut self, context: &mut Context) -> Result<Vec<(usize, Fit, f64)>, Halt> {
        let mut ranks = Vec::new();
        self.walkers[0].attempt(|walker| {
            while let Some((slot, _)) = walker.weakest() {
                ranks.push((walker.cover.rank, walker.fit(), walker.description_bits()));
                walker.remove(slot, context)?;
            }
            Ok(false)
        })?;
        ranks.reverse();
        Ok(ranks)
    }

    /// The blocks that are worth most come first.
    pub fn network(&self) -> Network {
        let walker = &self.walkers[0];
        let mut blocks: Vec<&Block> = walker.cover.blocks().map(|(_, block)| block).collect();
        blocks.sort_by(|a, b| walker.worth(b).total_cmp(&walker.worth(a)));
        let members = |block: usize, mode: usize| {
            blocks[block].sides[mode].iter().map(move |&number| walker.listing.indices[mode][number as usize] as usize)
        };
        Network::of_blocks(&walker.listing.shape, blocks.len(), members)
    }
}
