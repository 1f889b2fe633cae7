//! How the data fills each pattern.

use serde::{Deserialize, Serialize};

use super::Tiling;
use crate::columns::solve::{Interrupt, go_on};
use crate::data::bits::{BitMatrix, words};
use crate::data::blocks::{Sides, volume};
use crate::data::sparse::{Tensor, coordinates};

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
        self.fills_while(tensor, |_| Some(())).expect("nothing stops it")
    }

    /// `None` if it is interrupted, or if they [cannot be compared](Self::can_compare).
    pub(crate) fn quick_fills(&self, tensor: &Tensor, interrupt: &Interrupt) -> Option<Vec<Fill>> {
        let (steps, mut cells, mut left) = (self.steps(), 0.., MAX_STEPS);
        self.fills_while(tensor, |hits| {
            left = left.checked_sub(steps(hits))?;
            go_on(cells.next()?, interrupt)
        })
    }

    /// `allow` is asked at each cell, with the number of patterns that it meets.
    fn fills_while(&self, tensor: &Tensor, mut allow: impl FnMut(u64) -> Option<()>) -> Option<Vec<Fill>> {
        let mut count = |cells| {
            let mut counts = vec![[0; 2]; self.len()];
            self.each_hit(cells, &mut allow, |pattern, _, is_member| {
                counts[pattern][usize::from(is_member)] += 1
            })?;
            Some(counts)
        };
        // With fewer rows, listing a pattern's other sides would take longer than counting.
        let (ones, missing) = match (tensor.shape()[0] >= 64).then(|| tensor.lines(0, self.len())).flatten() {
            Some(lines) => (self.count_by_words(lines.first()), self.count_by_words(lines.get(1))),
            None => (count(tensor.ones())?, count(tensor.missing())?),
        };
        let fill = |pattern: usize| {
            let sides = self.sides(pattern);
            let others = (tensor.shape()[0] - sides[0].len()) as u64 * volume(&sides[1..]);
            let ([other_ones, ones], [other_missing, missing]) = (ones[pattern], missing[pattern]);
            Fill { ones, known: volume(sides) - missing, other_ones, other_known: others - other_missing }
        };
        Some((0..self.len()).map(fill).collect())
    }

    /// For each pattern, the cells of `lines` on its other sides: in the rows that it lacks, and in its own.
    fn count_by_words(&self, lines: Option<&BitMatrix>) -> Vec<[u64; 2]> {
        let Some(lines) = lines else { return vec![[0; 2]; self.len()] };
        let count = |(pattern, sides): (usize, &Sides)| {
            let (mut face, mut counts) = (vec![0; lines.stride()], [0; 2]);
            let cells = sides.iter().zip(&self.blocks.shape).skip(1).fold(vec![0], |cells, (side, size)| {
                cells
                    .iter()
                    .flat_map(|cell| side.iter().map(move |&index| cell * size + index as usize))
                    .collect()
            });
            cells.into_iter().for_each(|cell| words::set(&mut face, cell, true));
            for row in 0..lines.rows() {
                let is_member = self.blocks.factors[0].get(row, pattern);
                counts[usize::from(is_member)] +=
                    words::count_each(lines.row(row), &face, |line, face| line & face);
            }
            counts
        };
        self.blocks.sides.iter().enumerate().map(count).collect()
    }

    /// Those that a cell takes, if it meets so many patterns.
    fn steps(&self) -> impl Fn(u64) -> u64 {
        let (reading, order) = (self.blocks.words_per_cell(), self.blocks.shape.len() as u64);
        move |hits| reading + STEPS_PER_HIT * order * hits
    }

    /// Whether comparing each listed cell with each pattern takes seconds at most.
    pub(crate) fn can_compare(&self, tensor: &Tensor) -> bool {
        let (steps, mut left) = (self.steps(), MAX_STEPS);
        let spend = |hits| left.checked_sub(steps(hits)).map(|rest| left = rest);
        tensor.count_listed().saturating_mul(steps(self.len() as u64)) <= MAX_STEPS
            || self.each_hit(tensor.ones().chain(tensor.missing()), spend, |_, _, _| ()).is_some()
    }

    /// For each pattern, mode and member, its ones inside the pattern.
    pub(crate) fn strengths(&self, tensor: &Tensor) -> Vec<Vec<Vec<u32>>> {
        let blank = |sides: &Vec<Vec<u32>>| sides.iter().map(|side| vec![0u32; side.len()]).collect();
        let mut strengths: Vec<Vec<Vec<u32>>> = self.blocks.sides.iter().map(blank).collect();
        self.each_hit(
            tensor.ones(),
            |_| Some(()),
            |pattern, cell, is_member| {
                for ((ones, side), &index) in
                    strengths[pattern].iter_mut().zip(self.sides(pattern)).zip(cell).filter(|_| is_member)
                {
                    ones[side.partition_point(|&member| (member as usize) < index)] += 1;
                }
            },
        );
        strengths
    }

    /// Visits each cell with each pattern that has all of its indices but perhaps the first, and says whether it has that.
    fn each_hit(
        &self,
        cells: impl Iterator<Item = u64>,
        mut allow: impl FnMut(u64) -> Option<()>,
        mut visit: impl FnMut(usize, &[usize], bool),
    ) -> Option<()> {
        let (shape, rows) = (&self.blocks.shape, &self.blocks.factors[0]);
        let (mut cell, mut patterns) = (vec![0; shape.len()], vec![0; rows.stride()]);
        for at in cells {
            coordinates(at, shape, &mut cell);
            self.blocks.read_pattern_from(1, &cell, &mut patterns);
            allow(patterns.iter().map(|word| u64::from(word.count_ones())).sum())?;
            words::positions(&patterns).for_each(|pattern| visit(pattern, &cell, rows.get(cell[0], pattern)));
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::bits::{BitTensor, Cells};
    use crate::data::network::Network;
    use crate::data::random::Random;
    use crate::data::totals::Margins;

    #[test]
    fn full_data_is_counted_by_words_as_it_would_be_by_cells() {
        let (shape, mut random) = ([70, 9, 13], Random::new(1));
        let [ones, known] = [0.5, 0.9].map(|share| BitTensor::from_fn(&shape, |_| random.chance(share)));
        let cells = Cells::new(ones, Some(known));
        let network = Network::of_blocks(&shape, 3, |block, mode| (block..shape[mode]).step_by(2 + block));
        let (tiling, tensor) = (Tiling::of_blocks(&network), Tensor::from(&cells));
        assert!((0..3).all(|mode| tensor.lines(mode, 3).is_some()));

        let (mut fills, mut margins) = ([Fill::default(); 3], shape.map(|size| vec![[0; 2]; size]));
        for at in 0..cells.ones().len() {
            let (cell, value) = (cells.ones().coordinates(at), cells.get(at));
            for (margins, &index) in margins.iter_mut().zip(&cell).filter(|_| value != Some(false)) {
                margins[index][usize::from(value.is_none())] += 1;
            }
            for (pattern, Fill { ones, known, other_ones, other_known }) in fills.iter_mut().enumerate() {
                let has = |mode: usize| tiling.sides(pattern)[mode].contains(&(cell[mode] as u32));
                let (ones, known) = if has(0) { (ones, known) } else { (other_ones, other_known) };
                if let Some(is_one) = value.filter(|_| has(1) && has(2)) {
                    (*ones, *known) = (*ones + u64::from(is_one), *known + 1);
                }
            }
        }
        assert_eq!(tiling.fills(&tensor), fills);
        assert_eq!(Margins::of(&tensor, |_| Some(())).unwrap().0, margins);
    }
}
