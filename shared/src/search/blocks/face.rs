//! What each index of a mode would add to a block, with everything else fixed.
//!
//! A block's *face* is the product of its sides in the other modes. An index adds one copy of the
//! face, less the cells that other blocks cover there.

use super::candidates::Candidates;
use super::cover::{Block, Count, Cover};
use super::listing::Listing;
use super::slices::{Field, Slices};
use super::work;
use crate::columns::solve::{Halt, Meter};
use crate::data::bits::words::{self, set_bits};
use crate::data::blocks::regions::Regions;

/// A block seen from one mode.
pub(super) struct Face<'a> {
    cover: &'a Cover,
    slot: usize,
    block: &'a Block,
    mode: usize,
    /// The fixed blocks that overlap the face: each word of their pattern that is not 0, with its place.
    pub rivals: Vec<(usize, u64)>,
}

impl<'a> Face<'a> {
    /// The blocks in `free` count as absent.
    pub fn new(cover: &'a Cover, slot: usize, mode: usize, free: &[usize]) -> Self {
        let (block, mut rivals) = (cover.block(slot), vec![u64::MAX; cover.words()]);
        free.iter().for_each(|&slot| words::set(&mut rivals, slot, false));
        for other in (0..block.sides.len()).filter(|&other| other != mode) {
            let touching = cover.touching(other, &block.sides[other]);
            rivals.iter_mut().zip(touching).for_each(|(rivals, touching)| *rivals &= touching);
        }
        let rivals = rivals.into_iter().enumerate().filter(|&(_, rivals)| rivals != 0).collect();
        Self { cover, slot, block, mode, rivals }
    }

    fn modes(&self) -> impl Iterator<Item = usize> + use<> {
        let mode = self.mode;
        (0..self.block.sides.len()).filter(move |&other| other != mode)
    }

    /// Visits each listed cell over the face that no rival covers, with its index in the mode and a
    /// way to read its others.
    #[inline(always)]
    pub fn scan(
        &self,
        listed: &[Slices],
        meter: &mut Meter,
        mut visit: impl FnMut(usize, &dyn Fn(usize) -> usize),
    ) -> Result<(), Halt> {
        let (sides, planes) = (&self.block.sides, &self.cover.planes);
        let load = |mode: usize| -> usize {
            sides[mode]
                .iter()
                .map(|&index| {
                    work::FACE_SLICE
                        + work::FACE_ENTRY * sides.len() * listed[mode].range(index as usize).len()
                })
                .sum()
        };
        let Some((work, along)) =
            self.modes().filter(|_| !listed.is_empty()).map(|mode| (load(mode), mode)).min()
        else {
            return Ok(());
        };
        meter.spend(work)?;
        let (slices, bit) = (&listed[along], 1 << (self.slot % 64));
        // For each further mode: where an entry has its index, the patterns with this block, and all patterns.
        let filters: Vec<(Field, &[u64], &[_])> = self
            .modes()
            .filter(|&mode| mode != along)
            .map(|mode| (slices.fields[mode], &planes[mode][self.slot / 64][..], &planes[mode][..]))
            .collect();
        let (field, mut rivals) = (slices.fields[self.mode], Vec::new());
        for &member in sides[along].iter() {
            rivals.clear();
            for &(word, blocks) in &self.rivals {
                let here = blocks & planes[along][word][member as usize];
                if here != 0 {
                    rivals.push((word, here, &planes[self.mode][word][..]));
                }
            }
            for entry in slices.entries(slices.range(member as usize)) {
                if filters.iter().any(|(field, own, _)| own[field.of(entry)] & bit == 0) {
                    continue;
                }
                let index = field.of(entry);
                let covers = |&(word, blocks, plane): &(usize, u64, &[u64])| {
                    let narrow = |blocks, (field, _, planes): &(Field, _, &[Vec<u64>])| {
                        blocks & planes[word][field.of(entry)]
                    };
                    blocks & plane[index] != 0 && filters.iter().fold(blocks & plane[index], narrow) != 0
                };
                if !rivals.iter().any(covers) {
                    visit(index, &|mode| {
                        if mode == along { member as usize } else { slices.fields[mode].of(entry) }
                    });
                }
            }
        }
        Ok(())
    }

    /// Finds the block's members in the mode and then, with `promising`, other indices, and counts
    /// what each adds. An index whose best case is not promising is left with a count of nothing.
    pub fn count_by_index(
        &self,
        listing: &Listing,
        promising: Option<&dyn Fn(Count) -> bool>,
        candidates: &mut Candidates,
        meter: &mut Meter,
    ) -> Result<Vec<Count>, Halt> {
        let members = &self.block.sides[self.mode];
        candidates.clear();
        members.iter().for_each(|&index| _ = candidates.add(index as usize));
        let volume: u64 = self.modes().map(|mode| self.block.sides[mode].len() as u64).product();
        let whole = Count { known: volume, ones: 0 };
        let mut counts = vec![whole; members.len()];
        self.scan(&listing.ones, meter, |index, _| match candidates.find(index) {
            Some(candidate) => counts[candidate].ones += 1,
            None if promising.is_some() => {
                candidates.add(index);
                counts.push(Count { ones: 1, ..whole });
            }
            None => {}
        })?;
        self.scan(&listing.missing, meter, |index, _| {
            candidates.find(index).into_iter().for_each(|candidate| counts[candidate].known -= 1)
        })?;
        meter.spend(
            work::FACE
                + (work::FACE_INDEX + self.rivals.len()) * counts.len()
                + self.cover.words() * self.block.members(),
        )?;
        if !self.rivals.is_empty() {
            let matters =
                |candidate, best| candidate < members.len() || promising.is_some_and(|test| test(best));
            self.discount_rivals(&candidates.indices, &mut counts, matters, meter)?;
        }
        Ok(counts)
    }

