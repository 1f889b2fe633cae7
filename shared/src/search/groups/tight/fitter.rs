//! Fitting one block against the background.
//!
//! A block adds a rate to its cells. Its rows are not named but summed over: each holds it with a prior
//! chance that grows with the row's size. Naming rows would cost more than a bundle of three items saves.

use libm::{expm1, log};

use crate::columns::solve::{Halt, Meter};
use crate::data::blocks::Sides;
use crate::data::cost::subset_bits;
use crate::search::groups::background::{Background, Layer};
use crate::search::groups::faces::Faces;
use crate::search::groups::sums::Sums;
use crate::search::groups::work;

use super::prior::{Prior, RowSizes, logistic, softplus};

/// A block is then 90% full. At higher rates, one zero would bar a row.
const MAX_RATE: f64 = 2.3;
/// Of EM for the rate and the prior: at first, and after each change of a side.
const STEPS: [usize; 2] = [5, 3];
/// Rows whose log odds are below this hardly bear on the other sides.
const UNLIKELY: f64 = -3.0;

#[derive(Clone)]
pub(in crate::search::groups) struct Block {
    pub sides: Sides,
    pub rate: f64,
    pub prior: Prior,
    /// The log likelihood that it adds, less the cost of naming it.
    pub gain: f64,
}

/// Rows with the log odds that they hold a block.
type Odds = Vec<(u32, f64)>;

pub(in crate::search::groups) struct Fitter<'a> {
    pub background: Background<'a>,
    /// The mode that is summed over.
    pub rows: usize,
    pub sizes: RowSizes,
    pub(super) faces: Faces<'a>,
    pub(super) sums: Sums,
    within_row: Sums,
    /// All that it has done, in whichever lanes.
    pub work: u64,
}

impl<'a> Fitter<'a> {
    pub fn new(background: Background<'a>) -> Self {
        let (seen, rows) = (background.seen, background.seen.longest_mode());
        let [sums, within_row] = [(); 2].map(|()| Sums::new(seen.shape[rows]));
        Self {
            background,
            rows,
            sizes: RowSizes::new(seen, rows),
            faces: Faces::new(seen),
            sums,
            within_row,
            work: 0,
        }
    }

    pub(super) fn charge(&mut self, work: usize, meter: &mut Meter) -> Result<(), Halt> {
        let work = work as u64 + work::CELL as u64 * std::mem::take(&mut self.faces.visited) as u64;
        self.work += work;
        meter.spend_long(work)
    }

    pub(super) fn named_modes(&self) -> impl Iterator<Item = usize> + use<> {
        let rows = self.rows;
        (0..self.background.seen.order()).filter(move |&mode| mode != rows)
    }

    /// A first guess at the block on these sides.
    pub fn start(&mut self, sides: Sides) -> Block {
        let excess = self.background.weight(&self.faces.inside(&sides)) - self.background.due(&sides);
        let volume: f64 = sides.iter().map(|side| side.len() as f64).product();
        let share = sides[self.rows].len() as f64 / self.background.seen.shape[self.rows] as f64;
        Block { rate: (excess / volume).clamp(0.01, 0.7), prior: Prior::flat(share / 2.0), gain: 0.0, sides }
    }

