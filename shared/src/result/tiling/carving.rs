//! Covering a tree's cells with a few maximal blocks, greedily.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::paths;
use crate::data::bits::{BitTensor, words};
use crate::data::blocks::{Sides, each_cell, volume};
use crate::data::network::Network;
use crate::data::sparse::position;

/// Nobody reads more, and their cover is then given as a share.
const MAX_BLOCKS: usize = 300;
const PATHS: usize = 2000;
/// The words that are read in widening paths, and again in choosing among them: a fraction of a second each.
const WORK: u64 = 1 << 25;
/// As many blocks as a first screen shows are found whatever they cost.
const FEWEST_BLOCKS: usize = 12;

pub(super) struct Carver<'a> {
    whole: &'a BitTensor,
    painted: BitTensor,
    /// The modes from this one on span a word or more, and are handled a word at a time.
    tail: usize,
    work: u64,
}

/// A block's cells within the tail's modes: where each word of them starts, and its bits.
type Stencil = Vec<(usize, u64)>;

impl<'a> Carver<'a> {
    pub fn new(whole: &'a BitTensor) -> Self {
        let shape = whole.shape();
        let tail = (1..shape.len()).rfind(|&mode| whole.stride(mode - 1) >= 64).unwrap_or(0);
        Self { whole, painted: BitTensor::zeros(shape), tail, work: 0 }
    }

    pub fn carve(&mut self, network: &Network) -> Vec<Sides> {
        let mut pool = self.widened_paths(network);
        // A block only loses cells to others, so one that is still the best after a recount is the best.
        let mut queue: BinaryHeap<_> =
            pool.iter().map(|sides| volume(sides)).zip((0..).map(Reverse)).collect();
        let mut chosen = Vec::new();
        self.work = 0;
        while chosen.len() < MAX_BLOCKS && (self.work < WORK || chosen.len() < FEWEST_BLOCKS) {
            let sides = match queue.pop() {
                Some((_, Reverse(next))) => {
                    let fresh = self.count_fresh(&pool[next]);
                    let is_overtaken =
                        self.work < WORK && queue.peek().is_some_and(|&(other, _)| other > fresh);
                    if fresh == 0 || is_overtaken {
                        queue.extend((fresh > 0).then_some((fresh, Reverse(next))));
                        continue;
                    }
                    std::mem::take(&mut pool[next])
                }
                None => match self.around_unpainted_cell() {
                    Some(sides) => sides,
                    None => break,
                },
            };
            self.paint(&sides);
            chosen.push(sides);
        }
        chosen
    }

    /// The cells that each block is the first to cover.
    pub fn repaint(&mut self, blocks: &[Sides]) -> Vec<u64> {
        self.painted.words_mut().fill(0);
        let fresh = |sides: &Sides| {
            let fresh = self.count_fresh(sides);
            self.paint(sides);
            fresh
        };
        blocks.iter().map(fresh).collect()
    }

    /// Which mode widens first decides the block, so where paths are few each mode gets its turn.
    fn widened_paths(&mut self, network: &Network) -> Vec<Sides> {
        let (mut paths, order, mut pool) = (paths::draw(network, PATHS), self.whole.order(), Vec::new());
        paths.sort_by_key(|sides| Reverse(volume(sides)));
        for (nth, turn) in
            (0..order).flat_map(|turn| (0..paths.len()).map(move |nth| (nth, turn))).take(PATHS)
        {
            if self.work > WORK && pool.len() >= FEWEST_BLOCKS {
                break;
            }
            pool.push(self.widened(paths[nth].clone(), nth + turn));
        }
        pool.sort_unstable();
        pool.dedup();
        pool
    }

    fn around_unpainted_cell(&mut self) -> Option<Sides> {
        let mut left = self
            .whole
            .words()
            .iter()
            .zip(self.painted.words())
            .map(|(whole, painted)| whole & !painted)
            .enumerate();
        let (word, bits) = left.find(|&(_, bits)| bits != 0)?;
        self.work += word as u64;
        let cell = self.whole.coordinates(64 * word + bits.trailing_zeros() as usize);
        let seed: Sides = cell.into_iter().map(|index| vec![index as u32]).collect();
        let blocks = Vec::from_iter((0..seed.len()).map(|first| self.widened(seed.clone(), first)));
        blocks.into_iter().max_by_key(|sides| self.count_fresh(sides))
    }

    /// Adds every index that keeps the block inside, mode by mode.
    fn widened(&mut self, mut sides: Sides, first: usize) -> Sides {
        let shape = self.whole.shape();
        for mode in (0..shape.len()).map(|step| (first + step) % shape.len()) {
            let (members, mut stencil) = (sides[mode].clone(), self.stencil(&sides));
            let fits = |&index: &u32| {
                members.binary_search(&index).is_ok() || {
                    sides[mode] = vec![index];
                    if mode >= self.tail {
                        stencil = self.stencil(&sides);
                    }
                    let whole = self.whole.words();
                    each_word(self.whole, &sides[..self.tail], &stencil, &mut self.work, |at, bits| {
                        read(whole, at, bits) == bits
                    })
                }
            };
            let side = (0..shape[mode] as u32).filter(fits).collect();
            sides[mode] = side;
        }
        sides
    }

    fn count_fresh(&mut self, sides: &Sides) -> u64 {
        let (stencil, painted, mut fresh) = (self.stencil(sides), self.painted.words(), 0);
        each_word(self.whole, &sides[..self.tail], &stencil, &mut self.work, |at, bits| {
            fresh += u64::from((bits ^ read(painted, at, bits)).count_ones());
            true
        });
        fresh
    }

    fn paint(&mut self, sides: &Sides) {
        let (stencil, painted) = (self.stencil(sides), self.painted.words_mut());
        each_word(self.whole, &sides[..self.tail], &stencil, &mut self.work, |at, bits| {
            words::deposit(painted, at, bits);
            true
        });
    }

    fn stencil(&mut self, sides: &Sides) -> Stencil {
        let (sides, shape) = (&sides[self.tail..], &self.whole.shape()[self.tail..]);
        let mut stencil = Stencil::new();
        each_cell(sides, &mut |cell| {
            let at = position(cell.iter().copied(), shape) as usize;
            match stencil.last_mut() {
                Some((start, bits)) if at < *start + 64 => *bits |= 1 << (at - *start),
                _ => stencil.push((at, 1)),
            }
            true
        });
        self.work += volume(sides);
        stencil
    }
}

/// Those of `bits` that are set from `at` on.
fn read(cells: &[u64], at: usize, bits: u64) -> u64 {
    words::read(cells, at, 64 - bits.leading_zeros() as usize) & bits
}

/// Visits each word of a block, until `visit` says no. `head` are its sides before the stencil's.
fn each_word(
    tensor: &BitTensor,
    head: &[Vec<u32>],
    stencil: &Stencil,
    work: &mut u64,
    mut visit: impl FnMut(usize, u64) -> bool,
) -> bool {
    let stride = head.len().checked_sub(1).map_or(0, |last| tensor.stride(last));
    each_cell(head, &mut |cell| {
        let start = position(cell.iter().copied(), tensor.shape()) as usize * stride;
        *work += (stencil.len() + cell.len()) as u64;
        stencil.iter().all(|&(offset, bits)| visit(start + offset, bits))
    })
}
