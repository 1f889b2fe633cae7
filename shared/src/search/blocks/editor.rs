//! The steps that improve a cover, and the transactions that undo what did not pay.

use super::candidates::Candidates;
use super::cover::{Block, Count, Cover, total};
use super::face::Face;
use super::listing::Listing;
use super::rules::Rules;
use crate::columns::qubo::{ColumnBatch, Ties};
use crate::columns::solve::{Context, Halt, Method};
use crate::data::cost::{Costs, Fit};

/// A block that still changes after this many turns of every mode is left as it is.
const MAX_TURNS: usize = 8;

/// What a search lowers, and with how many blocks.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub costs: Costs,
    pub most_blocks: usize,
    /// Judges a cover by its description, not its cost, so that a block must be worth naming.
    pub shortest: bool,
    pub no_false_ones: bool,
}

/// Who decides whether an index joins one block, which is a column problem of rank 1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Steps {
    /// The search reads the answer off the sign.
    Direct,
    BySolver,
}

/// The blocks that a move took away, and those that it added.
pub(super) type Change = [Vec<Block>; 2];

/// Aligned so that two threads never write to one cache line.
#[repr(align(128))]
pub(super) struct CoverEditor<'a> {
    pub listing: &'a Listing,
    pub aim: Aim,
    pub steps: Steps,
    pub rules: Option<&'a Rules>,
    /// What it costs to lose one of the start's patterns. It is 0 until they have their rows.
    pub loyalty: f64,
    pub cover: Cover,
    pub candidates: Candidates,
    /// For each mode, what an index must gain to be worth naming in a block.
    pub prices: Vec<f64>,
    /// Likewise for a block. Each one makes the factors larger, and so every member dearer to name.
    block_price: f64,
    /// What the slots held before the current move.
    journal: Vec<(usize, Option<Block>)>,
    /// The moves that changed the score since they were last collected.
    pub changes: Vec<Change>,
}

impl<'a> CoverEditor<'a> {
    pub fn new(listing: &'a Listing, aim: Aim, steps: Steps, rules: Option<&'a Rules>) -> Self {
        let (cover, candidates, prices) =
            (Cover::new(listing), Candidates::new(listing), vec![0.0; listing.order()]);
        Self {
            listing,
            aim,
            steps,
            rules,
            loyalty: 0.0,
            cover,
            candidates,
            prices,
            block_price: 0.0,
            journal: Vec::new(),
            changes: Vec::new(),
        }
    }

    /// One with the same aim, and no blocks.
    pub fn blank(&self) -> Self {
        Self { loyalty: self.loyalty, ..Self::new(self.listing, self.aim, self.steps, self.rules) }
    }

    pub fn fit(&self) -> Fit {
        Fit::new(self.listing.count_ones, self.cover.covered.ones, self.cover.covered.known)
    }

    pub fn description_bits(&self) -> f64 {
        let factors = self.cover.members.iter().zip(&self.listing.shape);
        let nodes = factors.map(|(&ones, &size)| [ones, size as u64 * self.cover.rank as u64]);
        self.fit().bits_with(nodes, self.listing.count_known)
    }

    /// Lower is better.
    pub fn score(&self) -> f64 {
        self.score_of_fit()
            - self.rules.map_or(0.0, |rules| self.loyalty * rules.count_loyal(&self.cover) as f64)
    }

    fn score_of_fit(&self) -> f64 {
        let (fit, known) = (self.fit(), self.listing.count_known);
        match self.aim {
            Aim { no_false_ones: true, .. } if fit.false_ones > 0 => f64::INFINITY,
            Aim { shortest: false, costs, .. } => -costs.gain(fit.covered(), fit.explained()),
            // Blocks of zeros would shorten the description too, but they are not what was asked for.
            _ if fit.covered() > 0 && fit.densities(known).is_sorted() && fit.missed > 0 => f64::INFINITY,
            _ => self.description_bits(),
        }
    }

    /// Prices a member at the bits that name it, over those that covering a one saves.
    pub fn update_prices(&mut self) {
        let (bits, priced) = (self.bits_per_gain(), self.aim.shortest && self.cover.rank > 0);
        for (mode, price) in self.prices.iter_mut().enumerate().filter(|_| priced) {
            let cells = self.listing.shape[mode] as f64 * self.cover.rank as f64;
            let naming = libm::log2((cells / self.cover.members[mode] as f64 - 1.0).max(1.0));
            *price = naming / bits;
        }
        if priced {
            let members: u64 = self.cover.members.iter().sum();
            self.block_price = members as f64 * libm::log2(1.0 + 1.0 / self.cover.rank as f64) / bits;
        }
    }

