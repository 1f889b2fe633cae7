//! The floor under the search: the fullest lines, and no idle block.

use std::ops::Range;

use super::cover::{Block, Count};
use super::editor::CoverEditor;
use super::listing::Listing;
use super::slices::Cell;
use crate::columns::solve::{Context, Halt};

impl Listing {
    /// The mode whose `most` fullest fibres have the most ones, and their entries in the next mode's slices.
    fn fullest_entries(&self, most: usize) -> (usize, &[Range<usize>]) {
        let modes = self.seeds.lines.iter().map(|lines| &lines[..most.min(lines.len())]).enumerate();
        modes.max_by_key(|(_, lines)| lines.iter().map(Range::len).sum::<usize>()).unwrap_or_default()
    }

    /// The places of the ones in each of those fibres, with the axes in this order.
    pub fn fullest_lines(&self, most: usize, axes: &[usize]) -> Vec<Vec<Vec<usize>>> {
        let (mode, lines) = self.fullest_entries(most);
        let place = |entry: usize| {
            let cell = self.ones[(mode + 1) % self.order()].cell(entry);
            axes.iter().map(|&axis| self.indices[axis][cell[axis] as usize] as usize).collect()
        };
        lines.iter().map(|line| line.clone().map(place).collect()).collect()
    }
}

impl CoverEditor<'_> {
    /// Begins with the fullest fibres of whichever mode has the fullest, as many as give the best score.
    pub fn take_fullest_lines(&mut self) {
        let (listing, order, most) = (self.listing, self.listing.order(), self.aim.most_blocks);
        let (mode, lines) = listing.fullest_entries(most);
        let (slices, mut best) = (&listing.ones[(mode + 1) % order], (self.score(), 0));
        for line in lines.iter().cloned() {
            // Fibres along one mode never meet, so there is nothing to count.
            let own = Count { known: line.len() as u64, ones: line.len() as u64 };
            let mut block = Block { own, ..Block::single(&slices.cell(line.start)[..order]) };
            block.sides[mode] =
                slices.entries(line).map(|entry| slices.fields[mode].of(entry) as u32).collect();
            self.cover.put(self.cover.rank, Some(block));
            self.cover.covered += own;
            if self.score() < best.0 {
                best = (self.score(), self.cover.rank);
            }
        }
        for slot in best.1..self.cover.rank {
            let line = self.cover.put(slot, None).expect("a slot that was just filled");
            self.cover.covered -= line.own;
        }
    }

    /// Gives each idle slot a block through an uncovered one, for as long as there are any.
    pub fn fill_idle_slots(&mut self, context: &mut Context) -> Result<(), Halt> {
        let (ones, order, mut cell) = (&self.listing.ones[0], self.listing.order(), Cell::default());
        for index in 0..self.listing.indices[0].len() {
            for entry in ones.range(index) {
                if self.cover.rank >= self.aim.most_blocks || self.fit().missed == 0 {
                    return Ok(());
                }
                ones.read(index, entry, &mut cell);
                if !self.cover.covers(&cell) {
                    self.attempt(|editor| {
                        let slot = editor.insert(Block::single(&cell[..order]), context)?;
                        editor.settle(slot, context).map(|_| true)
                    })?;
                }
            }
        }
        Ok(())
    }
}