    /// Takes the cells that rivals cover out of each index's count. One rival covers a product of
    /// intersections. Several may overlap one another, which takes regions and so is done only where it matters.
    fn discount_rivals(
        &self,
        indices: &[u32],
        counts: &mut [Count],
        matters: impl Fn(usize, Count) -> bool,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let shared = self.shared_volumes(meter)?;
        let (mut pattern, mut crowd) = (vec![0; self.rivals.len()], vec![0; self.rivals.len()]);
        let (mut patterns, mut crowded) = (Regions::new(pattern.len()), Vec::new());
        for candidate in self.contested(indices) {
            let count = &mut counts[candidate];
            read_pattern(self.cover, self.mode, indices[candidate], &self.rivals, &mut pattern);
            let (rivals, most) = words::positions(&pattern)
                .fold((0, 0u64), |(rivals, most), rival| (rivals + 1, most.saturating_add(shared[rival])));
            let best = Count { known: count.known.saturating_sub(most).max(count.ones), ..*count };
            if rivals <= 1 {
                *count = best;
            } else if matters(candidate, best) {
                crowded.push((candidate, patterns.add(&pattern, 0)));
                words::or_words(&mut crowd, &pattern);
            } else {
                *count = Count::default();
            }
        }
        if crowded.is_empty() {
            return Ok(());
        }
        let crowd: Vec<_> =
            self.rivals.iter().zip(crowd).map(|(&(word, _), blocks)| (word, blocks)).collect();
        let sides = self.modes().map(|mode| (mode, &self.block.sides[mode][..]));
        let regions = regions(self.cover, sides, &crowd, meter)?;
        meter.spend_long(
            (work::REGION * crowded.len()) as u64
                + patterns.len() as u64 * (regions.len() * crowd.len()) as u64,
        )?;
        let volumes: Vec<u64> = patterns.iter().map(|(pattern, _)| regions.volume_in(pattern)).collect();
        crowded.into_iter().for_each(|(candidate, pattern)| counts[candidate].known -= volumes[pattern]);
        Ok(())
    }

    /// The places of the indices that lie in any rival. With no branch between its reads, this pass waits
    /// for many cache misses at once.
    fn contested(&self, indices: &[u32]) -> impl Iterator<Item = usize> + use<> {
        let mut rivals = vec![0; indices.len()];
        for &(word, blocks) in &self.rivals {
            let plane = &self.cover.planes[self.mode][word];
            rivals
                .iter_mut()
                .zip(indices)
                .for_each(|(rivals, &index)| *rivals |= plane[index as usize] & blocks);
        }
        rivals.into_iter().enumerate().filter(|&(_, rivals)| rivals != 0).map(|(place, _)| place)
    }

    /// The cells of the face that each rival has too, by the rival's bit in the words of `rivals`.
    fn shared_volumes(&self, meter: &mut Meter) -> Result<Vec<u64>, Halt> {
        let mut volumes = vec![1; 64 * self.rivals.len()];
        for (&(word, blocks), volumes) in self.rivals.iter().zip(volumes.chunks_exact_mut(64)) {
            for mode in self.modes() {
                let (mut sizes, plane) = ([0; 64], &self.cover.planes[mode][word]);
                for &index in self.block.sides[mode].iter() {
                    set_bits(plane[index as usize] & blocks).for_each(|rival| sizes[rival] += 1);
                }
                set_bits(blocks).for_each(|rival| volumes[rival] *= sizes[rival]);
                meter.spend(
                    work::RIVAL_MEMBER * self.block.sides[mode].len() + sizes.iter().sum::<u64>() as usize,
                )?;
            }
        }
        Ok(volumes)
    }
}

/// An index's pattern among some blocks, which are given as in [`Face::rivals`].
#[inline]
pub(super) fn read_pattern(
    cover: &Cover,
    mode: usize,
    index: u32,
    blocks: &[(usize, u64)],
    pattern: &mut [u64],
) {
    for (bits, &(word, blocks)) in pattern.iter_mut().zip(blocks) {
        *bits = cover.planes[mode][word][index as usize] & blocks;
    }
}

/// The regions that some blocks make of a product of sides, each given with its mode.
pub(super) fn regions<'a>(
    cover: &Cover,
    sides: impl Iterator<Item = (usize, &'a [u32])>,
    blocks: &[(usize, u64)],
    meter: &mut Meter,
) -> Result<Regions, Halt> {
    let (mut product, mut pattern) = (None::<Regions>, vec![0; blocks.len()]);
    for (mode, side) in sides {
        let mut groups = Regions::new(blocks.len());
        for &index in side {
            read_pattern(cover, mode, index, blocks, &mut pattern);
            if pattern.iter().any(|&bits| bits != 0) {
                groups.add(&pattern, 1);
            }
        }
        let pairs = product.as_ref().map_or(0, Regions::len) as u64 * groups.len() as u64;
        meter.spend_long(work::REGION as u64 * (side.len() as u64 + pairs / 2))?;
        product = Some(product.map(|product| product.times(&groups)).unwrap_or(groups));
    }
    Ok(product.expect("a face has a mode"))
}
