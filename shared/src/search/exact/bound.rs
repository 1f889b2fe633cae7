//! The lower bound: ones of which no two share a block, which is a fooling set.

use super::Stepper;
use super::pool::Pool;
use super::support::Support;
use super::vicinity::Vicinity;
use super::work;
use crate::columns::solve::{Halt, Meter};

/// How often a cell joins although several members must leave for it.
const UPHEAVAL: f64 = 0.001;

/// A walk among fooling sets, which mostly swaps one member for another.
pub(super) struct FoolingSet<'a> {
    vicinity: Vicinity<'a>,
    members: usize,
    is_member: Vec<bool>,
    /// For each cell, the members that could share a block with it; a member counts itself twice.
    rivals: Vec<u32>,
    /// The cells without a rival, and with one.
    pools: [Pool; 2],
    /// Those that the first set has yet to try, from the last.
    untried: Vec<u32>,
    pub largest: usize,
}

impl<'a> FoolingSet<'a> {
    pub fn new(support: &'a Support) -> Self {
        let count = support.wanted;
        Self {
            vicinity: Vicinity::new(support),
            members: 0,
            is_member: vec![false; count],
            rivals: vec![0; count],
            pools: [Pool::full(count), Pool::empty(count)],
            untried: support.tightest_first().into_iter().rev().collect(),
            largest: 0,
        }
    }

    fn toggle(&mut self, cell: u32, meter: &mut Meter) -> Result<(), Halt> {
        self.vicinity.around(cell, meter)?;
        self.is_member[cell as usize] ^= true;
        let change = if self.is_member[cell as usize] { 1 } else { -1 };
        self.members = self.members.wrapping_add_signed(change as isize);
        for partner in self.vicinity.partners().chain([cell]) {
            let rivals = &mut self.rivals[partner as usize];
            if let Some(pool) = self.pools.get_mut(*rivals as usize) {
                pool.remove(partner);
            }
            *rivals = rivals.wrapping_add_signed(change);
            if let Some(pool) = self.pools.get_mut(*rivals as usize) {
                pool.insert(partner);
            }
        }
        Ok(())
    }
}

impl Stepper for FoolingSet<'_> {
    fn step(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let random = &mut meter.random;
        let free = std::iter::from_fn(|| self.untried.pop()).find(|&cell| self.rivals[cell as usize] == 0);
        let cell = free
            .or_else(|| self.pools[0].draw(random))
            .or_else(|| self.pools[1].draw(random).filter(|_| !random.chance(UPHEAVAL)))
            .unwrap_or_else(|| random.below(self.rivals.len()) as u32);
        if self.is_member[cell as usize] {
            return meter.spend(work::FIBRE);
        }
        self.toggle(cell, meter)?;
        let is_ousted = |&other: &u32| other != cell && self.is_member[other as usize];
        for ousted in Vec::from_iter(self.vicinity.partners().filter(is_ousted)) {
            self.toggle(ousted, meter)?;
        }
        self.largest = self.largest.max(self.members);
        Ok(())
    }
}
