//! The search for a smaller cover, by weighting (Gao et al., 2015).
//!
//! It keeps one block fewer than the best cover has. Each step grows a block around an uncovered
//! one, and drops the block that is missed least. Ones gain weight for as long as they are uncovered.

use super::pool::Pool;
use super::support::Support;
use super::vicinity::Vicinity;
use super::work;
use super::{Cover, Stepper};
use crate::columns::solve::{Halt, Meter};

/// To a growing block, a one that a single other block covers is worth this share of its weight, and
/// the second share of its part in that block's loss. So blocks grow towards making weak ones needless.
const POACHING: [f32; 2] = [0.01, 0.1];
/// The loss of a slot without a block.
const VACANT: u64 = u64::MAX;

#[derive(Clone, Copy)]
struct One {
    weight: u32,
    /// The number of blocks that cover it, and the XOR of their slots.
    covers: u32,
    slots: u32,
}

pub(super) struct Walk<'a> {
    vicinity: Vicinity<'a>,
    ones: Vec<One>,
    uncovered: Pool,
    /// The wanted cells of the block in each slot; none if it is vacant.
    blocks: Vec<Vec<u32>>,
    /// The weight that each alone covers.
    losses: Vec<u64>,
    vacant: Vec<usize>,
    /// The cells that the first cover has yet to reach, from the last.
    untried: Vec<u32>,
    pub best: Option<Cover>,
}

impl<'a> Walk<'a> {
    /// Begins with these blocks, and grows more around the ones that they leave.
    pub fn new(support: &'a Support, start: Cover) -> Self {
        let mut walk = Self {
            vicinity: Vicinity::new(support),
            ones: vec![One { weight: 1, covers: 0, slots: 0 }; support.wanted],
            uncovered: Pool::full(support.wanted),
            blocks: Vec::new(),
            losses: Vec::new(),
            vacant: Vec::new(),
            untried: support.tightest_first().into_iter().rev().collect(),
            best: None,
        };
        start.into_iter().for_each(|block| _ = walk.add_block(block));
        walk
    }

    /// Keeps the cover that is now complete, and goes on with a block fewer.
    fn tighten(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        while let Some(slot) = self.losses.iter().position(|&loss| loss == 0) {
            self.drop_block(slot);
        }
        self.best = Some(self.blocks.iter().filter(|block| !block.is_empty()).cloned().collect());
        self.drop_weakest(None, meter);
        meter.spend(self.ones.len())
    }

    /// Returns the new block's slot.
    fn grow(&mut self, anchor: u32, meter: &mut Meter) -> Result<usize, Halt> {
        self.vicinity.around(anchor, meter)?;
        let gain = |cell: u32| match self.ones[cell as usize] {
            One { weight, covers: 0, .. } => weight as f32,
            One { weight, covers: 1, slots } => {
                weight as f32 * (POACHING[0] + POACHING[1] / self.losses[slots as usize] as f32)
            }
            _ => 0.0,
        };
        self.vicinity.close(gain, meter)?;
        Ok(self.add_block(self.vicinity.wanted().collect()))
    }

    fn add_block(&mut self, cells: Vec<u32>) -> usize {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.blocks.push(Vec::new());
            self.losses.push(0);
            self.blocks.len() - 1
        });
        (self.blocks[slot], self.losses[slot]) = (cells, 0);
        for &cell in &self.blocks[slot] {
            let one = &mut self.ones[cell as usize];
            match one.covers {
                0 => {
                    self.uncovered.remove(cell);
                    self.losses[slot] += u64::from(one.weight);
                }
                1 => self.losses[one.slots as usize] -= u64::from(one.weight),
                _ => {}
            }
            (one.covers, one.slots) = (one.covers + 1, one.slots ^ slot as u32);
        }
        slot
    }

    /// The newest goes only if it is alone.
    fn drop_weakest(&mut self, newest: Option<usize>, meter: &mut Meter) {
        let first = meter.random.below(self.losses.len());
        let slots = (first..self.losses.len()).chain(0..first).filter(|&slot| Some(slot) != newest);
        let weakest = slots.min_by_key(|&slot| self.losses[slot]).filter(|&slot| self.losses[slot] != VACANT);
        weakest.or(newest).into_iter().for_each(|slot| self.drop_block(slot));
    }

    fn drop_block(&mut self, slot: usize) {
        for cell in self.blocks[slot].drain(..) {
            let one = &mut self.ones[cell as usize];
            (one.covers, one.slots) = (one.covers - 1, one.slots ^ slot as u32);
            match one.covers {
                0 => self.uncovered.insert(cell),
                1 => self.losses[one.slots as usize] += u64::from(one.weight),
                _ => {}
            }
        }
        self.losses[slot] = VACANT;
        self.vacant.push(slot);
    }
}

impl Stepper for Walk<'_> {
    fn step(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let is_uncovered = |&cell: &u32| self.ones[cell as usize].covers == 0;
        if let Some(anchor) = std::iter::from_fn(|| self.untried.pop()).find(is_uncovered) {
            return self.grow(anchor, meter).map(drop);
        }
        meter.spend(work::COVER_STEP + self.losses.len() + self.uncovered.cells().len())?;
        let Some(anchor) = self.uncovered.draw(&mut meter.random) else { return self.tighten(meter) };
        let newest = self.grow(anchor, meter)?;
        self.drop_weakest(Some(newest), meter);
        for &cell in self.uncovered.cells() {
            let one = &mut self.ones[cell as usize];
            one.weight = one.weight.saturating_add(1);
        }
        Ok(())
    }
}
