//! Annealing a cover, with editors that share it.
//!
//! In each round, every editor makes its own moves on a copy. Moves mostly touch different blocks,
//! so those of all editors are then replayed on the best copy, and no lane's work is lost.

use super::GROUP;
use super::cover::{Block, Count};
use super::editor::{Aim, CoverEditor, Steps};
use super::listing::Listing;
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
    best: CoverEditor<'a>,
    /// Between rounds, the first has the current cover.
    editors: Vec<CoverEditor<'a>>,
    /// The work at which the current cooling began, and at which it ends.
    cooling: [u64; 2],
    /// Whether the best cover has changed since the solver last went over its factors.
    unsolved: bool,
    /// Whether the problems of a pass over the factors should share a call.
    pub calls_are_dear: bool,
}

impl<'a> BlockSearch<'a> {
    pub fn new(listing: &'a Listing, aim: Aim, steps: Steps, lanes: usize) -> Self {
        let editor = || CoverEditor::new(listing, aim, steps);
        Self {
            best: editor(),
            editors: (0..lanes).map(|_| editor()).collect(),
            cooling: [0; 2],
            unsolved: true,
            calls_are_dear: false,
        }
    }

    /// Takes up the blocks of an earlier search on the same data, and fits them to this one's aim.
    pub fn resume(&mut self, blocks: &Blocks, context: &mut Context) -> Result<(), Halt> {
        let editor = &mut self.best;
        let listing = editor.listing;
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
        let blocks: Vec<Block> = blocks.take(editor.aim.most_blocks).collect();
        editor.attempt(|editor| {
            let slots = blocks
                .into_iter()
                .map(|block| editor.insert(block, context))
                .collect::<Result<Vec<_>, _>>()?;
            editor.update_prices();
            editor.settle_each(&slots, context).map(|_| true)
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
        let mut lines = CoverEditor::new(self.best.listing, self.best.aim, Steps::Direct);
        lines.take_fullest_lines();
        if lines.score() < self.best.score() {
            self.best = lines;
        }
        outcome
    }

    pub fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let temperature = self.temperature(crew.work());
        let (current, others) = self.editors.split_first_mut().expect("a search has a lane");
        others.iter_mut().for_each(|editor| editor.cover.copy(&current.cover));
        let work = (crew.work() / ROUNDS / crew.len() as u64).clamp(ROUND[0], ROUND[1]);
        for editor in &mut self.editors {
            editor.changes.clear();
            editor.update_prices();
        }
        let outcome = crew.repeat(
            &mut self.editors,
            |_, _| work,
            |editor, context| editor.random_move(temperature, context).map(|_| true),
        );
        self.editors.sort_by(|a, b| a.score().total_cmp(&b.score()));
        let outcome = outcome.and_then(|()| self.replay(temperature, crew.first()));
        if self.editors[0].score() < self.best.score() {
            self.best.cover.copy(&self.editors[0].cover);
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
            self.editors[0].cover.copy(&self.best.cover);
        }
        let phase = (now - self.cooling[0]) as f64 / (self.cooling[1] - self.cooling[0]) as f64;
        HEAT * self.best.typical_stake() * (1.0 - phase / FROZEN).max(0.0)
    }

    fn replay(&mut self, temperature: f64, context: &mut Context) -> Result<(), Halt> {
        let (current, others) = self.editors.split_first_mut().expect("a search has a lane");
        for change in others.iter_mut().flat_map(|editor| editor.changes.drain(..)) {
            let tolerance = context.random().tolerance(temperature);
            current.attempt_at(tolerance, |current| current.replay(change, context))?;
        }
        Ok(())
    }

    /// Adds the best of a few grown blocks while there is room, and disturbs nothing.
    pub fn fill(&mut self, tries: usize, context: &mut Context) -> Result<(), Halt> {
        let editor = &mut self.best;
        (0..tries * editor.aim.most_blocks)
            .try_for_each(|_| editor.attempt(|editor| editor.add_newcomer(context)).map(drop))
    }

    /// Has the solver choose every factor anew, a group of blocks at a time, until that gains nothing.
    pub fn solve_factors(&mut self, context: &mut Context) -> Result<(), Halt> {
        let editor = &mut self.best;
        while std::mem::take(&mut self.unsolved) {
            let slots: Vec<usize> = editor.cover.blocks().map(|(slot, _)| slot).collect();
            if self.calls_are_dear {
                let pass = |editor: &mut CoverEditor, context: &mut Context| {
                    slots.chunks(GROUP).try_for_each(|group| editor.fit_factors(group, context))
                };
                context.foresee(|context| {
                    editor.attempt(|editor| pass(editor, context).map(|()| false)).map(drop)
                })?;
            }
            for group in slots.chunks(GROUP) {
                self.unsolved |=
                    editor.attempt(|editor| editor.fit_factors(group, context).map(|()| true))?;
            }
        }
        Ok(())
    }

    /// Drops the members that do nothing, and the blocks that are not worth naming. A cooling lets
    /// such blocks in, and the best cover may date from one.
    pub fn prune(&mut self, context: &mut Context) -> Result<(), Halt> {
        let editor = &mut self.best;
        let mut slots: Vec<usize> = editor.cover.blocks().map(|(slot, _)| slot).collect();
        slots.sort_by(|&a, &b| {
            editor.worth(editor.cover.block(a)).total_cmp(&editor.worth(editor.cover.block(b)))
        });
        for slot in slots {
            editor.attempt(|editor| editor.settle(slot, context).map(|_| true))?;
            if editor.aim.shortest && editor.cover.get(slot).is_some() {
                editor.attempt(|editor| editor.remove(slot, context).map(|_| true))?;
            }
        }
        Ok(())
    }

    /// Gives each fragment back to the block that it was split from, where that is shorter. No step does:
    /// to that block, the fragment's ones are covered already.
    pub fn rejoin_fragments(&mut self, context: &mut Context) -> Result<(), Halt> {
        let editor = &mut self.best;
        for slot in Vec::from_iter(editor.cover.blocks().map(|(slot, _)| slot)) {
            let Some(whole) = editor.cover.whole_of(slot) else { continue };
            editor.attempt(|editor| {
                editor.remove(slot, context)?;
                editor.settle(whole, context).map(|_| true)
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
        self.best.attempt(|editor| {
            while let Some((slot, _)) = editor.weakest() {
                ranks.push(LowerRank {
                    rank: editor.cover.rank,
                    fit: editor.fit(),
                    description_bits: editor.description_bits(),
                });
                editor.remove(slot, context)?;
            }
            Ok(false)
        })?;
        ranks.reverse();
        Ok(ranks)
    }

    /// The blocks that are worth most come first.
    pub fn network(&self) -> Network {
        let editor = &self.best;
        let mut blocks: Vec<&Block> = editor.cover.blocks().map(|(_, block)| block).collect();
        blocks.sort_by(|a, b| editor.worth(b).total_cmp(&editor.worth(a)));
        let members = |block: usize, mode: usize| {
            blocks[block].sides[mode]
                .iter()
                .map(move |&number| editor.listing.indices[mode][number as usize] as usize)
        };
        Network::of_blocks(&editor.listing.shape, blocks.len(), members)
    }
}