    /// About how much shorter the description gets for each unit of cost that is saved.
    fn bits_per_gain(&self) -> f64 {
        let [inside, outside] = self.fit().densities(self.listing.count_known);
        libm::log2(inside / outside).max(1.0) / self.aim.costs.missed as f64
    }

    /// What a block among the weaker ones adds to the score.
    pub fn typical_stake(&self) -> f64 {
        let mut worths: Vec<f64> = self.cover.blocks().map(|(_, block)| self.worth(block).max(0.0)).collect();
        worths.sort_by(f64::total_cmp);
        worths.get(worths.len() / 4).unwrap_or(&0.0)
            * if self.aim.shortest { self.bits_per_gain() } else { 1.0 }
    }

    /// What the cover would lose without this block, as of its last count.
    pub fn worth(&self, block: &Block) -> f64 {
        let price: f64 =
            block.sides.iter().zip(&self.prices).map(|(side, price)| side.len() as f64 * price).sum();
        let loyalty = match block.origin {
            Some((_, true)) => self.loyalty / if self.aim.shortest { self.bits_per_gain() } else { 1.0 },
            _ => 0.0,
        };
        self.aim.costs.gain(block.own.known, block.own.ones) - price - self.block_price + loyalty
    }

    pub fn is_kept(&self, block: &Block) -> bool {
        self.rules.is_some_and(|rules| rules.is_kept(block))
    }

    pub fn limits_rows(&self) -> bool {
        self.rules.is_some_and(|rules| rules.most_per_row < self.aim.most_blocks)
    }

