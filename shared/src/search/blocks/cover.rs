//! A set of blocks that is cheap to change, and to change back.

use std::ops::{AddAssign, SubAssign};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::listing::Listing;
use super::slices::Cell;
use crate::data::bits::words;

/// A word of the patterns is given up once this many slots below it are free.
const SPARE_SLOTS: usize = 16;

/// Known cells, and the ones among them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Count {
    pub known: u64,
    pub ones: u64,
}

impl AddAssign for Count {
    fn add_assign(&mut self, other: Self) {
        *self = Self { known: self.known + other.known, ones: self.ones + other.ones };
    }
}

impl SubAssign for Count {
    fn sub_assign(&mut self, other: Self) {
        *self = Self { known: self.known - other.known, ones: self.ones - other.ones };
    }
}

pub(super) fn total(counts: impl IntoIterator<Item = Count>) -> Count {
    let mut total = Count::default();
    counts.into_iter().for_each(|count| total += count);
    total
}

/// A block's indices in one mode, in any order.
pub(super) type Members = Arc<[u32]>;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Block {
    /// No side is empty, but for the rows of one that is kept.
    pub sides: Vec<Members>,
    /// What it alone covered when it was last counted.
    pub own: Count,
    /// The place of the start's pattern that it came from, and whether it is still much like that.
    pub origin: Option<(usize, bool)>,
}

impl Block {
    pub fn new(sides: impl IntoIterator<Item = impl Into<Members>>) -> Self {
        Self { sides: sides.into_iter().map(Into::into).collect(), own: Count::default(), origin: None }
    }

    pub fn single(cell: &[u32]) -> Self {
        Self::new(cell.iter().map(|&index| [index]))
    }

    /// Whether one is an unchanged copy of the other.
    pub fn is(&self, other: &Self) -> bool {
        self.sides.iter().zip(&other.sides).all(|(a, b)| Arc::ptr_eq(a, b) || a == b)
    }

    pub fn members(&self) -> usize {
        self.sides.iter().map(|side| side.len()).sum()
    }
}

/// The indices of a mode that any of these blocks has.
pub(super) fn union<'a>(blocks: impl IntoIterator<Item = &'a Block>, mode: usize) -> Vec<u32> {
    let mut union: Vec<u32> = blocks.into_iter().flat_map(|block| &*block.sides[mode]).copied().collect();
    union.sort_unstable();
    union.dedup();
    union
}

/// The slots in which one cover differs from another, and what it covers.
#[derive(Serialize, Deserialize)]
pub(super) struct Difference(Vec<(usize, Option<Block>)>, Count);

/// Blocks in numbered slots. Whoever changes one keeps `covered` true.
pub(super) struct Cover {
    slots: Vec<Option<Block>>,
    /// For each mode and each 64 slots, the pattern of every index: the blocks that it lies in.
    pub planes: Vec<Vec<Vec<u64>>>,
    sizes: Vec<usize>,
    /// The ones of each mode's factor.
    pub members: Vec<u64>,
    pub rank: usize,
    pub covered: Count,
}

impl Cover {
    pub fn new(listing: &Listing) -> Self {
        Self {
            slots: Vec::new(),
            planes: vec![Vec::new(); listing.order()],
            sizes: listing.indices.iter().map(Vec::len).collect(),
            members: vec![0; listing.order()],
            rank: 0,
            covered: Count::default(),
        }
    }

    pub fn get(&self, slot: usize) -> Option<&Block> {
        self.slots.get(slot)?.as_ref()
    }

    pub fn block(&self, slot: usize) -> &Block {
        self.get(slot).expect("a slot in use")
    }

    pub fn blocks(&self) -> impl Iterator<Item = (usize, &Block)> {
        self.slots.iter().enumerate().filter_map(|(slot, block)| Some((slot, block.as_ref()?)))
    }

    pub fn free_slot(&self) -> usize {
        self.slots.iter().position(Option::is_none).unwrap_or(self.slots.len())
    }

    /// The words in a pattern.
    pub fn words(&self) -> usize {
        self.planes[0].len()
    }

