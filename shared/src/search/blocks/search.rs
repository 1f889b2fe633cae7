//! Annealing a cover, with walkers that share it.
//!
//! In each round, every walker makes its own moves on a copy. Moves mostly touch different blocks,
//! so those of all walkers are then replayed on the best copy, and no lane's work is lost.

use super::GROUP;
use super::cover::{Block, Count};
use super::listing::Listing;
use super::walker::{Aim, Steps, Walker};
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::blocks::Blocks;
use crate::data::cost::Fit;
use crate::data::network::Network;

/// The least and the most work for a lane in one round. Between them, a round is this share of the search so far.
const ROUND: [u64; 2] = [100_000, 8_000_000];
const ROUNDS: u64 = 16;
/// The work of the first cooling. Each later one starts from the best cover, and doubles the search.
const FIRST_COOLING: u64 = 20_000_000;
/// The temperature that a cooling starts at, as a share of a typical block's worth.
const HEAT: f64 = 0.2;
/// The share of a cooling after which only gains are kept.
const FROZEN: f64 = 0.85;

/// What is left of the best cover at some rank.
pub(crate) struct LowerRank {
    pub rank: usize,
    pub fit: Fit,
    pub description_bits: f64,
}

pub(crate) struct BlockSearch<'a> {
    best: Walker<'a>,
    /// Between rounds, the first has the current cover.
    walkers: Vec<Walker<'a>>,
    /// The work at which the current cooling began, and at which it ends.
    cooling: [u64; 2],
    /// Whether the best cover has changed since the solver last went over its factors.
    unsolved: bool,
    /// Whether the problems of a pass over the factors should share a call.
    pub calls_are_dear: bool,
}

impl<'a> BlockSearch<'a> {
    pub fn new(listing: &'a Listing, aim: Aim, steps: Steps, lanes: usize) -> Self {
        let walker = || Walker::new(listing, aim, steps);
        Self {
            best: walker(),
            walkers: (0..lanes).map(|_| walker()).collect(),
            cooling: [0; 2],
            unsolved: true,
            calls_are_dear: false,
        }
    }

    /// Takes up the blocks of an earlier search on the same data, and fits them to this one's aim.
    pub fn resume(&mut self, blocks: &Blocks, context: &mut Context) -> Result<(), Halt> {
        let walker = &mut self.best;
        let listing = walker.listing;
        let numbered = |(side, indices): (&Vec<u32>, &Vec<u32>)| {
            side.iter()
                .filter_map(|index| indices.binary_search(index).ok())
                .map(|number| number as u32)
                .collect()
        };
        let block = |sides: &Vec<Vec<u32>>| Block {
            sides: sides.iter().zip(&listing.indices).map(numbered).collect(),
            own: Count::default(),
        };
        let blocks =
            blocks.sides.iter().map(block).filter(|block| block.sides.iter().all(|side| !side.is_empty()));
        let blocks: Vec<Block> = blocks.take(walker.aim.most_blocks).collect();
        walker.attempt(|walker| {
            let slots = blocks
                .into_iter()
                .map(|block| walker.insert(block, context))
                .collect::<Result<Vec<_>, _>>()?;
            walker.update_prices();
            walker.settle_each(&slots, context).map(|_| true)
        })?;
        Ok(())
    }

    pub fn take_fullest_lines(&mut self, context: &mut Context) -> Result<(), Halt> {
        self.best.take_fullest_lines();
        context.meter.spend_long(self.best.cover.covered.ones)
    }

    /// Leaves no slot idle while a one is uncovered, and no cover that is worse than the fullest lines.
    pub fn secure_floor(&mut self, context: &mut Context) -> Result<(), Halt> {
        self.best.steps = Steps::Direct;
        let outcome = self.best.fill_idle_slots(context);
        let mut lines = Walker::new(self.best.listing, self.best.aim, Steps::Direct);
        lines.take_fullest_lines();
        if lines.score() < self.best.score() {
            self.best = lines;
        }
        outcome
    }