    /// Lets the rows and the other sides take turns. `None` if the block falls apart, or becomes a single line.
    pub fn settle(
        &mut self,
        mut block: Block,
        turns: usize,
        meter: &mut Meter,
    ) -> Result<Option<Block>, Halt> {
        let (mut best, mut idle) = (None::<Block>, 0);
        'turns: for turn in 0..turns {
            let mut has_changed = false;
            for (nth, mode) in self.named_modes().enumerate() {
                let sizes = || self.named_modes().map(|mode| block.sides[mode].len());
                if sizes().all(|size| size < 2) || sizes().any(|size| size == 0) {
                    break 'turns;
                }
                let odds = self.weigh_rows(&mut block, STEPS[turn.min(1)], meter)?;
                if nth == 0 {
                    let before = best.as_ref().map_or(f64::MIN, |best| best.gain);
                    if block.gain > before {
                        let best = best.insert(block.clone());
                        best.sides[self.rows] = likely(&odds, 2.0, 0.0).map(|(row, _)| row).collect();
                        best.sides[self.rows].sort_unstable();
                    }
                    idle += usize::from(block.gain < before + 0.01 * before.abs() + 0.5);
                    if idle >= 2 || turn + 1 == turns {
                        break 'turns;
                    }
                }
                has_changed |= self.choose_side(&mut block, mode, &odds, meter)?;
            }
            idle += usize::from(!has_changed && turn > 0);
        }
        Ok(best.filter(|best| best.sides[self.rows].len() > 1))
    }

    pub fn lay(&mut self, block: &Block, meter: &mut Meter) -> Result<Layer, Halt> {
        let cells = self.faces.inside(&block.sides);
        self.charge(work::REFIT * (self.background.seen.len() + 4 * cells.len()), meter)?;
        Ok(self.background.add(cells, block.rate))
    }

    /// The odds of the rows that have a cell in the block. Also refits its rate and prior, and measures its gain.
    pub(super) fn weigh_rows(
        &mut self,
        block: &mut Block,
        steps: usize,
        meter: &mut Meter,
    ) -> Result<Odds, Halt> {
        let (seen, mut odds) = (self.background.seen, Odds::new());
        let cells = self.faces.across(&block.sides, self.rows);
        let cells = Vec::from_iter(cells.into_iter().map(|cell| {
            // The sums only number the rows here, from 1. A float counts exactly up to a mode's limit.
            let row = seen.get(cell)[self.rows];
            if self.sums.get(row) == 0.0 {
                odds.push((row, 0.0));
                self.sums.add(row, odds.len() as f32);
            }
            (self.sums.get(row) as u32 - 1, self.background.cells[cell as usize].rarity)
        }));
        self.sums.drain().for_each(drop);
        let width: f64 = self.named_modes().map(|mode| block.sides[mode].len() as f64).product();
        for step in 1..=steps {
            self.charge(2 * work::CELL * cells.len() + work::ROW * odds.len(), meter)?;
            let (boost, mut rows) = (expm1(block.rate), vec![Row::EMPTY; odds.len()]);
            cells.iter().for_each(|&(row, rarity)| rows[row as usize].add(boost, f64::from(rarity)));
            let priors = self.sizes.log_odds(block.prior);
            let (mut untouched, mut holders) = (self.sizes.counts(), vec![0.0; priors.len()]);
            let (mut events, mut gain) = (0.0, 0.0);
            for ((number, odds), row) in odds.iter_mut().zip(rows) {
                let size = self.sizes.of(*number);
                *odds = priors[size] - block.rate * width + row.log_ratio();
                let chance = logistic(*odds);
                (holders[size], untouched[size]) = (holders[size] + chance, untouched[size] - 1.0);
                events += chance * row.events * block.rate * (boost + 1.0);
                gain += if step == steps { softplus(*odds) } else { 0.0 };
            }
            for (size, (prior, count)) in priors.iter().zip(self.sizes.counts()).enumerate() {
                holders[size] += untouched[size] * logistic(prior - block.rate * width);
                gain += untouched[size] * softplus(prior - block.rate * width) - count * softplus(*prior);
            }
            let held = holders.iter().sum::<f64>() + 1e-9;
            if step == steps {
                block.gain = gain + self.gain_by_refitting(block, events) - self.naming(block, held);
            } else {
                block.rate = (events / (held * width)).clamp(1e-6, MAX_RATE);
                self.sizes.refit(&mut block.prior, &holders);
            }
        }
        Ok(odds)
    }

    /// A matrix's columns will be less active once the block has taken its events, which makes their zeros likelier.
    fn gain_by_refitting(&self, block: &Block, events: f64) -> f64 {
        let Some(mode) = self.named_modes().next().filter(|_| block.sides.len() == 2) else { return 0.0 };
        let gain = |&column: &u32| {
            let all = self.background.activities[mode][column as usize].max(1e-9);
            let taken = (events / block.sides[mode].len() as f64).min(all / 2.0);
            (all - taken) * libm::log1p(-taken / all) + taken
        };
        block.sides[mode].iter().map(gain).sum()
    }

    /// Its sides, and half a logarithm for each of its three numbers.
    fn naming(&self, block: &Block, holders: f64) -> f64 {
        let shape = &self.background.seen.shape;
        let bits =
            self.named_modes().map(|mode| subset_bits(block.sides[mode].len() as u64, shape[mode] as u64));
        bits.sum::<f64>() * std::f64::consts::LN_2 + 1.5 * log(holders + 1.0)
    }

    /// Keeps or adds each index that pays for its name, with the rows summed over. Returns whether any changed.
    fn choose_side(
        &mut self,
        block: &mut Block,
        mode: usize,
        odds: &Odds,
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        let (seen, live) = (self.background.seen, Vec::from_iter(likely(odds, 0.0, UNLIKELY)));
        block.sides[self.rows] = live.iter().map(|&(row, _)| row).collect();
        let cells = self.faces.along(&block.sides, mode, self.rows);
        self.charge(work::ROW * (live.len() + cells.len()), meter)?;
        let others = self.named_modes().filter(|&other| other != mode);
        let toll = block.rate * others.map(|other| block.sides[other].len() as f64).product::<f64>();
        let mut is_member = vec![false; seen.shape[mode]];
        block.sides[mode].iter().for_each(|&index| is_member[index as usize] = true);
        // What a stranger and a member are worth if they have no ones in these rows.
        let (boost, mut blank, mut rest) = (expm1(block.rate) as f32, [0.0; 2], &cells[..]);
        for (row, odds) in live {
            let held = softplus(odds);
            let worth = |is_member, change: f64| {
                if is_member { held - softplus(odds - change) } else { softplus(odds + change) - held }
            };
            let without = [false, true].map(|is_member| worth(is_member, -toll));
            blank = [blank[0] + without[0], blank[1] + without[1]];
            let own = rest.iter().take_while(|&&cell| seen.get(cell)[self.rows] == row).count();
            for &cell in rest.split_off(..own).expect("they were counted") {
                let ratio = 1.0 + boost * self.background.cells[cell as usize].rarity;
                self.within_row.add(seen.get(cell)[mode], libm::logf(ratio).max(1e-12));
            }
            for (index, gain) in self.within_row.drain() {
                let is_member = is_member[index as usize];
                let gain = worth(is_member, f64::from(gain) - toll) - without[usize::from(is_member)];
                self.sums.add(index, gain.max(1e-12) as f32);
            }
        }
        let (members, size) = (block.sides[mode].len() as f64, seen.shape[mode] as f64);
        let price = log((size - members + 0.5) / (members + 0.5));
        let pays = |&(index, gain): &(u32, f32)| {
            f64::from(gain) + blank[usize::from(is_member[index as usize])] > price
        };
        let mut side = Vec::from_iter(self.sums.drain().filter(pays).map(|(index, _)| index));
        side.sort_unstable();
        Ok(std::mem::replace(&mut block.sides[mode], side) != block.sides[mode])
    }
}