    /// Fills or empties a slot, and returns what it held.
    pub fn put(&mut self, slot: usize, block: Option<Block>) -> Option<Block> {
        self.slots.resize(self.slots.len().max(slot + 1), None);
        let old = std::mem::replace(&mut self.slots[slot], block);
        let new = &self.slots[slot];
        self.rank = self.rank + usize::from(new.is_some()) - usize::from(old.is_some());
        for (mode, planes) in self.planes.iter_mut().enumerate() {
            planes.resize_with(planes.len().max(slot / 64 + 1), || vec![0; self.sizes[mode]]);
            let [old, new] =
                [&old, new].map(|block| block.as_ref().map_or(&[][..], |block| &block.sides[mode]));
            if !std::ptr::eq(old, new) {
                let plane = &mut planes[slot / 64];
                old.iter().chain(new).for_each(|&index| plane[index as usize] ^= 1 << (slot % 64));
                self.members[mode] = self.members[mode] + new.len() as u64 - old.len() as u64;
            }
        }
        // An emptied word of the patterns would still be read by every count of a face.
        while self.slots.pop_if(|last| last.is_none()).is_some() {}
        if self.slots.len() + SPARE_SLOTS <= 64 * (self.words() - 1) {
            self.planes.iter_mut().for_each(|planes| drop(planes.pop()));
        }
        old
    }

    /// Becomes equal to `other`, at the cost of their difference.
    pub fn copy(&mut self, other: &Self) {
        self.apply(other.difference_from(self));
    }

    pub fn difference_from(&self, other: &Self) -> Difference {
        let differs = |&slot: &usize| match (self.get(slot), other.get(slot)) {
            (Some(a), Some(b)) => (a.own, a.origin) != (b.own, b.origin) || !a.is(b),
            (a, b) => a.or(b).is_some(),
        };
        let slots = (0..self.slots.len().max(other.slots.len())).filter(differs);
        Difference(slots.map(|slot| (slot, self.get(slot).cloned())).collect(), self.covered)
    }

    pub fn apply(&mut self, Difference(slots, covered): Difference) {
        slots.into_iter().for_each(|(slot, block)| drop(self.put(slot, block)));
        self.covered = covered;
    }

    #[inline]
    pub fn holds(&self, slot: usize, mode: usize, index: u32) -> bool {
        self.planes[mode][slot / 64][index as usize] >> (slot % 64) & 1 == 1
    }

    /// The blocks that an index of the first mode is in.
    pub fn seats(&self, row: u32) -> usize {
        self.planes[0].iter().map(|plane| plane[row as usize].count_ones() as usize).sum()
    }

    pub fn covers(&self, cell: &Cell) -> bool {
        let shared = |word: usize| {
            self.planes
                .iter()
                .zip(cell)
                .fold(u64::MAX, |shared, (planes, &index)| shared & planes[word][index as usize])
        };
        (0..self.words()).any(|word| shared(word) != 0)
    }

    /// The blocks that hold any of these indices, as a pattern.
    pub fn touching(&self, mode: usize, indices: &[u32]) -> Vec<u64> {
        let union = |plane: &Vec<u64>| indices.iter().fold(0, |union, &index| union | plane[index as usize]);
        self.planes[mode].iter().map(union).collect()
    }

    /// Another block that has most of this one's first few members, in all modes but one.
    pub fn whole_of(&self, slot: usize) -> Option<usize> {
        const SAMPLE: usize = 16;
        let sides = &self.get(slot)?.sides;
        let lacks = |other: usize, mode: usize| {
            let sample = &sides[mode][..sides[mode].len().min(SAMPLE)];
            4 * sample.iter().filter(|&&index| !self.holds(other, mode, index)).count() > sample.len()
        };
        let is_whole = |&other: &usize| {
            other != slot && (0..sides.len()).filter(|&mode| lacks(other, mode)).count() <= 1
        };
        self.blocks().map(|(other, _)| other).find(is_whole)
    }

    /// The slots whose blocks share indices with this one in all but `apart` modes. With 0, they overlap it.
    pub fn near(&self, block: &Block, apart: usize) -> Vec<usize> {
        let touching: Vec<_> =
            block.sides.iter().enumerate().map(|(mode, side)| self.touching(mode, side)).collect();
        let is_near =
            |&slot: &usize| touching.iter().filter(|pattern| !words::get(pattern, slot)).count() <= apart;
        self.blocks().map(|(slot, _)| slot).filter(is_near).collect()
    }
}
