//! From a sampler of QUBOs to a column solver: Algorithm 1 of the paper.

use rustc_hash::FxHashMap;

use super::{ColumnSolver, Halt, Meter, Method};
use crate::bits::BitMatrix;
use crate::qubo::{ColumnBatch, Hubo, Qubo};
use crate::work;

/// The table of solved problems is emptied when they hold this many terms.
const MAX_REMEMBERED_TERMS: usize = 1 << 21;

/// Draws states of low energy from QUBOs.
pub trait Sampler: Send {
    fn method(&self) -> Method;

    /// How many QUBOs one call of [`sample`](Self::sample) can take.
    fn capacity(&self) -> usize {
        1
    }

    /// The rank whose QUBO shape every problem must fit, if the sampler is laid out for one.
    fn rank(&self) -> Option<usize> {
        None
    }

    /// For each QUBO, a matrix with a row per variable and a column per read.
    fn sample(&mut self, qubos: &[Qubo], meter: &mut Meter) -> Result<Vec<BitMatrix>, Halt>;
}

/// The paper's number of reads for a rank.
pub fn reads_for_rank(rank: usize) -> usize {
    [100, 200, 400, 600, 800, 1000, 3000][rank.clamp(2, 8) - 2]
}

/// Solves each distinct problem once, and keeps its best read.
pub struct Sampled<S> {
    sampler: S,
    solved: FxHashMap<Hubo, u64>,
    remembered_terms: usize,
    /// The problems for the next call.
    unsolved: Vec<Hubo>,
    postponing: bool,
}

impl<S: Sampler> Sampled<S> {
    pub fn new(sampler: S) -> Self {
        Self {
            sampler,
            solved: FxHashMap::default(),
            remembered_terms: 0,
            unsolved: Vec::new(),
            postponing: false,
        }
    }

    /// Samples the unsolved problems, and moves them to the table.
    fn sample(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let unsolved = std::mem::take(&mut self.unsolved);
        let widened =
            |hubo: &Hubo| Hubo::new(self.sampler.rank().unwrap_or(hubo.rank()), hubo.terms().iter().copied());
        let qubos: Vec<Qubo> = unsolved.iter().map(|hubo| Qubo::new(&widened(hubo))).collect();
        let samples = self.sampler.sample(&qubos, meter)?;
        meter.count(self.sampler.method(), qubos.len());
        for (hubo, reads) in unsolved.into_iter().zip(samples) {
            let mut states = reads.select_rows(&Vec::from_iter(0..hubo.rank())).column_patterns();
            states.sort_unstable();
            states.dedup();
            meter.spend(
                reads.columns() * work::READ + (states.len() + work::QUBO_TERM) * hubo.terms().len(),
            )?;
            let answers = states.into_iter().map(|state| Qubo::answer(hubo.rank(), state));
            let best = answers.min_by_key(|&answer| hubo.value(answer)).unwrap_or(0);
            self.remembered_terms += hubo.terms().len();
            self.solved.insert(hubo, best);
        }
        Ok(())
    }

    fn answer(&self, batch: &ColumnBatch, column: usize, meter: &mut Meter) -> u64 {
        let hubo = batch.hubo(column).reduced();
        let best = batch
            .incumbents
            .get(column)
            .into_iter()
            .chain(self.solved.get(&hubo))
            .min_by_key(|&&answer| hubo.value(answer));
        hubo.settle_ties(best.copied().unwrap_or(0), batch.preferred(column, &mut meter.random))
    }
}

impl<S: Sampler> ColumnSolver for Sampled<S> {
    fn solve(&mut self, batches: &[ColumnBatch], meter: &mut Meter) -> Result<Vec<Vec<u64>>, Halt> {
        if self.remembered_terms > MAX_REMEMBERED_TERMS {
            self.solved.clear();
            self.remembered_terms = 0;
        }
        for batch in batches {
            for hubo in (0..batch.columns).map(|column| batch.hubo(column).reduced()) {
                meter.spend(work::HUBO + work::HUBO_PATTERN * batch.patterns.len())?;
                if hubo.terms().is_empty() {
                    meter.count(Method::Empty, 1);
                } else if self.solved.contains_key(&hubo) || self.unsolved.contains(&hubo) {
                    meter.count(Method::Remembered, 1);
                } else if self.unsolved.len() < self.sampler.capacity() {
                    self.unsolved.push(hubo);
                    if self.unsolved.len() == self.sampler.capacity() && !self.postponing {
                        self.sample(meter)?;
                    }
                }
            }
        }
        if !self.postponing {
            self.catch_up(meter)?;
        }
        let answers = |batch: &ColumnBatch| {
            (0..batch.columns).map(|column| self.answer(batch, column, meter)).collect()
        };
        Ok(batches.iter().map(answers).collect())
    }

    fn postpone(&mut self) {
        self.postponing = true;
    }

    fn catch_up(&mut self, meter: &mut Meter) -> Result<bool, Halt> {
        if self.unsolved.is_empty() { Ok(false) } else { self.sample(meter).map(|()| true) }
    }
}
