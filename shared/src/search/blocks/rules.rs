//! The limits and the start, in the listing's numbers. Each step heeds them, and a move that breaks one is undone.

use super::candidates::Candidates;
use super::cover::{Block, Cover};
use super::listing::Listing;
use crate::data::blocks::Sides;
use crate::search::driver::terms::{Column, Terms};

/// A block is loyal to its origin while their sides, but for the rows, have this Jaccard index.
const LOYAL: f64 = 0.8;
/// The share of its patience that a search has when all its blocks are loyal.
const LEAST_PATIENCE: f64 = 0.25;
/// Under a limit on rows, moves are dearer and gains come more slowly.
const LIMITED_PATIENCE: f64 = 4.0;

pub(super) struct Rules {
    pub most_per_row: usize,
    pub least_rows: usize,
    pub apart: Vec<[Column; 2]>,
    pub origins: Vec<Origin>,
    /// Whether those are a start's. If not, they are only a first try.
    pub has_start: bool,
}

/// A pattern to begin from.
pub(super) struct Origin {
    pub sides: Sides,
    pub is_kept: bool,
}

impl Rules {
    /// `free` are blocks that a search without limits found.
    pub fn new(terms: &Terms, free: Vec<Sides>, listing: &Listing) -> Self {
        let number = |(mode, index): Column| Some((mode, *listing.numbered(mode, &[index]).first()?));
        let olds = terms.precedents.iter().map(|old| (&old.sides, old.is_kept));
        let origins = olds.chain(free.iter().map(|sides| (sides, false))).map(|(sides, is_kept)| Origin {
            sides: sides.iter().enumerate().map(|(mode, side)| listing.numbered(mode, side)).collect(),
            is_kept,
        });
        Self {
            most_per_row: terms.most_per_row,
            least_rows: terms.least_rows,
            has_start: terms.past.is_some(),
            apart: terms
                .apart
                .iter()
                .filter_map(|&[one, other]| Some([number(one)?, number(other)?]))
                .collect(),
            origins: origins.filter(|origin| origin.sides[1..].iter().all(|side| !side.is_empty())).collect(),
        }
    }

    pub fn is_kept(&self, block: &Block) -> bool {
        block.origin.is_some_and(|(origin, _)| self.origins[origin].is_kept)
    }

    pub fn kept_slots(&self, cover: &Cover) -> impl Iterator<Item = usize> {
        cover.blocks().filter(|(_, block)| self.is_kept(block)).map(|(slot, _)| slot)
    }

    pub fn judge_loyalty(&self, block: &mut Block) {
        let Some((origin, is_loyal)) = &mut block.origin else { return };
        *is_loyal = block.sides.iter().zip(&self.origins[*origin].sides).skip(1).all(|(side, old)| {
            let shared = side.iter().filter(|index| old.binary_search(index).is_ok()).count();
            shared as f64 >= LOYAL * (side.len() + old.len() - shared) as f64
        });
    }

    pub fn count_loyal(&self, cover: &Cover) -> usize {
        cover.blocks().filter(|(_, block)| matches!(block.origin, Some((_, true)))).count()
    }

    /// The blocks of a start need little search.
    pub fn share_of_patience(&self, cover: &Cover) -> f64 {
        let loyal = self.count_loyal(cover) as f64 / cover.rank.max(1) as f64;
        (1.0 - loyal).max(LEAST_PATIENCE)
            * if self.most_per_row < cover.rank { LIMITED_PATIENCE } else { 1.0 }
    }

    /// Whether a block holds two columns that must stay apart.
    pub fn has_clash(&self, cover: &Cover, slot: usize) -> bool {
        self.apart.iter().any(|pair| pair.iter().all(|&(mode, index)| cover.holds(slot, mode, index)))
    }

    /// Whether a cover keeps to the rules, given that it did before these slots changed.
    pub fn allow(&self, cover: &Cover, changed: impl Iterator<Item = usize>) -> bool {
        let mut heirs = vec![0; self.origins.len()];
        cover.blocks().filter_map(|(_, block)| block.origin).for_each(|(origin, _)| heirs[origin] += 1);
        let mut changed = Vec::from_iter(changed);
        changed.sort_unstable();
        changed.dedup();
        let is_sound = |slot: usize| {
            let Some(block) = cover.get(slot) else { return true };
            (block.sides[0].len() >= self.least_rows || self.least_rows == 1 && self.is_kept(block))
                && !self.has_clash(cover, slot)
                && (self.most_per_row >= cover.rank
                    || block.sides[0].iter().all(|&row| cover.seats(row) <= self.most_per_row))
        };
        heirs
            .into_iter()
            .zip(&self.origins)
            .all(|(heirs, origin)| heirs == 1 || heirs == 0 && !origin.is_kept)
            && changed.into_iter().all(is_sound)
    }

    /// Changes what the candidates for one side of a block gain, so that only those join that may. `price` was
    /// taken off each.
    pub fn amend(
        &self,
        gains: &mut [f64],
        price: f64,
        cover: &Cover,
        slot: usize,
        mode: usize,
        candidates: &Candidates,
    ) {
        let (block, indices) = (cover.block(slot), &candidates.indices);
        let members = block.sides[mode].len();
        if mode == 0 {
            // The rest is fitted around what is kept, so its rows pay no price, and stay where others cover it too.
            for (candidate, gain) in gains.iter_mut().enumerate().filter(|_| self.is_kept(block)) {
                *gain += price + if candidate < members { 0.5 } else { 0.0 };
            }
            for (candidate, gain) in gains.iter_mut().enumerate().filter(|(_, gain)| **gain > 0.0) {
                if cover.seats(indices[candidate]) - usize::from(candidate < members) >= self.most_per_row {
                    *gain = f64::MIN;
                }
            }
            return;
        }
        // A start's own columns have been named already, and stay where leaving gains nothing.
        if let Some((origin, _)) = block.origin {
            let own = gains.iter_mut().zip(indices).take(members);
            own.filter(|(_, index)| self.origins[origin].sides[mode].binary_search(index).is_ok())
                .for_each(|(gain, _)| *gain += price + 0.5);
        }
        for pair in &self.apart {
            // For each of the two, its place among the candidates if that is to be chosen now, and what it gains.
            let claims =
                pair.map(|(own, index)| match candidates.find(index as usize).filter(|_| own == mode) {
                    Some(candidate) => (Some(candidate), gains[candidate]),
                    None if own != mode && cover.holds(slot, own, index) => (None, f64::MAX),
                    None => (None, 0.0),
                });
            if let (Some(weaker), 0.0..) = claims[usize::from(claims[1].1 <= claims[0].1)] {
                gains[weaker] = f64::MIN;
            }
        }
    }
}
