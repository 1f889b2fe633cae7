//! How the data fills each pattern.

use serde::{Deserialize, Serialize};

use super::Tiling;
use crate::bits::words;
use crate::blocks::volume;
use crate::sparse::{Tensor, coordinates};

/// A step takes about as long as reading a word.
const MAX_STEPS: u64 = 1 << 32;
/// For each mode, when a cell meets a pattern.
const STEPS_PER_HIT: u64 = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fill {
    pub ones: u64,
    pub known: u64,
    /// The same for the rest of the first mode, on the pattern's other sides. That is what to compare it with.
    pub other_ones: u64,
    pub other_known: u64,
}

impl Fill {
    /// The share of ones inside, and among the others, where there are any cells.
    pub fn densities(&self) -> [Option<f64>; 2] {
        [(self.ones, self.known), (self.other_ones, self.other_known)]
            .map(|(ones, known)| (known > 0).then(|| ones as f64 / known as f64))
    }

    pub(crate) fn is_possible(&self) -> bool {
        self.ones <= self.known && self.other_ones <= self.other_known
    }
}

impl Tiling {
    /// For data of the network's shape.
    pub fn fills(&self, tensor: &Tensor) -> Vec<Fill> {
        let [ones, missing] = [tensor.ones(), tensor.missing()].map(|cells| {
            let mut counts = vec![[0; 2]; self.len()];
            self.each_hit(cells, |pattern, _, is_member| counts[pattern][usize::from(is_member)] += 1);
            counts
        });
        let fill = |pattern: usize| {
            let sides = self.sides(pattern);
            let others = (tensor.shape()[0] - sides[0].len()) as u64 * volume(&sides[1..]);
            let ([other_ones, ones], [other_missing, missing]) = (ones[pattern], missing[pattern]);
            Fill { ones, known: volume(sides) - missing, other_ones, other_known: others - other_missing }
        };
        (0..self.len()).map(fill).collect()
    }

    /// Whether comparing each listed cell with each pattern takes seconds at most.
    pub(crate) fn can_compare(&self, tensor: &Tensor) -> bool {
        let (reading, order) = (self.blocks.words_per_cell(), tensor.shape().len() as u64);
        let steps = |hits: u64| reading + STEPS_PER_HIT * order * hits;
        if tensor.count_listed().saturating_mul(steps(self.len() as u64)) <= MAX_STEPS {
            return true;
        }
        let (mut cell, mut patterns) = (vec![0; order as usize], vec![0; self.blocks.factors[0].stride()]);
        let spend = |left: u64, at: u64| {
            coordinates(at, tensor.shape(), &mut cell);
            self.blocks.read_pattern_from(1, &cell, &mut patterns);
            left.checked_sub(steps(patterns.iter().map(|word| u64::from(word.count_ones())).sum()))
        };
        tensor.ones().chain(tensor.missing()).try_fold(MAX_STEPS, spend).is_some()
    }

    /// For each pattern, mode and member, its ones inside the pattern.
    pub(crate) fn strengths(&self, tensor: &Tensor) -> Vec<Vec<Vec<u32>>> {
        let blank = |sides: &Vec<Vec<u32>>| sides.iter().map(|side| vec![0u32; side.len()]).collect();
        let mut strengths: Vec<Vec<Vec<u32>>> = self.blocks.sides.iter().map(blank).collect();
        self.each_hit(tensor.ones(), |pattern, cell, is_member| {
            for ((ones, side), &index) in
                strengths[pattern].iter_mut().zip(self.sides(pattern)).zip(cell).filter(|_| is_member)
            {
                ones[side.partition_point(|&member| (member as usize) < index)] += 1;
            }
        });
        strengths
    }

    /// Visits each cell with each pattern that has all of its indices but perhaps the first, and says whether it has that.
    fn each_hit(&self, cells: impl Iterator<Item = u64>, mut visit: impl FnMut(usize, &[usize], bool)) {
        let (shape, rows) = (&self.blocks.shape, &self.blocks.factors[0]);
        let (mut cell, mut patterns) = (vec![0; shape.len()], vec![0; rows.stride()]);
        for at in cells {
            coordinates(at, shape, &mut cell);
            self.blocks.read_pattern_from(1, &cell, &mut patterns);
            words::positions(&patterns).for_each(|pattern| visit(pattern, &cell, rows.get(cell[0], pattern)));
        }
    }
}
