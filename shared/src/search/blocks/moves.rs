//! The moves of the search. Each is judged as a whole, and undone if it did not pay.

use super::GROUP;
use super::cover::{Block, Count, union};
use super::editor::{Change, CoverEditor, Steps};
use super::face::Face;
use super::slices::Cell;
use super::work;
use crate::columns::solve::{Context, Halt, Meter};
use crate::data::random::Random;

/// Draws for an uncovered one before giving up.
const DRAWS: usize = 16;
/// A new block is given up at once if it is worth less than this share of the one that it must beat.
const HOPELESS: f64 = 0.4;
/// The most neighbours that adapt to one change.
const MAX_NEIGHBOURS: usize = 8;
/// The most blocks whose rows are offered another.
const MAX_RIVALS: usize = 6;
/// A block's first sides are chosen at a weight that is up to e to this power too low, or too high.
const BIAS: [f64; 2] = [-1.0, 1.5];

impl CoverEditor<'_> {
    pub(super) fn random_move(&mut self, temperature: f64, context: &mut Context) -> Result<(), Halt> {
        context.meter.spend(work::BLOCK_MOVE + work::BLOCK_GLANCE * self.cover.rank)?;
        let chosen = context.random().below(self.cover.rank.max(1));
        let slot = self.cover.blocks().nth(chosen).map(|(slot, _)| slot);
        let is_kept = slot.is_some_and(|slot| self.is_kept(self.cover.block(slot)));
        let kind = context.random().below(if self.limits_rows() { 12 } else { 20 });
        self.attempt_at(context.random().tolerance(temperature), |editor| match (slot, kind) {
            (Some(slot), 0..7) if is_kept => editor.settle(slot, context).map(|_| true),
            (Some(slot), 8..10) if editor.limits_rows() => editor.branch(slot, context),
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
        let mut slots = self.with_neighbours(slot, count, context.random());
        slots.retain(|&slot| !self.is_kept(self.cover.block(slot)));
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
            part.origin.take_if(|_| parts.is_empty());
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

    /// A row with no room left can join no new block. So one that misses a one leaves a block for a copy of its own,
    /// which then takes up the missed one, and is offered to the others.
    fn branch(&mut self, slot: usize, context: &mut Context) -> Result<bool, Halt> {
        let Some(seed) = self.uncovered_seed(context.random()) else { return Ok(false) };
        let own = Vec::from_iter(
            self.cover.blocks().map(|(slot, _)| slot).filter(|&slot| self.cover.holds(slot, 0, seed[0])),
        );
        let slot = own.get(context.random().below(own.len())).copied().unwrap_or(slot);
        let mut whole = self.remove(slot, context)?;
        whole.sides[0] = whole.sides[0].iter().copied().filter(|&row| row != seed[0]).collect();
        let whole = self.insert(whole, context)?;
        let part = self.insert(Block::single(&seed[..self.listing.order()]), context)?;
        let modes = context.random().order(self.listing.order()).into_iter().filter(|&mode| mode > 0);
        self.fit_sides(part, modes, None, context)?;
        self.fit_factor(&[whole, part], 0, context)?;
        self.make_room(&[part, whole], &[], context)
    }

    /// Joins two blocks, and grows others for the room that this makes.
    fn merge(&mut self, slot: usize, context: &mut Context) -> Result<bool, Halt> {
        let mut partners =
            self.cover.near(self.cover.block(slot), context.random().below(self.listing.order()));
        partners.retain(|&other| other != slot && !self.is_kept(self.cover.block(other)));
        let Some(&partner) = partners.get(context.random().below(partners.len())) else { return Ok(false) };
        let parts = [self.remove(slot, context)?, self.remove(partner, context)?];
        let whole =
            self.insert(Block::new((0..self.listing.order()).map(|mode| union(&parts, mode))), context)?;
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
            if self.cover.block(slot).own.ones == 0 && !self.is_kept(self.cover.block(slot)) {
                self.remove(slot, context)?;
            }
        }
        while let Some((slot, _)) = self.weakest().filter(|_| self.cover.rank > self.aim.most_blocks) {
            self.remove(slot, context)?;
        }
        Ok(true)
    }

    fn grow_anywhere(&mut self, context: &mut Context) -> Result<Option<usize>, Halt> {
        self.uncovered_seed(context.random()).map_or(Ok(None), |seed| self.grow(&seed, context))
    }

    fn uncovered_seed(&self, random: &mut Random) -> Option<Cell> {
        (0..DRAWS)
            .map(|_| self.listing.seeds.draw(&self.listing.ones, random))
            .find(|seed| !self.cover.covers(seed))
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

    pub(super) fn fit_sides(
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
        added.iter().try_for_each(|&slot| self.offer(slot, context))?;
        let changed = added.iter().filter_map(|&slot| self.cover.get(slot)).chain(removed);
        let mut neighbours = self.overlapping(changed, context.random());
        neighbours.retain(|slot| !added.contains(slot));
        self.settle_each(&neighbours, context)?;
        self.settle_each(added, context)?;
        while let Some((slot, _)) =
            self.weakest().filter(|&(_, worth)| self.cover.rank > self.aim.most_blocks || worth <= 0.0)
        {
            // Its rows may now have room for blocks that they had to pass over.
            let mut neighbours =
                if self.limits_rows() { self.rivals(slot, &mut context.meter)? } else { Vec::new() };
            neighbours.truncate(MAX_RIVALS);
            let dropped = self.remove(slot, context)?;
            neighbours.extend(self.overlapping([&dropped].into_iter(), context.random()));
            self.settle_each(&neighbours, context)?;
        }
        Ok(true)
    }

    /// Under a limit on rows, lets each choose between a block and those that it has instead.
    pub(super) fn offer(&mut self, slot: usize, context: &mut Context) -> Result<(), Halt> {
        if !self.limits_rows() || self.cover.get(slot).is_none() {
            return Ok(());
        }
        let mut rivals = self.rivals(slot, &mut context.meter)?;
        rivals.truncate(MAX_RIVALS);
        rivals.chunks(GROUP - 1).try_for_each(|few| self.fit_factor(&[few, &[slot]].concat(), 0, context))
    }

    /// The other blocks, first those whose rows have the most ones over this one's columns.
    fn rivals(&self, slot: usize, meter: &mut Meter) -> Result<Vec<usize>, Halt> {
        let all = Vec::from_iter(self.cover.blocks().map(|(slot, _)| slot));
        let (mut ones, mut shares) = (vec![0u32; self.listing.indices[0].len()], Vec::new());
        Face::new(&self.cover, slot, 0, &all).scan(&self.listing.ones, meter, |row, _| ones[row] += 1)?;
        meter.spend(ones.len() + self.cover.members[0] as usize)?;
        for (other, block) in self.cover.blocks().filter(|&(other, _)| other != slot) {
            let most = block.sides[0].iter().map(|&row| ones[row as usize]).max().unwrap_or(0);
            let volume =
                |block: &Block| block.sides[1..].iter().map(|side| side.len() as f64).product::<f64>();
            let share = f64::from(most) / (volume(block) + volume(self.cover.block(slot)));
            shares.extend((most > 0).then(|| (share * meter.random.between(1.0, 2.0), other)));
        }
        shares.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(shares.into_iter().map(|(_, other)| other).collect())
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
                (&self.listing.ones[mode], *block.sides[mode].get(random.below(block.sides[mode].len()))?);
            let entries = Some(slices.range(index as usize)).filter(|entries| !entries.is_empty())?;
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
