//! What the totals alone predict: busy rows meet popular columns, with no pattern at all.
//!
//! Each index of each mode has an activity. A cell's rate is their product, and it is a one with the
//! chance 1 − exp(−rate). The activities are such that the expected totals are the real ones.

use std::collections::BTreeMap;

use super::bits::words;
use super::cost::{Fit, subset_bits};
use super::network::Network;
use super::random::Random;
use super::reconstruction::{Form, Reconstruction};
use super::sparse::{Tensor, coordinates};
use super::{blocks, limits};

/// Data that is nested has no finite activities, so the fit must be cut off.
const PASSES: usize = 30;
const TOLERANCE: f64 = 0.002;
const FULLEST: f64 = 1.0 - 1e-6;
/// The bits of a float's fraction that tell two shares of ones apart, and two rates.
const SHARE_BITS: u32 = 7;
const RATE_BITS: u32 = 2;
/// The cells that stand for all that a network covers.
const SAMPLED: usize = 1 << 14;

pub(crate) struct Totals {
    modes: Vec<Activities>,
}

/// Indices that are about equally full have one activity.
struct Activities {
    class_of: Vec<u32>,
    classes: Vec<Class>,
}

struct Class {
    indices: f64,
    /// Of ones, among the known cells.
    share: f64,
    activity: f64,
}

/// The ones and the missing cells of each index of each mode.
pub(crate) struct Margins(pub Vec<Vec<[u32; 2]>>);

/// The rates of a product of sides, as a histogram: so many cells at about this rate.
struct Rates(Vec<[f64; 2]>);

impl Margins {
    /// `None` if `go_on` says so at some cell.
    pub fn of(tensor: &Tensor, go_on: impl Fn(usize) -> Option<()>) -> Option<Self> {
        let shape = tensor.shape();
        let mut counts = Vec::from_iter(shape.iter().map(|&size| vec![[0; 2]; size]));
        let by_words = |(mode, counts): (usize, &mut Vec<[u32; 2]>)| {
            for (kind, lines) in tensor.lines(mode, 1)?.iter().enumerate() {
                (0..lines.rows())
                    .for_each(|index| counts[index][kind] = words::count(lines.row(index)) as u32);
            }
            Some(())
        };
        if counts.iter_mut().enumerate().try_for_each(by_words).is_some() {
            return Some(Self(counts));
        }
        counts.iter_mut().for_each(|counts| counts.fill([0; 2]));
        let (last, mut cell) = (shape.len() - 1, vec![0; shape.len()]);
        for (kind, cells) in [tensor.ones(), tensor.missing()].into_iter().enumerate() {
            let mut cells = cells.enumerate().peekable();
            // Fibre by fibre, which spares dense data a division for each mode of each one.
            while let Some(&(_, at)) = cells.peek() {
                coordinates(at, shape, &mut cell);
                let (first, mut run) = (at - cell[last] as u64, 0);
                while let Some((nth, at)) = cells.next_if(|&(_, at)| at - first < shape[last] as u64) {
                    go_on(nth)?;
                    counts[last][(at - first) as usize][kind] += 1;
                    run += 1;
                }
                counts[..last].iter_mut().zip(&cell).for_each(|(counts, &index)| counts[index][kind] += run);
            }
        }
        Some(Self(counts))
    }

    /// The share of ones among the known cells of each index.
    pub fn shares(&self, mode: usize) -> impl Iterator<Item = f64> {
        let shape = Vec::from_iter(self.0.iter().map(Vec::len));
        let cells = (limits::cells(&shape) / shape[mode].max(1) as u64) as f64;
        self.0[mode]
            .iter()
            .map(move |&[ones, missing]| f64::from(ones) / (cells - f64::from(missing)).max(1.0))
    }
}

impl Totals {
    /// An index's missing cells are taken to be like its known ones.
    pub fn fit(margins: &Margins) -> Self {
        let modes = (0..margins.0.len()).map(|mode| Activities::new(margins.shares(mode), mode == 0));
        let mut totals = Self { modes: modes.collect() };
        for _ in 0..PASSES {
            let changes = (0..totals.modes.len()).map(|mode| totals.refit(mode));
            if changes.fold(0.0, f64::max) < TOLERANCE {
                break;
            }
        }
        totals
    }

    /// Returns the most by which an expected share was off, relative to the real one.
    fn refit(&mut self, mode: usize) -> f64 {
        let (rates, mut worst) = (self.rates_without(Some(mode)), 0.0_f64);
        for class in self.modes[mode].classes.iter_mut().filter(|class| class.share > 0.0) {
            let expected = rates.mean_chance(class.activity).clamp(f64::MIN_POSITIVE, FULLEST);
            class.activity *= (libm::log1p(-class.share) / libm::log1p(-expected)).min(1e3);
            worst = worst.max((expected / class.share - 1.0).abs());
        }
        worst
    }

