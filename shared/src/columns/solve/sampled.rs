//! From a sampler of QUBOs to a column solver: Algorithm 1 of the paper.

use rustc_hash::FxHashMap;

use super::{ColumnSolver, Halt, Meter, Method};
use crate::columns::qubo::{ColumnBatch, Hubo, Qubo};
use crate::columns::work;
use crate::data::bits::BitMatrix;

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
    /// Each problem's place in `answers`, or after them in `unsolved`.
    places: FxHashMap<Hubo, usize>,
    answers: Vec<Answer>,
    /// The problems for the next call.
    unsolved: Vec<Hubo>,
    remembered_terms: usize,
    postponing: bool,
}

struct Answer {
    best: u64,
    /// If so, handing it out again counts as remembering.
    is_used: bool,
}

impl<S: Sampler> Sampled<S> {
    pub fn new(sampler: S) -> Self {
        Self {
            sampler,
            places: FxHashMap::default(),
            answers: Vec::new(),
            remembered_terms: 0,
            unsolved: Vec::new(),
            postponing: false,
        }
    }

    /// Samples the unsolved problems, and moves them to the table.
    fn sample(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let widened =
            |hubo: &Hubo| Hubo::new(self.sampler.rank().unwrap_or(hubo.rank()), hubo.terms().iter().copied());
        let qubos: Vec<Qubo> = self.unsolved.iter().map(|hubo| Qubo::new(&widened(hubo))).collect();
        let samples = self.sampler.sample(&qubos, meter)?;
        meter.count(self.sampler.method(), qubos.len());
        meter.calls += 1;
        let mut spent = 0;
        for (hubo, reads) in self.unsolved.drain(..).zip(samples) {
            let mut states = reads.select_rows(&Vec::from_iter(0..hubo.rank())).column_patterns();
            states.sort_unstable();
            states.dedup();
            spent += reads.columns() * work::READ + (states.len() + work::QUBO_TERM) * hubo.terms().len();
            let answers = states.into_iter().map(|state| Qubo::answer(hubo.rank(), state));
            let best = answers.min_by_key(|&answer| hubo.value(answer)).unwrap_or(0);
            self.answers.push(Answer { best, is_used: false });
        }
        meter.spend(spent)
    }

    /// Adds a problem to the next call, and makes that once it is full. Returns the problem's place.
    fn queue(&mut self, hubo: Hubo, meter: &mut Meter) -> Result<usize, Halt> {
        // Still full only if a call has failed.
        self.sample_if_full(meter)?;
        let place = self.places.len();
        self.remembered_terms += hubo.terms().len();
        self.places.insert(hubo.clone(), place);
        self.unsolved.push(hubo);
        self.sample_if_full(meter).map(|()| place)
    }

    fn sample_if_full(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        if self.unsolved.len() < self.sampler.capacity() { Ok(()) } else { self.sample(meter) }
    }

    /// The place of each column's problem, unless it is empty. Once `last` calls are made, a new
    /// problem is not queued, and gets a place that never has an answer.
    fn places(
        &mut self,
        batch: &ColumnBatch,
        last: u64,
        meter: &mut Meter,
    ) -> Result<Vec<Option<usize>>, Halt> {
        let place = |column| {
            meter.spend(work::HUBO + work::HUBO_PATTERN * batch.patterns.len())?;
            let hubo = batch.hubo(column).reduced();
            match self.places.get(&hubo) {
                _ if hubo.terms().is_empty() => Ok(None),
                Some(&place) => Ok(Some(place)),
                None if meter.calls >= last => Ok(Some(usize::MAX)),
                None => self.queue(hubo, meter).map(Some),
            }
        };
        (0..batch.columns).map(place).collect()
    }

    fn answer(&self, batch: &ColumnBatch, column: usize, place: Option<usize>, meter: &mut Meter) -> u64 {
        let (hubo, read) = (batch.hubo(column), place.and_then(|place| self.answers.get(place)));
        let offers = batch.incumbents.get(column).copied().into_iter().chain(read.map(|read| read.best));
        let best = offers.min_by_key(|&answer| hubo.value(answer));
        hubo.settle_ties(best.unwrap_or(0), batch.preferred(column, &mut meter.random))
    }
}

impl<S: Sampler> ColumnSolver for Sampled<S> {
    fn solve(&mut self, batches: &[ColumnBatch], meter: &mut Meter) -> Result<Vec<Vec<u64>>, Halt> {
        let postponing = self.postponing || meter.is_postponing;
        // Those who wait came first, so these problems only fill their call.
        let last = if postponing && !self.unsolved.is_empty() { meter.calls + 1 } else { u64::MAX };
        let places: Vec<_> =
            batches.iter().map(|batch| self.places(batch, last, meter)).collect::<Result<_, _>>()?;
        let unanswered =
            |answers: usize| places.iter().flatten().flatten().filter(|&&place| place >= answers).count();
        if !postponing && unanswered(self.answers.len()) > 0 {
            self.catch_up(meter)?;
        }
        let unanswered = unanswered(self.answers.len());
        meter.postponed += unanswered as u64;
        // Batches that wait will be asked again, and are counted then.
        for &place in places.iter().flatten().filter(|_| unanswered == 0) {
            match place.map(|place| std::mem::replace(&mut self.answers[place].is_used, true)) {
                None => meter.count(Method::Empty, 1),
                Some(was_used) => meter.count(Method::Remembered, was_used.into()),
            }
        }
        let answers = |(batch, places): (&ColumnBatch, Vec<Option<usize>>)| {
            let places = places.into_iter().enumerate();
            places.map(|(column, place)| self.answer(batch, column, place, meter)).collect()
        };
        let answers = batches.iter().zip(places).map(answers).collect();
        if unanswered == 0 && self.remembered_terms > MAX_REMEMBERED_TERMS {
            self.answers.clear();
            self.places = self.unsolved.iter().cloned().zip(0..).collect();
            self.remembered_terms = 0;
        }
        Ok(answers)
    }

    fn postpone(&mut self) {
        self.postponing = true;
    }

    fn catch_up(&mut self, meter: &mut Meter) -> Result<bool, Halt> {
        if self.unsolved.is_empty() { Ok(false) } else { self.sample(meter).map(|()| true) }
    }
}
