//! Annealing a cover, with editors that share it.
//!
//! In each round, every editor makes its own moves on a copy. Moves mostly touch different blocks,
//! so those of all editors are then replayed on the best copy, and no lane's work is lost.

use super::cover::Block;
use super::editor::{Aim, CoverEditor, Steps};
use super::listing::Listing;
use super::rules::Rules;
use super::{GROUP, patience};
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::blocks::Blocks;
use crate::data::network::Network;
use crate::search::driver::{Cooling, Form, LowerRank, Pace, Rounds, Search, Status};

/// It goes by the work of all lanes.
const COOLING: Cooling = Cooling::new(20_000_000, 0.85);
/// The temperature that a cooling starts at, as a share of a typical block's worth.
const HEAT: f64 = 0.2;
/// Under the paper's strategy, the blocks that are grown for each that is kept.
const STARTS: usize = 8;

/// What follows the first cover.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Course {
    Annealing,
    /// The paper has no CP, so its strategy grows blocks and alternates over their factors.
    Alternation,
    StartOnly,
}

pub(super) struct BlockSearch<'a> {
    best: CoverEditor<'a>,
    /// Between rounds, the first has the current cover.
    editors: Vec<CoverEditor<'a>>,
    cooling: Cooling,
    /// Whether the best cover has changed since the solver last went over its factors.
    unsolved: bool,
    /// Whether the problems of a pass over the factors should share a call.
    pub calls_are_dear: bool,
    /// The blocks of an earlier search on the same data.
    pub origin: Option<Blocks>,
    pub course: Course,
}

impl<'a> BlockSearch<'a> {
    pub fn new(listing: &'a Listing, aim: Aim, steps: Steps, rules: Option<&'a Rules>, lanes: usize) -> Self {
        let editor = || CoverEditor::new(listing, aim, steps, rules);
        Self {
            best: editor(),
            editors: (0..lanes).map(|_| editor()).collect(),
            cooling: COOLING,
            unsolved: true,
            calls_are_dear: false,
            origin: None,
            course: Course::Annealing,
        }
    }

    /// Takes up earlier blocks, and fits them to this search's aim.
    fn resume(&mut self, blocks: &Blocks, context: &mut Context) -> Result<(), Halt> {
        let editor = &mut self.best;
        let listing = editor.listing;
        let block = |sides: &Vec<Vec<u32>>| {
            Block::new(sides.iter().enumerate().map(|(mode, side)| listing.numbered(mode, side)))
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

    /// Leaves no slot idle while a one is uncovered, and no cover that is worse than the fullest lines.
    pub fn secure_floor(&mut self, context: &mut Context) -> Result<(), Halt> {
        self.best.steps = Steps::Direct;
        let outcome = self.best.fill_idle_slots(context);
        let mut lines = CoverEditor::new(self.best.listing, self.best.aim, Steps::Direct, None);
        lines.take_fullest_lines();
        if lines.score() < self.best.score() {
            self.best = lines;
        }
        outcome
    }

    fn replay(&mut self, temperature: f64, context: &mut Context) -> Result<(), Halt> {
        let (current, others) = self.editors.split_first_mut().expect("a search has a lane");
        for change in others.iter_mut().flat_map(|editor| editor.changes.drain(..)) {
            let tolerance = context.random().tolerance(temperature);
            current.attempt_at(tolerance, |current| current.replay(change, context))?;
        }
        Ok(())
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
}

impl Search for BlockSearch<'_> {
    fn start(&mut self, context: &mut Context) -> Result<(), Halt> {
        if let Some(rules) = self.best.rules.filter(|rules| !rules.origins.is_empty()) {
            self.best.take_up(rules, context)?;
            self.editors.iter_mut().for_each(|editor| editor.loyalty = self.best.loyalty);
        } else if let Some(origin) = self.origin.take() {
            self.resume(&origin, context)?;
        }
        if self.best.cover.rank == 0 && self.best.rules.is_none() {
            self.best.take_fullest_lines();
            context.meter.spend_long(self.best.cover.covered.ones)?;
        }
        if self.course == Course::Alternation {
            for _ in 0..STARTS * self.best.aim.most_blocks {
                self.best.attempt(|editor| editor.add_newcomer(context))?;
            }
            self.solve_factors(context)?;
        }
        Ok(())
    }

    fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let (warmth, begins) = self.cooling.at(crew.work());
        if begins {
            self.editors[0].cover.copy(&self.best.cover);
        }
        let temperature = HEAT * self.best.typical_stake() * warmth;
        let (current, others) = self.editors.split_first_mut().expect("a search has a lane");
        others.iter_mut().for_each(|editor| editor.cover.copy(&current.cover));
        let work = Rounds::ANNEALING.grant(crew.work() / crew.len() as u64);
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

    fn cost(&self) -> f64 {
        self.best.score()
    }

    fn pace(&self) -> Pace {
        let Listing { shape, count_listed, .. } = self.best.listing;
        let share = self.best.rules.map_or(1.0, |rules| rules.share_of_patience(&self.best.cover));
        Pace::Work(share * patience(Form { shape, listed: *count_listed }, self.best.cover.rank))
    }

    fn status(&self) -> Status {
        let (fit, description_bits) = (Some(self.best.fit()), Some(self.best.description_bits()));
        // The result will be refused, so there is no point in going on.
        let is_hopeless = self
            .best
            .rules
            .is_some_and(|rules| !rules.allow(&self.best.cover, rules.kept_slots(&self.best.cover)));
        let is_done = (self.course != Course::Annealing || is_hopeless).then_some(true);
        Status { fit, description_bits, is_done, ..Status::default() }
    }

    /// Drops the members that do nothing, and the blocks that are not worth naming. A cooling lets
    /// such blocks in, and the best cover may date from one.
    fn tidy(&mut self, context: &mut Context) -> Result<(), Halt> {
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

    /// The blocks that are worth most come first.
    fn network(&self) -> Network {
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
