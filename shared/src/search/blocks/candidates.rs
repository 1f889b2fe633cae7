//! The indices of a mode that might join a block.

use super::listing::Listing;
use crate::data::bits::words;

/// Numbers indices as they come, without a table to search or to clear.
pub(super) struct Candidates {
    pub indices: Vec<u32>,
    /// A bit for each index of the mode. Most that are looked up are absent, and bits stay in the cache.
    present: Vec<u64>,
    /// For each index that is present, its number.
    numbers: Vec<u32>,
}

impl Candidates {
    pub fn new(listing: &Listing) -> Self {
        let size = listing.indices.iter().map(Vec::len).max().unwrap_or(0);
        Self { indices: Vec::new(), present: vec![0; size.div_ceil(64)], numbers: vec![0; size] }
    }

    pub fn clear(&mut self) {
        self.indices.drain(..).for_each(|index| self.present[index as usize / 64] = 0);
    }

    #[inline]
    pub fn find(&self, index: usize) -> Option<usize> {
        words::get(&self.present, index).then(|| self.numbers[index] as usize)
    }

    #[inline]
    pub fn add(&mut self, index: usize) -> usize {
        self.find(index).unwrap_or_else(|| {
            words::set(&mut self.present, index, true);
            self.numbers[index] = self.indices.len() as u32;
            self.indices.push(index as u32);
            self.indices.len() - 1
        })
    }
}
