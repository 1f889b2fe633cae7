//! Taking each row out of the blocks that add nothing to it.

use super::{Blocks, Sides, volume};
use crate::data::bits::words;
use crate::data::limits;
use crate::data::sparse::{Tensor, coordinates};

impl Blocks {
    /// The sides once every row has, in each of its blocks, a one that none of its others covers. Of blocks that
    /// stand in for each other, the narrowest goes first, and the `preferred` last. `None` if no row leaves any,
    /// or if `go_on` says so at some one.
    pub fn without_idle_rows(
        &self,
        tensor: &Tensor,
        preferred: impl Fn(&Sides) -> bool,
        go_on: impl Fn(usize) -> Option<()>,
    ) -> Option<Vec<Sides>> {
        let ranks = Vec::from_iter(self.sides.iter().map(|sides| (preferred(sides), volume(&sides[1..]))));
        let (length, stride) = (limits::cells(&self.shape[1..]), self.factors[0].stride());
        let (mut seats, mut ones) = (self.factors[0].clone(), tensor.ones().enumerate().peekable());
        let (mut cell, mut holders) = (vec![0; self.shape.len()], vec![0; stride]);
        // For one row: the blocks that are alone on some one, and the holders of the ones that those lack.
        let (mut needed, mut contested) = (vec![0; stride], Vec::new());
        for row in 0..self.shape[0] {
            let own = seats.row_mut(row);
            needed.fill(0);
            contested.clear();
            while let Some((nth, at)) = ones.next_if(|&(_, at)| at < (row as u64 + 1) * length) {
                go_on(nth)?;
                if needed == own {
                    continue;
                }
                coordinates(at, &self.shape, &mut cell);
                self.read_pattern(&cell, &mut holders);
                match holders.iter().map(|word| word.count_ones()).sum() {
                    1u32 => words::or_words(&mut needed, &holders),
                    2.. if !super::regions::meet(&holders, &needed) && !contested.ends_with(&holders) => {
                        contested.extend(&holders)
                    }
                    _ => {}
                }
            }
            let mut doubtful =
                Vec::from_iter(words::positions(own).filter(|&block| !words::get(&needed, block)));
            doubtful.sort_by_key(|&block| ranks[block]);
            for block in doubtful {
                words::set(own, block, false);
                let is_missed =
                    contested.chunks_exact(stride).any(|holders| !super::regions::meet(holders, own));
                words::set(own, block, is_missed);
            }
        }
        let mut all = (seats != self.factors[0]).then(|| self.sides.clone())?;
        for (block, sides) in all.iter_mut().enumerate() {
            sides[0].retain(|&row| seats.get(row as usize, block));
        }
        Some(all)
    }
}