/// The rows above `floor`. If even the likeliest is below `top`, the floor sinks with it.
fn likely(odds: &Odds, top: f64, floor: f64) -> impl Iterator<Item = (u32, f64)> {
    let shortfall = odds.iter().fold(f64::MIN, |best, &(_, odds)| best.max(odds)).min(top) - top;
    odds.iter().copied().filter(move |&(_, odds)| odds > floor + shortfall)
}

/// How much likelier a row's listed cells are if it holds the block.
#[derive(Clone, Copy)]
struct Row {
    /// The ratio is `factor` times e to this. Multiplying saves a logarithm for each cell.
    exponent: f64,
    factor: f64,
    /// The block's, for each unit of its rate.
    events: f64,
}

impl Row {
    const EMPTY: Self = Self { exponent: 0.0, factor: 1.0, events: 0.0 };

    #[inline]
    fn add(&mut self, boost: f64, rarity: f64) {
        let ratio = 1.0 + boost * rarity;
        (self.factor, self.events) = (self.factor * ratio, self.events + rarity / ratio);
        if self.factor > 1e200 {
            (self.exponent, self.factor) = (self.log_ratio(), 1.0);
        }
    }

    #[inline]
    fn log_ratio(self) -> f64 {
        self.exponent + log(self.factor)
    }
}
