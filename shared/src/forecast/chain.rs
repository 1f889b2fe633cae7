//! A Gibbs sampler of networks. The zeros' share of the likelihood is a sum over the blocks, so a
//! sweep touches only the ones and the missing cells.

use super::draw::{BLOCKS, Draw, Mask, each};
use crate::columns::solve::{Interrupt, go_on};
use crate::data::random::Random;
use crate::data::sparse::IndexedCells;

/// A block is at most 99.3% full, so that one zero cannot rule a member out.
const MAX_RATE: f64 = 5.0;
const FIRST_RATE: f64 = 0.7;
/// The idle blocks that start afresh in a sweep.
const SEEDS: usize = 4;
/// A seed is the least likely of this many ones.
const SEED_TRIES: usize = 4;
/// Products of ratios are turned into logarithms before they overflow.
const LARGE: f64 = 1e200;

pub(super) struct Evidence {
    pub shape: Vec<usize>,
    pub ones: IndexedCells,
    pub missing: IndexedCells,
}

pub(super) struct Chain<'a> {
    evidence: &'a Evidence,
    pub draw: Draw,
    pub has_swept: bool,
    /// For each mode and block, its members.
    sizes: Vec<[u32; BLOCKS]>,
}

impl<'a> Chain<'a> {
    /// Without blocks, and with the same background everywhere.
    pub fn new(evidence: &'a Evidence) -> Self {
        let shape = &evidence.shape;
        let density = (evidence.ones.len() as f64 + 0.5) / crate::data::limits::cells(shape) as f64;
        let even = libm::pow(density, 1.0 / shape.len() as f64) as f32;
        let draw = Draw {
            members: shape.iter().map(|&size| vec![0; size]).collect(),
            rates: vec![FIRST_RATE; BLOCKS],
            popularity: shape.iter().map(|&size| vec![even; size]).collect(),
        };
        Self { evidence, draw, has_swept: false, sizes: vec![[0; BLOCKS]; shape.len()] }
    }

    /// `None` if it is interrupted. The members that it has not reached stay as they were.
    pub fn sweep(&mut self, random: &mut Random, interrupt: &Interrupt) -> Option<()> {
        self.has_swept = true;
        let idle = self.fit_rates();
        let first = random.below(self.sizes.len());
        for block in idle.into_iter().take(SEEDS) {
            self.seed(block, first, random);
        }
        let order = self.sizes.len();
        (0..order).try_for_each(|step| self.sample_members((first + step) % order, random, interrupt))
    }

    /// One step of expectation-maximisation on the rates and the background. Returns the blocks that
    /// account for less than a single one.
    fn fit_rates(&mut self) -> Vec<usize> {
        let (Evidence { shape, ones, missing }, draw) = (self.evidence, &self.draw);
        let (mut events, mut exposure) = ([0.0; BLOCKS], self.volumes(None));
        let mut background: Vec<Vec<f64>> = shape.iter().map(|&size| vec![0.0; size]).collect();
        for cell in ones.iter() {
            let scale = 1.0 / draw.chance(cell);
            each(draw.holders(cell, None)).for_each(|block| events[block] += draw.rates[block] * scale);
            let share = draw.background(cell) * scale;
            background.iter_mut().zip(cell).for_each(|(events, &index)| events[index as usize] += share);
        }
        missing
            .iter()
            .flat_map(|cell| each(draw.holders(cell, None)))
            .for_each(|block| exposure[block] -= 1.0);
        for block in 0..BLOCKS {
            self.draw.rates[block] = ((events[block] + 1.0) / (exposure[block] + 1.0)).min(MAX_RATE);
        }
        background.iter().enumerate().for_each(|(mode, events)| self.fit_popularity(mode, events));
        (0..BLOCKS).filter(|&block| events[block] < 1.0).collect()
    }

    fn fit_popularity(&mut self, mode: usize, events: &[f64]) {
        let total = |popularity: &Vec<f32>| popularity.iter().map(|&factor| f64::from(factor)).sum::<f64>();
        let others = self.draw.popularity.iter().enumerate().filter(|&(other, _)| other != mode);
        let whole: f64 = others.map(|(_, popularity)| total(popularity)).product();
        // Each index is drawn towards the mean, by as much as one event.
        let mean = (events.iter().sum::<f64>() + 1.0) / events.len() as f64;
        for (index, events) in events.iter().enumerate() {
            let unseen: f64 =
                self.evidence.missing.slice(mode, index).map(|cell| self.draw.background(cell)).sum();
            let exposure = (whole - unseen / f64::from(self.draw.popularity[mode][index])).max(0.0);
            self.draw.popularity[mode][index] = ((events + 1.0) / (exposure + whole / mean)) as f32;
        }
    }

    /// The cells of each block, or of its slices across a mode.
    fn volumes(&self, except: Option<usize>) -> [f64; BLOCKS] {
        let modes = || self.sizes.iter().enumerate().filter(|&(mode, _)| Some(mode) != except);
        std::array::from_fn(|block| modes().map(|(_, sizes)| f64::from(sizes[block])).product())
    }

