//! Counting the cells of overlapping blocks without visiting them.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Cells, or one mode's indices, grouped by the blocks that they lie in. A pattern has a bit for
/// each block, in any number of words.
pub(crate) struct Regions {
    words: usize,
    patterns: Vec<u64>,
    volumes: Vec<u64>,
    table: HashTable<u32>,
}

impl Regions {
    pub fn new(words: usize) -> Self {
        Self { words, patterns: Vec::new(), volumes: Vec::new(), table: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.volumes.len()
    }

    /// Returns the number of the pattern's region.
    #[inline]
    pub fn add(&mut self, pattern: &[u64], volume: u64) -> usize {
        let of = |&region: &u32| &self.patterns[region as usize * self.words..][..self.words];
        let (hash, next) = (|pattern: &[u64]| FxBuildHasher.hash_one(pattern), self.volumes.len());
        let is_equal = |region: &u32| of(region).iter().zip(pattern).all(|(a, b)| a == b);
        let entry = self.table.entry(hash(pattern), is_equal, |region| hash(of(region)));
        let region = *entry.or_insert(next as u32).get() as usize;
        if region == next {
            self.patterns.extend(pattern);
            self.volumes.push(0);
        }
        self.volumes[region] += volume;
        region
    }

    /// Each pattern with its volume, in order of first appearance.
    pub fn iter(&self) -> impl Iterator<Item = (&[u64], u64)> {
        self.patterns.chunks_exact(self.words).zip(self.volumes.iter().copied())
    }

    /// The regions of the product of two sets, without the cells that lie in no block.
    pub fn times(&self, other: &Self) -> Self {
        let (mut product, mut shared) = (Self::new(self.words), vec![0; self.words]);
        for (pattern, volume) in self.iter() {
            for (other, size) in other.iter().filter(|(other, _)| meet(pattern, other)) {
                shared.iter_mut().zip(pattern.iter().zip(other)).for_each(|(shared, (a, b))| *shared = a & b);
                product.add(&shared, volume * size);
            }
        }
        product
    }

    /// The cells that lie in any block of `pattern`.
    pub fn volume_in(&self, pattern: &[u64]) -> u64 {
        self.iter().map(|(other, volume)| if meet(pattern, other) { volume } else { 0 }).sum()
    }
}

#[inline]
pub(crate) fn meet(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).any(|(a, b)| a & b != 0)
}
