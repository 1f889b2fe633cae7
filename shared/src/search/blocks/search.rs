//! Annealing a cover, with editors that share it.
//!
//! In each round, every editor makes its own moves on a copy. Moves mostly touch different blocks,
//! so those of the others are then replayed on the best copy, and no lane's gain is lost.

use async_trait::async_trait;

use super::cover::Block;
use super::editor::{Aim, Change, CoverEditor, Steps};
use super::listing::Listing;
use super::rules::Rules;
use super::{GROUP, by_slice, patience};
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::blocks::Blocks;
use crate::data::network::Network;
use crate::search::driver::{Cadence, Cooling, Form, LowerRank, Pace, Rounds, Search, Status};

/// A move takes from a few hundred units of work to many millions, so only many of them take equally long.
const CADENCE: Cadence = Cadence::new(Rounds::ANNEALING, 48, 6, 4);
/// Replaying moves that have not paid gets a part in so many of a lane's round.
const REPLAY: u64 = 7;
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
    pub best: CoverEditor<'a>,
    current: CoverEditor<'a>,
    lanes: Vec<Lane<'a>>,
    cadence: Cadence,
    cooling: Cooling,
    /// Whether the best cover has changed since the solver last went over its factors.
    unsolved: bool,
    /// Whether the problems of a pass over the factors should share a call.
    pub calls_are_dear: bool,
    /// Whether each later cooling begins by factoring each slice [alone](by_slice).
    pub refits_slices: bool,
    /// The work after which it does so afresh, once. Any sooner, that cover would win before the usual moves had shown theirs.
    slices_due: Option<u64>,
    /// The blocks of an earlier search on the same data.
    pub origin: Option<Blocks>,
    pub course: Course,
}

struct Lane<'a> {
    editor: CoverEditor<'a>,
    /// Its work when the round began.
    begun: u64,
}

impl<'a> BlockSearch<'a> {
    /// `outlook` is the work that it can expect.
    pub fn new(listing: &'a Listing, aim: Aim, steps: Steps, rules: Option<&'a Rules>, outlook: u64) -> Self {
        let editor = || CoverEditor::new(listing, aim, steps, rules);
        Self {
            best: editor(),
            current: editor(),
            lanes: Vec::new(),
            cadence: CADENCE.expecting(outlook),
            refits_slices: false,
            slices_due: Some(outlook / 3),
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

    /// Repeats the moves of other lanes, the best lane's first. Threads wait meanwhile, so once that has taken
    /// `work`, it passes over the lanes that have not `gained`.
    fn replay(
        &mut self,
        lanes: impl Iterator<Item = (bool, Vec<Change>)>,
        work: u64,
        temperature: f64,
        context: &mut Context,
    ) -> Result<(), Halt> {
        let end = context.meter.work() + work;
        for (has_gained, changes) in lanes {
            if !has_gained && context.meter.work() > end {
                break;
            }
            for change in changes {
                let tolerance = context.random().tolerance(temperature);
                self.current.attempt_at(tolerance, |current| current.replay(change, context))?;
            }
        }
        self.current.changes.clear();
        Ok(())
    }

    /// Has the solver choose every factor anew, a group of blocks at a time, until that gains nothing. Where calls
    /// are dear, a new problem keeps its incumbent and waits for one to fill, and a later pass has its answer.
    fn solve_factors(&mut self, context: &mut Context) -> Result<(), Halt> {
        let editor = &mut self.best;
        while std::mem::take(&mut self.unsolved) {
            let (slots, calls) =
                (Vec::from_iter(editor.cover.blocks().map(|(slot, _)| slot)), context.meter.calls());
            for group in slots.chunks(GROUP) {
                self.unsolved |= context.postponing(self.calls_are_dear, |context| {
                    editor.attempt(|editor| editor.fit_factors(group, context).map(|()| true))
                })?;
            }
            self.unsolved |= self.calls_are_dear && context.meter.calls() > calls;
        }
        Ok(())
    }

    /// The same, until no problem waits.
    pub fn finish_factors(&mut self, context: &mut Context) -> Result<(), Halt> {
        self.solve_factors(context)?;
        while context.solver.catch_up(&mut context.meter)? {
            self.unsolved = true;
            self.solve_factors(context)?;
        }
        Ok(())
    }

    /// Drops the members that do nothing, and the blocks that are not worth naming. A cooling lets
    /// such blocks in, and the best cover may date from one.
    fn prune(&mut self, context: &mut Context) -> Result<(), Halt> {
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

#[async_trait(?Send)]
impl Search for BlockSearch<'_> {
    fn start(&mut self, context: &mut Context) -> Result<(), Halt> {
        if let Some(rules) = self.best.rules.filter(|rules| !rules.origins.is_empty()) {
            self.best.take_up(rules, context)?;
            self.current.loyalty = self.best.loyalty;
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
            self.finish_factors(context)?;
        }
        Ok(())
    }

    async fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        if self.cooling.begins(crew.work()) {
            if self.refits_slices && !self.lanes.is_empty() {
                if self.slices_due.take_if(|&mut due| crew.work() >= due).is_some() {
                    by_slice::refit(&mut self.best, true, crew).await?;
                }
                by_slice::refit(&mut self.best, false, crew).await?;
                self.cooling.begins_anew(crew.work());
            }
            self.current.cover.copy(&self.best.cover);
        }
        let ((width, grant), now) = (self.cadence.next(crew.len()), crew.work());
        let (current, cooling, heat) = (&self.current, &self.cooling, HEAT * self.best.typical_stake());
        self.lanes.resize_with(width.max(self.lanes.len()), || Lane { editor: current.blank(), begun: 0 });
        let width = self.lanes.len() as u64;
        let step = |Lane { editor, begun }: &mut Lane, made: u64, context: &mut Context| {
            if made == 0 {
                editor.cover.copy(&current.cover);
                editor.update_prices();
                *begun = context.meter.work();
            }
            let warmth = cooling.warmth(now + width * (context.meter.work() - *begun));
            editor.random_move(heat * warmth, context).map(|()| true)
        };
        let report = |Lane { editor, .. }: &mut Lane| {
            (
                editor.score(),
                editor.cover.difference_from(&current.cover),
                std::mem::take(&mut editor.changes),
            )
        };
        let mut round = crew.gather(&mut self.lanes, grant, step, report).await;
        self.cadence.record(&round);
        round.reports.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (before, mut reports) = (self.current.score(), round.reports.into_iter());
        reports.next().into_iter().for_each(|(_, difference, _)| self.current.cover.apply(difference));
        self.current.update_prices();
        let others = reports.map(|(score, _, changes)| (score < before, changes));
        let temperature = heat * self.cooling.warmth(crew.work());
        let outcome =
            round.outcome.and_then(|()| self.replay(others, grant / REPLAY, temperature, crew.first()));
        if self.current.score() < self.best.score() {
            self.best.cover.copy(&self.current.cover);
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

    fn tidy(&mut self, context: &mut Context) -> Result<(), Halt> {
        let outcome = if self.calls_are_dear { self.finish_factors(context) } else { Ok(()) };
        outcome.and(self.prune(context))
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
