//! Scoring cells by the average of many networks.
//!
//! One network says only yes or no. Here `chain`s draw many that fit the data about equally well, each
//! block with a density of its own, and a cell's score is the mean of their chances that it is 1. In a
//! matrix, that is blended with a `ridge` regression.

mod chain;
mod draw;
mod lists;
mod ridge;
mod rivals;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use chain::{Chain, Evidence};
use draw::{BLOCKS, Draw, Mask};
pub use lists::Guess;
use ndarray::ArrayD;
use ridge::Ridge;
use rivals::Rivals;

use crate::columns::solve::{Auto, Context, Crew, Halt, Interrupt, Meter, Pool};
use crate::data::limits::{self, MAX_LISTED};
use crate::data::random::Random;
use crate::data::sparse::{IndexedCells, coordinates, position};
use crate::data::{Data, Error, text};

/// The chains in a set, and so the fewest.
const SET: usize = 4;
/// Many short chains predict better than a few long ones.
const SWEEPS: usize = 100;
/// A chain's last sweeps give this many networks, this many sweeps apart.
const DRAWS_PER_CHAIN: usize = 4;
const DRAW_SPACING: usize = 12;
/// The sweeps between two reports. It divides the spacing, and the sweeps of a chain.
const STRETCH: usize = 4;
/// At the default effort: the most sets of chains, and the work that fewer are kept within.
const SETS: u64 = 4;
const WORK: u64 = 1 << 30;
/// What a listed cell costs in one mode of a sweep, where an index costs 1 for each block.
const CELL_WORK: u64 = 24;
/// More networks than this change no score that anybody would notice.
const MAX_DRAWS: usize = 384;
const MAX_DRAW_BYTES: usize = 1 << 28;
/// Scoring many cells asks fewer networks, so that it takes about this many chances in all.
const CHANCES: u64 = 1 << 27;
const FEWEST_DRAWS: u64 = 8;
/// Of an array of scores.
const MAX_SCORED_CELLS: u64 = 1 << 28;

/// How networks are drawn. The threads and the pool make no difference.
pub(crate) struct Drawing<'a> {
    pub seed: u64,
    pub threads: usize,
    pub pool: Option<&'a dyn Pool>,
    /// As a multiple of the default. At infinity it goes on until interrupted, or until more networks would add nothing.
    pub effort: f64,
    pub interrupt: &'a Interrupt<'a>,
}

/// Many networks that fit some data, from [`Estimator::forecast`](crate::Estimator::forecast).
pub struct Forecast<'a> {
    pub(crate) data: &'a Data<'a>,
    /// Never empty.
    draws: Vec<Draw>,
    ridge: Option<Ridge>,
    rivals: Rivals,
    is_hasty: bool,
}

impl<'a> Forecast<'a> {
    /// `progress` hears how far it has come, from 0 to 1.
    pub(crate) async fn draw(
        data: &'a Data<'a>,
        drawing: &Drawing<'_>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, Error> {
        let (tensor, shape) = (&data.tensor, data.tensor.shape());
        limits::check_sparse_shape(shape).map_err(Error::Data)?;
        if tensor.count_listed() > MAX_LISTED {
            return Err(Error::TooLarge(
                "the ones and missing cells are above the limit of 100 million for predictions".into(),
            ));
        }
        let [ones, missing] = [tensor.ones(), tensor.missing()].map(|cells| IndexedCells::new(cells, shape));
        let ridge = Ridge::fit(shape, &ones, &missing, drawing.interrupt);
        let (draws, is_hasty) =
            draw_networks(&Evidence { shape: shape.to_vec(), ones, missing }, drawing, progress).await;
        let forecast = Self { data, draws, ridge, rivals: Rivals::default(), is_hasty };
        let rivals = Rivals::find(data, &forecast.mean_chance(FEWEST_DRAWS));
        Ok(Self { rivals, ..forecast })
    }

    pub fn networks(&self) -> usize {
        self.draws.len()
    }

    /// Whether it was interrupted before any chain had settled.
    pub fn is_hasty(&self) -> bool {
        self.is_hasty
    }

    /// Checks that [`scores`](Self::scores) can score a tensor of this shape.
    pub fn check_array(shape: &[usize]) -> Result<(), String> {
        match limits::cells(shape) {
            ..=MAX_SCORED_CELLS => Ok(()),
            _ => Err("a score for every cell is above the limit of 268 million; ask for the likeliest cells, as a .csv".into()),
        }
    }

    /// Every cell's score, from 0 to 1.
    pub fn scores(&self) -> Result<ArrayD<f32>, Error> {
        let scores = self.each_score().map_err(Error::TooLarge)?.collect();
        Ok(ArrayD::from_shape_vec(self.data.tensor.shape(), scores).expect("a score for each cell"))
    }

