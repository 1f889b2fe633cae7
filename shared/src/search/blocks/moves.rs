//! The moves of the search. Each is judged as a whole, and undone if it did not pay.

use super::GROUP;
use super::cover::{Block, Count, union};
use super::editor::{Change, CoverEditor, Steps};
use super::slices::Cell;
use super::work;
use crate::columns::solve::{Context, Halt};
use crate::data::random::Random;

/// Draws for an uncovered one before giving up.
const DRAWS: usize = 16;
/// A new block is given up at once if it is worth less than this share of the one that it must beat.
const HOPELESS: f64 = 0.4;
/// The most neighbours that adapt to one change.
const MAX_NEIGHBOURS: usize = 8;
/// A block's first sides are chosen at a weight that is up to e to this power too low, or too high.
const BIAS: [f64; 2] = [-1.0, 1.5];

impl CoverEditor<'_> {
    pub(super) fn random_move(&mut self, temperature: f64, context: &mut Context) -> Result<(), Halt> {
        context.meter.spend(work::BLOCK_MOVE + work::BLOCK_GLANCE * self.cover.rank)?;
        let chosen = context.random().below(self.cover.rank.max(1));
        let slot = self.cover.blocks().nth(chosen).map(|(slot, _)| slot);
        let kind = context.random().below(20);
        self.attempt_at(context.random().tolerance(temperature), |editor| match (slot, kind) {
            (Some(slot), 0..2) => editor.rebuild(slot, context),
            (Some(slot), 2..4) => editor.split(slot, context),
            (Some(slot), 4..6) => editor.shake(slot, context),
            (Some(slot), 6) => editor.merge(slot, context),
            (Some(slot), 7) if editor.steps == Steps::Direct => editor.regroup(slot, context),
            _ => editor.add_newcomer(context),
        })
        .map(drop)
    }

    /// Grows a block from a random one, in the weakest's place if there is no room.
    pub(super) fn add_newcomer(&mut self, context: &mut Context) -> Result<bool, Halt> {
        let full = self.cover.rank >= self.aim.most_blocks;
        let bar = self.weakest().filter(|_| full).map_or(0.0, |(_, worth)| worth.max(0.0) * HOPELESS);
        match self.grow_anywhere(context)? {
            Some(slot) if self.worth(self.cover.block(slot)) > bar => self.make_room(&[slot], &[], context),
            _ => Ok(false),
        }
    }

    /// Takes out a block and some that are near it, and grows others from their ones.
    fn rebuild(&mut self, slot: usize, context: &mut Context) -> Result<bool, Halt> {
        let count = 1 + context.random().below(3);
        let slots = self.with_neighbours(slot, count, context.random());
        let draw = |turn: usize| self.seed_in(slots[turn % slots.len()], context.random());
        let seeds: Vec<Cell> = (0..3 * slots.len()).filter_map(draw).collect();
        let removed = slots.iter().map(|&slot| self.remove(slot, context)).collect::<Result<Vec<_>, _>>()?;
        // With one block fewer they may merge, and with one more divide.
        let (wanted, mut grown) = (slots.len() + context.random().below(3) - 1, Vec::new());
        for seed in &seeds {
            if grown.len() < wanted && !self.cover.covers(seed) {
                grown.extend(self.grow(seed, context)?);
            }
        }
        self.make_room(&grown, &removed, context)
    }

    /// Parts a block along one mode, and lets each part find its own other sides.
    fn split(&mut self, slot: usize, context: &mut Context) -> Result<bool, Halt> {
        let mode = context.random().below(self.listing.order());
        let mut members = self.cover.block(slot).sides[mode].to_vec();
        if members.len() < 2 {
            return Ok(false);
        }
        context.random().shuffle(&mut members);
        let cut = if context.random().chance(0.5) { 1 } else { members.len() / 2 };
        let (whole, mut parts) = (self.remove(slot, context)?, Vec::new());
        for members in [&members[..cut], &members[cut..]] {
            let mut part = whole.clone();
            part.sides[mode] = members.into();
            parts.push(self.insert(part, context)?);
        }
        for &part in &parts {
            let others =
                context.random().order(self.listing.order()).into_iter().filter(|&other| other != mode);
            self.fit_sides(part, others, None, context)?;
        }
        self.settle_each(&parts, context)?;
        self.make_room(&parts, &[whole], context)
    }

    /// Joins two blocks, and grows others for the room that this makes.
    fn merge(&mut self, slot: usize, context: &mut Context) -> Result<bool, Halt> {
        let mut partners =
            self.cover.near(self.cover.block(slot), context.random().below(self.listing.order()));
        partners.retain(|&other| other != slot);
        let Some(&partner) = partners.get(context.random().below(partners.len())) else { return Ok(false) };
        let parts = [self.remove(slot, context)?, self.remove(partner, context)?];
        let sides = (0..self.listing.order()).map(|mode| union(&parts, mode).into()).collect();
        let whole = self.insert(Block { sides, own: Count::default() }, context)?;
        self.settle(whole, context)?;
        let stronger = self.worth(&parts[0]).max(self.worth(&parts[1]));
        if self.cover.get(whole).is_none_or(|whole| self.worth(whole) <= stronger) {
            return Ok(false);
        }
        let mut added = vec![whole];
        for _ in 0..3 {
            added.extend(self.grow_anywhere(context)?);
        }
        self.make_room(&added, &parts, context)
    }

    /// Lets a block swell or shrink at another weight, and then settle.
    fn shake(&mut self, slot: usize, context: &mut Context) -> Result<bool, Halt> {
        let (before, bias) = (self.cover.block(slot).clone(), draw_bias(context.random()));
        let modes = context.random().order(self.listing.order());
        self.fit_sides(slot, modes.iter().chain(&modes).copied(), Some(bias), context)?;
        if self.cover.get(slot).is_none_or(|after| after.is(&before)) {
            return Ok(false);
        }
        if context.random().chance(0.5) {
            self.settle(slot, context)?;
        }
        self.make_room(&[slot], &[before], context)
    }

    /// Solves the factors of a block and its neighbours together, so that an index can change blocks.
    fn regroup(&mut self, slot: usize, context: &mut Context) -> Result<bool, Halt> {
        let slots = self.with_neighbours(slot, GROUP, context.random());
        if slots.len() > 1 {
            self.fit_factors(&slots, context)?;
        }
        Ok(true)
    }

    pub(super) fn fit_factors(&mut self, slots: &[usize], context: &mut Context) -> Result<(), Halt> {
        let modes = context.random().order(self.listing.order());
        modes.into_iter().try_for_each(|mode| self.fit_factor(slots, mode, context))
    }

    /// Repeats a move that another editor kept.
    pub(super) fn replay(&mut self, [removed, added]: Change, context: &mut Context) -> Result<bool, Halt> {
        let slot_of =
            |block: &Block| self.cover.blocks().find(|(_, own)| own.is(block)).map(|(slot, _)| slot);
        let slots: Vec<usize> = removed.iter().filter_map(slot_of).collect();
        slots.into_iter().try_for_each(|slot| self.remove(slot, context).map(drop))?;
        for block in added {
            let slot = self.insert(block, context)?;
            if self.cover.block(slot).own.ones == 0 {
                self.remove(slot, context)?;
            }
        }
        while let Some((slot, _)) = self.weakest().filter(|_| self.cover.rank > self.aim.most_blocks) {
            self.remove(slot, context)?;
        }
        Ok(true)
    }

    fn grow_anywhere(&mut self, context: &mut Context) -> Result<Option<usize>, Halt> {
        let mut seeds = (0..DRAWS).map(|_| self.listing.seeds.draw(&self.listing.ones, context.random()));
        seeds.find(|seed| !self.cover.covers(seed)).map_or(Ok(None), |seed| self.grow(&seed, context))
    }

    /// The slot of the block that grows from an uncovered one, unless it withers.
    fn grow(&mut self, seed: &Cell, context: &mut Context) -> Result<Option<usize>, Halt> {
        let (slot, order) = (self.cover.free_slot(), self.listing.order());
        self.put(slot, Some(Block::single(&seed[..order])));
        self.cover.covered += Count { known: 1, ones: 1 };
        let (modes, bias) = (context.random().order(order), draw_bias(context.random()));
        self.fit_sides(slot, modes, Some(bias), context)?;
        self.settle(slot, context)?;
        Ok(self.cover.get(slot).map(|_| slot))
    }

    fn fit_sides(
        &mut self,
        slot: usize,
        modes: impl IntoIterator<Item = usize>,
        bias: Option<f64>,
        context: &mut Context,
    ) -> Result<(), Halt> {
        for mode in modes {
            if self.cover.get(slot).is_some() {
                self.fit_side(slot, mode, bias, context)?;
            }
        }
        Ok(())
    }

    pub(super) fn settle_each(&mut self, slots: &[usize], context: &mut Context) -> Result<bool, Halt> {
        slots.iter().try_fold(false, |changed, &slot| Ok(self.settle(slot, context)? || changed))
    }

    /// Lets the blocks around a change adapt to it, and drops the weakest while there are too many.
    fn make_room(&mut self, added: &[usize], removed: &[Block], context: &mut Context) -> Result<bool, Halt> {
        let changed = added.iter().filter_map(|&slot| self.cover.get(slot)).chain(removed);
        let mut neighbours = self.overlapping(changed, context.random());
        neighbours.retain(|slot| !added.contains(slot));
        self.settle_each(&neighbours, context)?;
        self.settle_each(added, context)?;
        while let Some((slot, _)) =
            self.weakest().filter(|&(_, worth)| self.cover.rank > self.aim.most_blocks || worth <= 0.0)
        {
            let dropped = self.remove(slot, context)?;
            let neighbours = self.overlapping([&dropped].into_iter(), context.random());
            self.settle_each(&neighbours, context)?;
        }
        Ok(true)
    }

    fn overlapping<'b>(&self, blocks: impl Iterator<Item = &'b Block>, random: &mut Random) -> Vec<usize> {
        let mut slots: Vec<usize> = blocks.flat_map(|block| self.cover.near(block, 0)).collect();
        slots.sort_unstable();
        slots.dedup();
        random.shuffle(&mut slots);
        slots.truncate(MAX_NEIGHBOURS);
        slots
    }

    /// A slot and random ones near it, up to `count` in all.
    fn with_neighbours(&self, slot: usize, count: usize, random: &mut Random) -> Vec<usize> {
        let mut slots = self.cover.near(self.cover.block(slot), random.below(2));
        slots.retain(|&other| other != slot);
        random.shuffle(&mut slots);
        slots.insert(0, slot);
        slots.truncate(count);
        slots
    }

    /// A one of a block, if a few draws find one.
    fn seed_in(&self, slot: usize, random: &mut Random) -> Option<Cell> {
        let (block, mut cell) = (self.cover.block(slot), Cell::default());
        for _ in 0..DRAWS {
            let mode = random.below(block.sides.len());
            let (slices, index) =
                (&self.listing.ones[mode], block.sides[mode][random.below(block.sides[mode].len())]);
            let entries = slices.range(index as usize);
            slices.read(index as usize, entries.start + random.below(entries.len()), &mut cell);
            if (0..block.sides.len()).all(|mode| self.cover.holds(slot, mode, cell[mode])) {
                return Some(cell);
            }
        }
        None
    }
}

fn draw_bias(random: &mut Random) -> f64 {
    libm::exp(random.between(BIAS[0], BIAS[1]))
}
