//! The [totals' model](crate::data::totals), refitted as blocks take their share of the ones.
//!
//! A one stands for at least one event. The fit is by EM: each listed cell is weighed by the events that
//! the background is expected to have put there, and an index's activity is the sum of its weights.
//! Sums of rates over a block then factor by mode, so the work follows the ones.

use super::observations::Observations;

const PASSES: usize = 8;
const TOLERANCE: f64 = 0.002;
/// Over a block's own cells, before one over all.
const LOCAL_PASSES: usize = 4;
/// No weight or activity is 0, so that each has a logarithm.
const LEAST: f64 = 1e-9;

#[derive(Clone)]
pub(super) struct Background<'a> {
    pub seen: &'a Observations,
    pub activities: Vec<Vec<f64>>,
    /// The sum of the weights, and so of each mode's activities.
    pub events: f64,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub weight: f32,
    /// 1 over the chance of a one, with the blocks that lie on it. For a missing cell it is 1.
    pub rarity: f32,
    /// The rate that those blocks add.
    added: f32,
}

/// A rate that has been added to some cells.
pub(super) struct Layer {
    cells: Vec<u32>,
    rate: f32,
}

impl<'a> Background<'a> {
    pub fn new(seen: &'a Observations) -> Self {
        let cell = |number| Cell { weight: f32::from(number < seen.ones), rarity: 1.0, added: 0.0 };
        let activities = seen.shape.iter().map(|&size| vec![0.0; size]).collect();
        let mut background =
            Self { seen, activities, events: 0.0, cells: (0..seen.len()).map(cell).collect() };
        background.recount();
        for _ in 0..PASSES {
            let before = background.events;
            background.refit();
            if (background.events - before).abs() < TOLERANCE * before {
                break;
            }
        }
        background
    }

    /// What turns a product of activities into a rate.
    pub fn scale(&self) -> f64 {
        (1..self.activities.len()).fold(1.0, |scale, _| scale / self.events)
    }

    /// The events that are due in a block, for each unit of activity in one mode. An empty side is the whole mode.
    pub fn due_across(&self, sides: &[Vec<u32>], mode: usize) -> f64 {
        let others = (0..sides.len()).filter(|&other| other != mode && !sides[other].is_empty());
        others.map(|other| self.activity(other, &sides[other]) / self.events).product()
    }

    pub fn due(&self, sides: &[Vec<u32>]) -> f64 {
        self.activity(0, &sides[0]) * self.due_across(sides, 0)
    }

    pub fn activity(&self, mode: usize, side: &[u32]) -> f64 {
        side.iter().map(|&index| self.activities[mode][index as usize]).sum()
    }

    pub fn weight(&self, cells: &[u32]) -> f64 {
        cells.iter().map(|&cell| f64::from(self.cells[cell as usize].weight)).sum()
    }

    /// Gives a block its share of its cells' events. Activities that were fitted without it had absorbed part of it.
    pub fn add(&mut self, cells: Vec<u32>, rate: f64) -> Layer {
        let rate = rate as f32;
        cells.iter().for_each(|&cell| self.cells[cell as usize].added += rate);
        for _ in 0..LOCAL_PASSES {
            let scale = self.scale();
            let changes = Vec::from_iter(cells.iter().map(|&cell| {
                let weighed = self.weighed(cell, scale);
                f64::from(weighed.weight - std::mem::replace(&mut self.cells[cell as usize], weighed).weight)
            }));
            for (&cell, change) in cells.iter().zip(changes) {
                self.events = (self.events + change).max(LEAST);
                for (activities, &index) in self.activities.iter_mut().zip(self.seen.get(cell)) {
                    activities[index as usize] = (activities[index as usize] + change).max(LEAST);
                }
            }
        }
        self.refit();
        Layer { cells, rate }
    }

    /// Takes a block away, and leaves the activities as they are with it. Its members are judged against those.
    pub fn lift(&mut self, layer: &Layer) {
        let scale = self.scale();
        for &number in &layer.cells {
            let cell = &mut self.cells[number as usize];
            cell.added = (cell.added - layer.rate).max(0.0);
            self.cells[number as usize].rarity = self.weighed(number, scale).rarity;
        }
    }

    /// Takes a block away, and lets the activities absorb what they can of it.
    pub fn remove(&mut self, layer: &Layer) {
        self.lift(layer);
        self.refit();
        self.refit();
    }

    fn refit(&mut self) {
        let scale = self.scale();
        for cell in 0..self.cells.len() {
            self.cells[cell] = self.weighed(cell as u32, scale);
        }
        self.recount();
    }

    #[inline]
    fn weighed(&self, cell: u32, scale: f64) -> Cell {
        let activities = self.seen.get(cell).iter().zip(&self.activities);
        let rate =
            activities.fold(scale, |rate, (&index, activities)| rate * activities[index as usize]).max(1e-30);
        let added = self.cells[cell as usize].added;
        let rarity = if self.seen.is_one(cell) { rarity(rate + f64::from(added)) } else { 1.0 };
        Cell { weight: (rate * rarity).max(LEAST) as f32, rarity: rarity as f32, added }
    }

    fn recount(&mut self) {
        for (mode, activities) in self.activities.iter_mut().enumerate() {
            activities.fill(0.0);
            for (indices, cell) in self.seen.cells.iter().zip(&self.cells) {
                activities[indices[mode] as usize] += f64::from(cell.weight);
            }
        }
        self.events = self.activities[0].iter().sum::<f64>().max(LEAST);
    }
}

/// 1 / (1 − exp(−rate)), by its series where that is good to four places.
#[inline]
fn rarity(rate: f64) -> f64 {
    match rate {
        ..2.0 => {
            let square = rate * rate;
            1.0 / rate + 0.5 + rate * (1.0 / 12.0 - square * (1.0 / 720.0 - square * (1.0 / 30240.0)))
        }
        _ => 1.0 / (1.0 - f64::from(libm::expf(-rate as f32))),
    }
}