    /// The score of the cell with these indices, one for each mode.
    pub fn score(&self, cell: &[usize]) -> Result<f32, Error> {
        let shape = self.data.tensor.shape();
        if cell.len() != shape.len() || cell.iter().zip(shape).any(|(index, size)| index >= size) {
            return Err(Error::Mismatch(format!(
                "there is no cell {cell:?} in a shape of {}",
                text::shape(shape)
            )));
        }
        Ok(self.scorer(u64::MAX)(position(cell.iter().copied(), shape)) as f32)
    }

    /// In row-major order.
    pub(crate) fn each_score(&self) -> Result<impl Iterator<Item = f32>, String> {
        let shape = self.data.tensor.shape();
        Self::check_array(shape)?;
        let (cells, score) = (limits::cells(shape), self.scorer(CHANCES / limits::cells(shape)));
        Ok((0..cells).map(move |at| score(at) as f32))
    }

    /// Scores a cell by its position, asking about this many of the networks.
    fn scorer(&self, draws: u64) -> impl Fn(u64) -> f64 {
        let chance = self.mean_chance(draws);
        move |at| self.rivals.adjusted(&self.data.tensor, at, &chance)
    }

    fn mean_chance(&self, draws: u64) -> impl Fn(u64) -> f64 {
        let step = (self.draws.len() as u64).div_ceil(draws.max(FEWEST_DRAWS)) as usize;
        let (shape, draws) = (self.data.tensor.shape(), Vec::from_iter(self.draws.iter().step_by(step)));
        move |at| {
            let mut cell = [0; limits::MAX_ORDER];
            coordinates(at, shape, &mut cell[..shape.len()]);
            let cell = cell.map(|index| index as u32);
            let chance = draws.iter().map(|draw| draw.chance(&cell)).sum::<f64>() / draws.len() as f64;
            self.ridge.as_ref().map_or(chance, |ridge| ridge.blended(&cell, chance))
        }
    }
}

/// Also says whether they come from chains that were cut short.
async fn draw_networks(
    evidence: &Evidence,
    drawing: &Drawing<'_>,
    progress: &mut dyn FnMut(f64),
) -> (Vec<Draw>, bool) {
    let indices: usize = evidence.shape.iter().sum();
    let listed = (evidence.ones.len() + evidence.missing.len()) as u64;
    let sweep = indices as u64 * BLOCKS as u64 + listed * evidence.shape.len() as u64 * CELL_WORK;
    let room =
        (MAX_DRAW_BYTES / (size_of::<Mask>() + size_of::<f32>()) / indices / SET).clamp(1, MAX_DRAWS / SET);
    let per_chain = DRAWS_PER_CHAIN.min(room);
    let usual = (WORK / sweep / (SWEEPS * SET) as u64).clamp(1, SETS);
    let count = SET * ((usual as f64 * drawing.effort) as u64).max(1).min((room / per_chain) as u64) as usize;

    let (mut random, interrupt) = (Random::new(drawing.seed), drawing.interrupt);
    let lane = || Context { solver: Box::<Auto>::default(), meter: Meter::new(Random::new(0), interrupt) };
    let mut crew = Crew::hired(count.min(Crew::WIDEST), drawing.threads, drawing.pool, lane);
    let (mut draws, mut done, has_begun) = (Vec::new(), 0, AtomicBool::new(false));
    while done < count {
        // Under a time limit, a few that settle are worth more than many that are cut short.
        let width =
            if drawing.effort.is_finite() { count } else { done.max(SET) }.min(crew.len()).min(count - done);
        let mut chains = Vec::from_iter((0..width).map(|_| (Chain::new(evidence), random.fork())));
        for left in (0..SWEEPS).step_by(STRETCH).rev() {
            let step = |(chain, random): &mut (Chain, Random), made: u64, _: &mut Context| {
                // Only the very first sweep begins however late it is.
                let goes_on = !(has_begun.swap(true, Relaxed) && interrupt())
                    && chain.sweep(random, interrupt).is_some();
                if goes_on { Ok(made + 1 < STRETCH as u64) } else { Err(Halt::Interrupted) }
            };
            let is_due = left % DRAW_SPACING == 0 && left / DRAW_SPACING < per_chain;
            let round =
                crew.gather(&mut chains, 1, step, |(chain, _)| is_due.then(|| chain.draw.clone())).await;
            if round.outcome.is_err() {
                // A chain that was cut short is better than none, if it has swept at all.
                let begun =
                    chains.into_iter().filter(|(chain, _)| chain.has_swept).map(|(chain, _)| chain.draw);
                return if draws.is_empty() { (begun.collect(), true) } else { (draws, false) };
            }
            draws.extend(round.reports.into_iter().flatten());
            progress((done * SWEEPS + width * (SWEEPS - left)) as f64 / (count * SWEEPS) as f64);
        }
        done += width;
    }
    (draws, false)
}