    fn rates_without(&self, mode: Option<usize>) -> Rates {
        Rates::product((0..self.modes.len()).filter(|&other| Some(other) != mode).map(|other| {
            Rates::binned(self.modes[other].classes.iter().map(|class| [class.indices, class.activity]))
        }))
    }

    /// The bits that name the totals, as finely as chance lets them differ, and then so many known cells.
    pub fn description_bits(&self, margins: &Margins, known: u64) -> f64 {
        let entropy = |share: f64| if share > 0.0 { -share * libm::log2(share) } else { 0.0 };
        let Rates(rates) = self.rates_without(None);
        let bits =
            |&[cells, rate]: &[f64; 2]| cells * (entropy(-libm::expm1(-rate)) + entropy(libm::exp(-rate)));
        let per_cell =
            rates.iter().map(bits).sum::<f64>() / rates.iter().map(|[cells, _]| cells).sum::<f64>();
        let naming = |counts: &Vec<[u32; 2]>| {
            let (mut steps, size) = (BTreeMap::<u32, f64>::new(), counts.len() as f64);
            counts.iter().for_each(|[ones, _]| *steps.entry(ones.isqrt()).or_default() += 1.0);
            size * steps.values().map(|indices| entropy(indices / size)).sum::<f64>()
        };
        per_cell * known as f64 + margins.0.iter().map(naming).sum::<f64>()
    }

    fn chance(&self, cell: &[usize]) -> f64 {
        let rate: f64 =
            self.modes.iter().zip(cell).map(|(mode, &index)| mode.class(index).activity).product();
        -libm::expm1(-rate)
    }

    /// The share of ones that is expected among the cells that a network covers, from a sample of them.
    pub fn share_under(&self, covered: &Reconstruction) -> f64 {
        let (mut random, mut cell) = (Random::new(0), vec![0; self.modes.len()]);
        let (mut ones, mut cells) = (0.0, 0.0);
        match &covered.0 {
            Form::Cells(bits) => {
                let share = SAMPLED as f64 / bits.count_ones() as f64;
                // A fixed stride would fall in step with the modes.
                let gap = (2.0 / share - 1.0).max(1.0) as usize;
                let mut skipped = random.below(gap);
                for (first, &word) in (0..).step_by(64).zip(bits.words()) {
                    let count = word.count_ones() as usize;
                    while let Some(bit) =
                        (skipped < count).then(|| words::set_bits(word).nth(skipped)).flatten()
                    {
                        coordinates(first + bit as u64, bits.shape(), &mut cell);
                        (ones, cells) = (ones + self.chance(&cell), cells + 1.0);
                        skipped += 1 + random.below(gap);
                    }
                    skipped -= count;
                }
            }
            Form::Blocks(blocks) => {
                let all: f64 = blocks.sides.iter().map(|sides| blocks::volume(sides) as f64).sum();
                let mut holders = vec![0; blocks.factors[0].stride()];
                for sides in &blocks.sides {
                    let volume = blocks::volume(sides) as f64;
                    let draws = (SAMPLED as f64 * volume / all).ceil();
                    for _ in 0..draws as usize {
                        cell.iter_mut()
                            .zip(sides)
                            .for_each(|(index, side)| *index = side[random.below(side.len())] as usize);
                        blocks.read_pattern(&cell, &mut holders);
                        // A cell of several blocks is drawn that much more often.
                        let weight = volume / draws / words::count(&holders) as f64;
                        (ones, cells) = (ones + weight * self.chance(&cell), cells + weight);
                    }
                }
            }
        }
        if cells > 0.0 { ones / cells } else { 0.0 }
    }

    /// For each member of one side of a block, the share of ones expected among its cells in the block.
    pub fn shares_in(&self, sides: &[Vec<u32>], mode: usize) -> Vec<f64> {
        let others = self.modes.iter().zip(sides).enumerate().filter(|&(other, _)| other != mode);
        let rates = Rates::product(others.map(|(_, (activities, side))| {
            Rates::binned(side.iter().map(|&index| [1.0, activities.class(index as usize).activity]))
        }));
        let Activities { class_of, classes } = &self.modes[mode];
        let mut shares = vec![None; classes.len()];
        let share = |&index: &u32| {
            let class = class_of[index as usize] as usize;
            *shares[class].get_or_insert_with(|| rates.mean_chance(classes[class].activity))
        };
        sides[mode].iter().map(share).collect()
    }
}

