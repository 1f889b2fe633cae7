//! Finding the listed cells of a block, and comparing sides.

use super::observations::Observations;

/// Two sets of members with this Jaccard index are the same pattern, found twice.
pub(super) const ALIKE: f64 = 0.5;
/// A pattern refines one that has this share of its rows, or of all its other members.
pub(super) const WITHIN: f64 = 0.75;

pub(super) struct Faces<'a> {
    seen: &'a Observations,
    is_member: Vec<Vec<bool>>,
    /// The cells that have been looked at.
    pub visited: usize,
}

impl<'a> Faces<'a> {
    pub fn new(seen: &'a Observations) -> Self {
        Self { seen, is_member: seen.shape.iter().map(|&size| vec![false; size]).collect(), visited: 0 }
    }

    pub fn inside(&mut self, sides: &[Vec<u32>]) -> Vec<u32> {
        self.across(sides, usize::MAX)
    }

    /// The cells within every side but that of the mode `free`. An empty side stands for its whole mode.
    pub fn across(&mut self, sides: &[Vec<u32>], free: usize) -> Vec<u32> {
        let bound = (0..sides.len()).filter(|&mode| mode != free && !sides[mode].is_empty());
        let shortest = bound.min_by_key(|&mode| self.size(mode, &sides[mode])).expect("a block has a side");
        self.along(sides, free, shortest)
    }

    /// The same, slice after slice of one mode.
    pub fn along(&mut self, sides: &[Vec<u32>], free: usize, mode: usize) -> Vec<u32> {
        let is_tested = |&other: &usize| other != free && other != mode && !sides[other].is_empty();
        let (seen, tested) = (self.seen, Vec::from_iter((0..sides.len()).filter(is_tested)));
        self.mark(sides, &tested, true);
        let mut cells = Vec::new();
        for &index in &sides[mode] {
            let slice = seen.slice(mode, index);
            self.visited += 1 + slice.len();
            match tested[..] {
                [] => cells.extend_from_slice(slice),
                _ => cells.extend(slice.iter().filter(|&&cell| {
                    tested.iter().all(|&other| self.is_member[other][seen.get(cell)[other] as usize])
                })),
            }
        }
        self.mark(sides, &tested, false);
        cells
    }

    fn size(&self, mode: usize, side: &[u32]) -> usize {
        side.iter().map(|&index| self.seen.slice(mode, index).len()).sum()
    }

    fn mark(&mut self, sides: &[Vec<u32>], modes: &[usize], is_member: bool) {
        for &mode in modes {
            sides[mode].iter().for_each(|&index| self.is_member[mode][index as usize] = is_member);
        }
    }
}

/// The members that two sorted sides have in common.
pub(super) fn shared(a: &[u32], b: &[u32]) -> usize {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    short.iter().filter(|index| long.binary_search(index).is_ok()).count()
}

pub(super) fn jaccard(a: &[u32], b: &[u32]) -> f64 {
    let both = shared(a, b);
    both as f64 / (a.len() + b.len() - both).max(1) as f64
}