    /// Starts a block afresh, as the ones on a fibre through a one that is poorly explained. The fibre
    /// runs along another mode than `first`, whose members are drawn next.
    fn seed(&mut self, block: usize, first: usize, random: &mut Random) {
        let (ones, order) = (&self.evidence.ones, self.sizes.len());
        if ones.len() == 0 {
            return;
        }
        let tries = (0..SEED_TRIES).map(|_| ones.get(random.below(ones.len())));
        let Some(cell) = tries.min_by(|a, b| self.draw.chance(a).total_cmp(&self.draw.chance(b))) else {
            return;
        };
        let along = (first + 1 + random.below(order - 1)) % order;
        self.draw.members.iter_mut().flatten().for_each(|blocks| *blocks &= !(1 << block));
        self.sizes.iter_mut().for_each(|sizes| sizes[block] = 0);
        let is_on_fibre = |other: &&[u32]| (0..order).all(|mode| mode == along || other[mode] == cell[mode]);
        for one in ones.slice(first, cell[first] as usize).filter(is_on_fibre) {
            one.iter().enumerate().for_each(|(mode, &index)| self.set(mode, index as usize, block, true));
        }
        self.draw.rates[block] = FIRST_RATE;
    }

    fn set(&mut self, mode: usize, index: usize, block: usize, is_member: bool) {
        let blocks = &mut self.draw.members[mode][index];
        let was_member = *blocks >> block & 1 == 1;
        *blocks ^= Mask::from(was_member != is_member) << block;
        self.sizes[mode][block] = self.sizes[mode][block] + u32::from(is_member) - u32::from(was_member);
    }

    /// Draws, for each index of a mode and each block, whether it is a member, given all else.
    fn sample_members(&mut self, mode: usize, random: &mut Random, interrupt: &Interrupt) -> Option<()> {
        let (Evidence { shape, ones, missing }, volumes) = (self.evidence, self.volumes(Some(mode)));
        let failure: [f64; BLOCKS] = std::array::from_fn(|block| libm::exp(-self.draw.rates[block]));
        // For the slice: each one's chance of having been 0, and the ones that each block would hold.
        let (mut blank, mut held) = (Vec::new(), vec![Vec::new(); BLOCKS]);
        let against_blank: [f64; BLOCKS] =
            std::array::from_fn(|block| libm::exp(self.draw.rates[block] * volumes[block]));
        let mut visited = 0..;
        for index in 0..shape[mode] {
            go_on(visited.next()?, interrupt)?;
            let (own, mut unseen) = (self.draw.members[mode][index], [0u32; BLOCKS]);
            blank.clear();
            for cell in ones.slice(mode, index) {
                go_on(visited.next()?, interrupt)?;
                let holders = self.draw.holders(cell, Some(mode));
                each(holders).for_each(|block| held[block].push(blank.len()));
                let of_blocks: f64 = each(holders & own).map(|block| failure[block]).product();
                blank.push(libm::exp(-self.draw.background(cell).min(MAX_RATE)) * of_blocks);
            }
            let holders =
                missing.slice(mode, index).flat_map(|cell| each(self.draw.holders(cell, Some(mode))));
            holders.for_each(|block| unseen[block] += 1);
            for (block, held) in held.iter_mut().enumerate() {
                let was_member = own >> block & 1 == 1;
                if was_member {
                    held.iter().for_each(|&one| blank[one] /= failure[block]);
                }
                let odds_against = match (held.len(), unseen[block]) {
                    (0, 0) => against_blank[block],
                    (ones, unseen) => {
                        let zeros = volumes[block] - ones as f64 - f64::from(unseen);
                        let gain = log_gain(held.iter().map(|&one| blank[one]), failure[block]);
                        libm::exp(self.draw.rates[block] * zeros - gain)
                    }
                };
                // Beforehand, every size of a side is as likely as any other.
                let others = f64::from(self.sizes[mode][block] - u32::from(was_member));
                let (inside, outside) = (others + 1.0, shape[mode] as f64 - others);
                let is_member = random.chance(inside / (inside + outside * odds_against));
                self.set(mode, index, block, is_member);
                if is_member {
                    held.iter().for_each(|&one| blank[one] *= failure[block]);
                }
                held.clear();
            }
        }
        Some(())
    }
}

/// The logarithm of how much likelier some ones become under one more cause.
fn log_gain(blanks: impl Iterator<Item = f64>, failure: f64) -> f64 {
    let (mut sum, mut product) = (0.0, 1.0);
    for blank in blanks {
        product *= (1.0 - blank * failure) / (1.0 - blank).max(f64::EPSILON);
        if product > LARGE {
            sum += libm::log(std::mem::replace(&mut product, 1.0));
        }
    }
    if product == 1.0 { sum } else { sum + libm::log(product) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_sweep_can_be_interrupted() {
        let (shape, random) = (vec![400, 400], &mut Random::new(1));
        let [ones, missing] = [80_000, 0].map(|count| IndexedCells::new(0..count, &shape));
        let evidence = Evidence { shape, ones, missing };
        let mut chain = Chain::new(&evidence);
        assert_eq!([true, false].map(|is_late| chain.sweep(random, &|| is_late)), [None, Some(())]);
    }
}
