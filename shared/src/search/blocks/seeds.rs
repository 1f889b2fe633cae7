//! The ones that blocks are grown from.
//!
//! A small block is a tiny share of the ones of a large, noisy tensor. But its ones have *company*,
//! other ones in their fibres, and noise has little. So ones are grouped by their company, and rare
//! groups are drawn from far more often than their size would have it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::slices::{Cell, Slices};
use crate::columns::solve::{Interrupt, go_on};
use crate::data::limits::MAX_BLOCKS;
use crate::data::random::Random;

/// A larger group is represented by this many of its ones.
const MAX_GROUP: usize = 1 << 16;
/// The mode whose slices were sorted last, and so number the ones here.
const NUMBERING_MODE: usize = 1;

pub(super) struct Seeds {
    /// Each group's ones, after the sum of the groups' chances up to its own.
    groups: Vec<(f64, Vec<u32>)>,
    /// For each mode, the fullest fibres along it, first the fullest: entries of the next mode's slices.
    pub lines: Vec<Vec<Range<usize>>>,
}

/// Counts fibres while the ones are being sorted.
pub(super) struct Census {
    /// For each one, the sum over its fibres of the logarithm of their ones.
    pub company: Vec<u8>,
    lines: Vec<Vec<Range<usize>>>,
}

impl Census {
    pub fn new(ones: usize, order: usize) -> Self {
        Self { company: vec![0; ones], lines: vec![Vec::new(); order] }
    }

    pub fn count_fibres(&mut self, slices: &Slices, mode: usize, interrupt: &Interrupt) -> Option<()> {
        let mut fullest = BinaryHeap::new();
        slices.each_fibre(mode, interrupt, |fibre| {
            let (length, start) = (fibre.len(), fibre.start);
            self.company[fibre].iter_mut().for_each(|company| *company += length.ilog2() as u8);
            if fullest.len() < MAX_BLOCKS {
                fullest.push((Reverse(length), start));
            } else if let Some(mut emptiest) = fullest.peek_mut().filter(|emptiest| emptiest.0.0 < length) {
                *emptiest = (Reverse(length), start);
            }
        })?;
        self.lines[mode] = fullest
            .into_sorted_vec()
            .into_iter()
            .map(|(Reverse(length), start)| start..start + length)
            .collect();
        Some(())
    }

    pub fn seeds(self, interrupt: &Interrupt) -> Option<Seeds> {
        let mut sizes = [0usize; 1 << u8::BITS];
        self.company.iter().for_each(|&company| sizes[usize::from(company)] += 1);
        let (mut members, mut skipping) = (vec![Vec::new(); sizes.len()], sizes.map(|_| 0));
        for (entry, company) in self.company.into_iter().map(usize::from).enumerate() {
            go_on(entry, interrupt)?;
            if skipping[company] == 0 {
                members[company].push(entry as u32);
                skipping[company] = sizes[company].div_ceil(MAX_GROUP);
            }
            skipping[company] -= 1;
        }
        let mut total = 0.0;
        let groups = members.into_iter().zip(sizes).filter(|&(_, size)| size > 0).map(|(members, size)| {
            total += (size as f64).sqrt().sqrt();
            (total, members)
        });
        Some(Seeds { groups: groups.collect(), lines: self.lines })
    }
}

impl Seeds {
    /// A random one, half the time favouring those with unusual company. There must be some.
    pub fn draw(&self, ones: &[Slices], random: &mut Random) -> Cell {
        let (slices, groups) = (&ones[NUMBERING_MODE], &self.groups);
        if random.chance(0.5) {
            return slices.cell(random.below(slices.len()));
        }
        let drawn = random.between(0.0, groups[groups.len() - 1].0);
        let (_, members) = &groups[groups.partition_point(|&(total, _)| total < drawn)];
        slices.cell(members[random.below(members.len())] as usize)
    }
}