    pub fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let temperature = self.temperature(crew.work());
        let (current, others) = self.walkers.split_first_mut().expect("a search has a lane");
        others.iter_mut().for_each(|walker| walker.cover.copy(&current.cover));
        let work = (crew.work() / ROUNDS / crew.len() as u64).clamp(ROUND[0], ROUND[1]);
        for walker in &mut self.walkers {
            walker.changes.clear();
            walker.update_prices();
        }
        let outcome = crew.repeat(
            &mut self.walkers,
            |_, _| work,
            |walker, context| walker.random_move(temperature, context).map(|_| true),
        );
        self.walkers.sort_by(|a, b| a.score().total_cmp(&b.score()));
        let outcome = outcome.and_then(|()| self.replay(temperature, crew.first()));
        if self.walkers[0].score() < self.best.score() {
            self.best.cover.copy(&self.walkers[0].cover);
            self.best.update_prices();
            self.unsolved = true;
        }
        outcome?;
        if self.best.steps == Steps::BySolver { self.solve_factors(crew.first()) } else { Ok(()) }
    }

    /// Begins the next cooling if it is due.
    fn temperature(&mut self, now: u64) -> f64 {
        if now >= self.cooling[1] {
            self.cooling = [now, now + now.max(FIRST_COOLING)];
            self.walkers[0].cover.copy(&self.best.cover);
        }
        let phase = (now - self.cooling[0]) as f64 / (self.cooling[1] - self.cooling[0]) as f64;
        HEAT * self.best.typical_stake() * (1.0 - phase / FROZEN).max(0.0)
    }

    fn replay(&mut self, temperature: f64, context: &mut Context) -> Result<(), Halt> {
        let (current, others) = self.walkers.split_first_mut().expect("a search has a lane");
        for change in others.iter_mut().flat_map(|walker| walker.changes.drain(..)) {
            let tolerance = context.random().tolerance(temperature);
            current.attempt_at(tolerance, |current| current.replay(change, context))?;
        }
        Ok(())
    }

    /// Adds the best of a few grown blocks while there is room, and disturbs nothing.
    pub fn fill(&mut self, tries: usize, context: &mut Context) -> Result<(), Halt> {
        let walker = &mut self.best;
        (0..tries * walker.aim.most_blocks)
            .try_for_each(|_| walker.attempt(|walker| walker.add_newcomer(context)).map(drop))
    }

    /// Has the solver choose every factor anew, a group of blocks at a time, until that gains nothing.
    pub fn solve_factors(&mut self, context: &mut Context) -> Result<(), Halt> {
        let walker = &mut self.best;
        while std::mem::take(&mut self.unsolved) {
            let slots: Vec<usize> = walker.cover.blocks().map(|(slot, _)| slot).collect();
            if self.calls_are_dear {
                let pass = |walker: &mut Walker, context: &mut Context| {
                    slots.chunks(GROUP).try_for_each(|group| walker.fit_factors(group, context))
                };
                context.foresee(|context| {
                    walker.attempt(|walker| pass(walker, context).map(|()| false)).map(drop)
                })?;
            }
            for group in slots.chunks(GROUP) {
                self.unsolved |=
                    walker.attempt(|walker| walker.fit_factors(group, context).map(|()| true))?;
            }
        }
        Ok(())
    }

    /// Drops the members that do nothing, and the blocks that are not worth naming. A cooling lets
    /// such blocks in, and the best cover may date from one.
    pub fn prune(&mut self, context: &mut Context) -> Result<(), Halt> {
        let walker = &mut self.best;
        let mut slots: Vec<usize> = walker.cover.blocks().map(|(slot, _)| slot).collect();
        slots.sort_by(|&a, &b| {
            walker.worth(walker.cover.block(a)).total_cmp(&walker.worth(walker.cover.block(b)))
        });
        for slot in slots {
            walker.attempt(|walker| walker.settle(slot, context).map(|_| true))?;
            if walker.aim.shortest && walker.cover.get(slot).is_some() {
                walker.attempt(|walker| walker.remove(slot, context).map(|_| true))?;
            }
        }
        Ok(())
    }

    /// Gives each fragment back to the block that it was split from, where that is shorter. No step does:
    /// to that block, the fragment's ones are covered already.
    pub fn rejoin_fragments(&mut self, context: &mut Context) -> Result<(), Halt> {
        let walker = &mut self.best;
        for slot in Vec::from_iter(walker.cover.blocks().map(|(slot, _)| slot)) {
            let Some(whole) = walker.cover.whole_of(slot) else { continue };
            walker.attempt(|walker| {
                walker.remove(slot, context)?;
                walker.settle(whole, context).map(|_| true)
            })?;
        }
        Ok(())
    }

    pub fn rank(&self) -> usize {
        self.best.cover.rank
    }

    pub fn fit(&self) -> Fit {
        self.best.fit()
    }

    /// Lower is better.
    pub fn score(&self) -> f64 {
        self.best.score()
    }

    pub fn description_bits(&self) -> f64 {
        self.best.description_bits()
    }

    /// Each lower rank, as the weakest block goes again and again.
    pub fn lower_ranks(&mut self, context: &mut Context) -> Result<Vec<LowerRank>, Halt> {
        let mut ranks = Vec::new();
        self.best.attempt(|walker| {
            while let Some((slot, _)) = walker.weakest() {
                ranks.push(LowerRank {
                    rank: walker.cover.rank,
                    fit: walker.fit(),
                    description_bits: walker.description_bits(),
                });
                walker.remove(slot, context)?;
            }
            Ok(false)
        })?;
        ranks.reverse();
        Ok(ranks)
    }

    /// The blocks that are worth most come first.
    pub fn network(&self) -> Network {
        let walker = &self.best;
        let mut blocks: Vec<&Block> = walker.cover.blocks().map(|(_, block)| block).collect();
        blocks.sort_by(|a, b| walker.worth(b).total_cmp(&walker.worth(a)));
        let members = |block: usize, mode: usize| {
            blocks[block].sides[mode]
                .iter()
                .map(move |&number| walker.listing.indices[mode][number as usize] as usize)
        };
        Network::of_blocks(&walker.listing.shape, blocks.len(), members)
    }
}