    /// Of those that may go. One with too few rows is worth nothing.
    pub fn weakest(&self) -> Option<(usize, f64)> {
        let is_small =
            |block: &Block| self.rules.is_some_and(|rules| block.sides[0].len() < rules.least_rows);
        let worth = |(slot, block)| (slot, if is_small(block) { f64::MIN } else { self.worth(block) });
        self.cover
            .blocks()
            .filter(|(_, block)| !self.is_kept(block))
            .map(worth)
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Makes a move, and keeps it if the score is no worse, the rules hold, and `act` does not give up with false.
    pub fn attempt(&mut self, act: impl FnOnce(&mut Self) -> Result<bool, Halt>) -> Result<bool, Halt> {
        self.attempt_at(0.0, act)
    }

    /// As [`attempt`](Self::attempt), but also keeps a move that is worse by less than `tolerance`.
    pub fn attempt_at(
        &mut self,
        tolerance: f64,
        act: impl FnOnce(&mut Self) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        let (before, covered) = (self.score(), self.cover.covered);
        self.journal.clear();
        let outcome = act(self);
        let is_allowed = |rules: &Rules| rules.allow(&self.cover, self.journal.iter().map(|&(slot, _)| slot));
        let after = if outcome == Ok(true)
            && self.cover.rank <= self.aim.most_blocks
            && self.rules.is_none_or(is_allowed)
        {
            self.score()
        } else {
            f64::NAN
        };
        if after < before + tolerance && after != before {
            let change = self.change();
            self.changes.push(change);
        } else if after != before {
            while let Some((slot, block)) = self.journal.pop() {
                self.cover.put(slot, block);
            }
            self.cover.covered = covered;
        }
        outcome.map(|_| after < before)
    }

    fn change(&mut self) -> Change {
        self.journal.sort_by_key(|&(slot, _)| slot);
        self.journal.dedup_by_key(|&mut (slot, _)| slot);
        let mut change = Change::default();
        for (slot, old) in self.journal.drain(..) {
            let new = self.cover.get(slot);
            if old.as_ref().zip(new).is_none_or(|(old, new)| !old.is(new)) {
                change[0].extend(old);
                change[1].extend(new.cloned());
            }
        }
        change
    }

    /// Changes a slot, and leaves the count of what is covered to the caller.
    pub fn put(&mut self, slot: usize, mut block: Option<Block>) {
        if let Some((rules, block)) = self.rules.zip(block.as_mut()) {
            rules.judge_loyalty(block);
        }
        let old = self.cover.put(slot, block);
        self.journal.push((slot, old));
    }

    /// Counts what a block alone covers.
    pub fn recount(&mut self, slot: usize, context: &mut Context) -> Result<Count, Halt> {
        let block = self.cover.block(slot);
        // The longest side is the one best not scanned.
        let mode = (0..block.sides.len()).max_by_key(|&mode| block.sides[mode].len()).unwrap_or(0);
        let face = Face::new(&self.cover, slot, mode, &[slot]);
        let own = total(face.count_by_index(self.listing, None, &mut self.candidates, &mut context.meter)?);
        self.put(slot, Some(Block { own, ..block.clone() }));
        Ok(own)
    }

    pub fn insert(&mut self, block: Block, context: &mut Context) -> Result<usize, Halt> {
        let slot = self.cover.free_slot();
        self.put(slot, Some(block));
        let own = self.recount(slot, context)?;
        self.cover.covered += own;
        Ok(slot)
    }

    pub fn remove(&mut self, slot: usize, context: &mut Context) -> Result<Block, Halt> {
        let own = self.recount(slot, context)?;
        let block = self.cover.block(slot).clone();
        self.cover.covered -= own;
        self.put(slot, None);
        Ok(block)
    }

    /// Chooses a block's best members in one mode, and tells whether they changed. Without any, the
    /// block goes. With a `bias`, a missed one counts that many times its cost, and members are free.
    pub fn fit_side(
        &mut self,
        slot: usize,
        mode: usize,
        bias: Option<f64>,
        context: &mut Context,
    ) -> Result<bool, Halt> {
        if mode > 0 && self.is_kept(self.cover.block(slot)) {
            return Ok(false);
        }
        let (costs, price) = (self.aim.costs, if bias.is_some() { 0.0 } else { self.prices[mode] });
        let extra = (bias.unwrap_or(1.0) - 1.0) * costs.missed as f64;
        let gain = |count: Count| costs.gain(count.known, count.ones) + extra * count.ones as f64 - price;
        let face = Face::new(&self.cover, slot, mode, &[slot]);
        let counts = face.count_by_index(
            self.listing,
            Some(&|best| gain(best) > 0.0),
            &mut self.candidates,
            &mut context.meter,
        )?;
        let mut block = self.cover.block(slot).clone();
        let before = block.sides[mode].len();
        let mut gains = Vec::from_iter(counts.iter().map(|&count| gain(count)));
        if let Some(rules) = self.rules {
            rules.amend(&mut gains, price, &self.cover, slot, mode, &self.candidates);
        }
        let joins = self.decide(gains.into_iter(), before, context)?;

        let chosen = || (0..counts.len()).filter(|&candidate| joins[candidate]);
        let changed = !chosen().eq(0..before);
        block.own = total(chosen().map(|candidate| counts[candidate]));
        self.cover.covered += block.own;
        self.cover.covered -= total(counts[..before].iter().copied());
        if changed {
            block.sides[mode] = chosen().map(|candidate| self.candidates.indices[candidate]).collect();
        }
        self.put_unless_empty(slot, block);
        Ok(changed)
    }

    pub fn put_unless_empty(&mut self, slot: usize, block: Block) {
        let stays = block.sides.iter().all(|side| !side.is_empty()) || self.is_kept(&block);
        self.put(slot, stays.then_some(block));
    }

    /// Whether each candidate joins. The first `members` are in the block now.
    fn decide(
        &self,
        gains: impl ExactSizeIterator<Item = f64>,
        members: usize,
        context: &mut Context,
    ) -> Result<Vec<bool>, Halt> {
        let columns = gains.len();
        if self.steps == Steps::Direct {
            context.meter.count(Method::BitFlips, columns);
            return Ok(gains.map(|gain| gain > 0.0).collect());
        }
        // In lowest terms, a problem of rank 1 is its sign.
        let weights = gains.map(|gain| if gain > 0.0 { -1 } else { 1 }).collect();
        let incumbents = (0..columns).map(|column| u64::from(column < members)).collect();
        let batch =
            ColumnBatch { rank: 1, columns, patterns: vec![1], weights, incumbents, ties: Ties::FewestOnes };
        Ok(context.solve(&batch)?.into_iter().map(|answer| answer == 1).collect())
    }

    /// Fits a block's sides in turn, from a random one on, until none changes. Tells whether any did.
    pub fn settle(&mut self, slot: usize, context: &mut Context) -> Result<bool, Halt> {
        let order = self.listing.order();
        let (first, mut steady, mut changed) = (context.random().below(order), 0, false);
        for mode in (0..order).cycle().skip(first).take(MAX_TURNS * order) {
            if steady == order || self.cover.get(slot).is_none() {
                break;
            }
            let moved = self.fit_side(slot, mode, None, context)?;
            (steady, changed) = (if moved { 1 } else { steady + 1 }, changed || moved);
        }
        Ok(changed)
    }
}
