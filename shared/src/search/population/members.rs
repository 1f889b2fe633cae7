//! The factorizations that breed, kept unlike one another.

use crate::columns::factor::{Factors, Side};
use crate::data::bits::BitMatrix;

pub(super) const SIZE: usize = 32;

/// Its members are in order, the best first.
#[derive(Default)]
pub(super) struct Population {
    pub members: Vec<Factors>,
    /// Whether a greedy cover has been tried as a member.
    pub covered: bool,
    /// Each member's components on the matrix's shorter side.
    outlines: Vec<BitMatrix>,
}

impl Population {
    /// A child competes with the members that it resembles, and only otherwise with the worst.
    /// Else the first good basin would fill the population with copies of itself.
    /// Gives its place and its outline, unless it loses.
    pub fn judge(&self, child: &Factors) -> Option<(usize, BitMatrix)> {
        let place = self.members.partition_point(|member| member.errors < child.errors);
        let shorter =
            Side::BOTH.into_iter().min_by_key(|&side| child.patterns[side].len()).unwrap_or(Side::Rows);
        let outline = (place < SIZE).then(|| child.components(shorter))?;
        (!self.outlines[..place].iter().any(|better| resembles(&outline, better))).then_some((place, outline))
    }

    pub fn admit(&mut self, child: Factors) {
        let Some((place, outline)) = self.judge(&child) else { return };
        let beaten: Vec<usize> = (place..self.members.len())
            .rev()
            .filter(|&member| resembles(&outline, &self.outlines[member]))
            .collect();
        for member in beaten {
            self.members.remove(member);
            self.outlines.remove(member);
        }
        self.members.insert(place, child);
        self.outlines.insert(place, outline);
        self.members.truncate(SIZE);
        self.outlines.truncate(SIZE);
    }
}

fn resembles(outline: &BitMatrix, other: &BitMatrix) -> bool {
    distance(outline, other) <= outline.count_ones() / 5
}

/// The bits by which each of one's components differs from the other's nearest, in all.
fn distance(one: &BitMatrix, other: &BitMatrix) -> u64 {
    let apart =
        |a: &[u64], b: &[u64]| a.iter().zip(b).map(|(a, b)| u64::from((a ^ b).count_ones())).sum::<u64>();
    fearless_simd::dispatch!(crate::data::simd::level(), _simd => {
        let mut total = 0;
        for row in 0..one.rows() {
            total += (0..other.rows()).map(|other_row| apart(one.row(row), other.row(other_row))).fold(u64::MAX, u64::min);
        }
        total
    })
}