impl Activities {
    /// One mode starts with the overall density in its activities, and the others about 1.
    fn new(shares: impl Iterator<Item = f64>, has_density: bool) -> Self {
        let (mut numbers, mut classes) = (BTreeMap::new(), Vec::new());
        let class_of = Vec::from_iter(shares.map(|share| {
            let number = *numbers.entry(bin(share, SHARE_BITS)).or_insert_with(|| {
                classes.push(Class { indices: 0.0, share: 0.0, activity: 0.0 });
                classes.len() - 1
            });
            classes[number].indices += 1.0;
            classes[number].share += share;
            number as u32
        }));
        let density = classes.iter().map(|class| class.share).sum::<f64>() / class_of.len() as f64;
        for class in classes.iter_mut().filter(|class| class.share > 0.0) {
            class.share = (class.share / class.indices).min(FULLEST);
            class.activity = if has_density { class.share } else { class.share / density };
        }
        Self { class_of, classes }
    }

    fn class(&self, index: usize) -> &Class {
        &self.classes[self.class_of[index] as usize]
    }
}

impl Rates {
    fn binned(rates: impl Iterator<Item = [f64; 2]>) -> Self {
        let mut bins = BTreeMap::<u64, [f64; 2]>::new();
        for [cells, rate] in rates {
            let sums = bins.entry(bin(rate, RATE_BITS)).or_default();
            *sums = [sums[0] + cells, sums[1] + cells * rate];
        }
        Self(bins.into_values().map(|[cells, sum]| [cells, sum / cells]).collect())
    }

    fn product(factors: impl Iterator<Item = Self>) -> Self {
        let times = |a: Self, b: Self| {
            Self::binned(a.0.iter().flat_map(|a| b.0.iter().map(move |b| [a[0] * b[0], a[1] * b[1]])))
        };
        factors.reduce(times).expect("a tensor has two modes")
    }

    /// With each rate multiplied by an activity.
    fn mean_chance(&self, activity: f64) -> f64 {
        let ones: f64 = self.0.iter().map(|[cells, rate]| -cells * libm::expm1(-activity * rate)).sum();
        ones / self.0.iter().map(|[cells, _]| cells).sum::<f64>()
    }
}

fn bin(number: f64, bits: u32) -> u64 {
    number.to_bits() >> (f64::MANTISSA_DIGITS - 1 - bits)
}

/// The log likelihood that `ones` among `cells` gain by having a density of their own, where `expected` were due.
pub(crate) fn surprise(ones: f64, expected: f64, cells: f64) -> f64 {
    let term = |seen: f64, due: f64| if seen > 0.0 { seen * libm::log(seen / due.max(1e-9)) } else { 0.0 };
    let expected = expected.min(cells);
    // Among trillions of cells, the ratio of the zeros would round to 1.
    let zeros = (cells - ones) * libm::log1p((expected - ones) / (cells - expected).max(1e-9));
    term(ones, expected) + if ones < cells { zeros } else { 0.0 }
}

/// Whether a network tells more beyond the totals than it takes to name it. They predict `share` under it.
pub(crate) fn pays_its_name(network: &Network, fit: Fit, share: f64, known: u64) -> bool {
    let [ones, explained, covered, known] =
        [fit.ones, fit.explained(), fit.covered(), known].map(|count| count as f64);
    let expected = (share * covered).min(ones);
    let evidence =
        surprise(explained, expected, covered) + surprise(ones - explained, ones - expected, known - covered);
    let naming: f64 =
        network.nodes.iter().map(|node| subset_bits(node.bits.count_ones(), node.bits.len() as u64)).sum();
    evidence >= naming * std::f64::consts::LN_2
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::random::Random;
    use crate::data::sparse::SparseCells;

    #[test]
    fn the_expected_totals_are_the_real_ones_even_where_rows_are_nearly_full() {
        let (shape, mut random, mut cell) = ([40, 30, 6], Random::new(1), [0; 3]);
        let ones = Vec::from_iter((0..7200).filter(|&at| {
            coordinates(at, &shape, &mut cell);
            random.chance(
                cell.iter().zip(shape).map(|(&index, size)| 1.4 * index as f64 / size as f64).product(),
            )
        }));
        let tensor = SparseCells::new(&shape, ones, Vec::new()).unwrap().into();
        let margins = Margins::of(&tensor, |_| Some(())).unwrap();
        let (totals, all) = (Totals::fit(&margins), shape.map(|size| Vec::from_iter(0..size as u32)));
        for mode in 0..3 {
            for (expected, real) in totals.shares_in(&all, mode).into_iter().zip(margins.shares(mode)) {
                assert!((expected - real).abs() <= 0.015 * real, "{expected} against {real}");
            }
        }
        let one_by_one: f64 = (0..180).map(|at| totals.chance(&[39, at / 6, at % 6])).sum();
        assert!((one_by_one / f64::from(margins.0[0][39][0]) - 1.0).abs() < 0.015);
    }
}
