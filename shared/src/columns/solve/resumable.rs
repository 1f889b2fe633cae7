//! Waiting for a solver's next call, without a thread to wait on.
//!
//! A step of a search that meets a problem which the solver has postponed gives up. After the call it
//! is run again from its beginning, with the same random numbers and the answers that it had, and so
//! gets further. Any number of steps can wait like that, and share each call.

use rustc_hash::FxHashMap;

use super::meter::Attempt;
use super::{ColumnSolver, Context, Halt, Meter};
use crate::columns::qubo::ColumnBatch;
use crate::data::random::Random;

/// One step of a search, over all the attempts at it.
pub(crate) struct ResumableStep {
    random: Random,
    /// Each question is known by the random word that is drawn when it is asked.
    answers: FxHashMap<u64, Vec<Vec<u64>>>,
    /// The calls that had been made when it last gave up.
    waits_since: Option<u64>,
}

impl ResumableStep {
    pub fn new(random: Random) -> Self {
        Self { random, answers: FxHashMap::default(), waits_since: None }
    }

    /// The outcome of `step`, or `None` if it waits for a call. Until then, `step` must be the same each time.
    /// After that, it is ready for another.
    pub fn attempt<T>(
        &mut self,
        context: &mut Context,
        step: impl FnOnce(&mut Context) -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        if self.waits_since == Some(context.meter.calls) {
            return Ok(None);
        }
        let mut meter = Meter::new(self.random.clone(), context.meter.interrupt());
        meter.attempt = Some(Attempt::default());
        let (answers, waits_since) = (&mut self.answers, &mut self.waits_since);
        *waits_since = None;
        let mut own = Context { solver: Box::new(Replay { answers, waits_since, context }), meter };
        let outcome = step(&mut own);
        let (work, next) = (own.meter.work(), own.random().fork());
        drop(own);
        context.meter.spend_long(work)?;
        match outcome {
            Err(Halt::Interrupted) if self.waits_since.is_some() => Ok(None),
            outcome => {
                *self = Self::new(next);
                outcome.map(Some)
            }
        }
    }
}

/// The solver that a resumable step sees.
struct Replay<'e, 'c> {
    answers: &'e mut FxHashMap<u64, Vec<Vec<u64>>>,
    waits_since: &'e mut Option<u64>,
    context: &'e mut Context<'c>,
}

impl ColumnSolver for Replay<'_, '_> {
    fn solve(&mut self, batches: &[ColumnBatch], meter: &mut Meter) -> Result<Vec<Vec<u64>>, Halt> {
        let (question, attempt) = (meter.random.word(), meter.attempt.get_or_insert_default());
        if let Some(answers) = self.answers.get(&question) {
            return Ok(answers.clone());
        }
        let Context { solver, meter } = &mut *self.context;
        // Once what it waited for is answered, it gets further by beginning again.
        if self.waits_since.is_some_and(|calls| calls != meter.calls) {
            return Err(Halt::Interrupted);
        }
        // By the question, so that a guess breaks ties as the answer will.
        let random = std::mem::replace(&mut meter.random, Random::new(question));
        let (calls, postponed) = (meter.calls, meter.postponed);
        meter.is_postponing = true;
        let answers = solver.solve(batches, meter);
        (meter.random, meter.is_postponing) = (random, false);
        let answers = answers?;
        if meter.postponed > postponed {
            *self.waits_since = Some(calls);
            if !attempt.may_guess {
                return Err(Halt::Interrupted);
            }
            attempt.has_guessed = true;
        } else if !attempt.has_guessed {
            self.answers.insert(question, answers.clone());
        }
        Ok(answers)
    }
}

impl Context<'_> {
    /// Whether each question in a row may cost a call, so that a search had better ask many at once.
    pub(crate) fn waits_for_calls(&self) -> bool {
        self.meter.attempt.is_some()
    }

    /// Runs tasks in turn. In a resumable step, one that waits does not hold up the next, which must not depend on it.
    pub(crate) fn side_by_side<I, T>(
        &mut self,
        items: impl IntoIterator<Item = I>,
        mut task: impl FnMut(I, &mut Self) -> Result<T, Halt>,
    ) -> Result<Vec<T>, Halt> {
        if !self.waits_for_calls() {
            return items.into_iter().map(|item| task(item, self)).collect();
        }
        let mut outcomes = Vec::new();
        for item in items {
            // How far one task gets must not change the random numbers of the next.
            let own = self.random().fork();
            let random = std::mem::replace(self.random(), own);
            match task(item, self) {
                Err(Halt::Interrupted) => outcomes.push(Err(Halt::Interrupted)),
                outcome => outcomes.push(Ok(outcome?)),
            }
            *self.random() = random;
        }
        outcomes.into_iter().collect()
    }

    /// Runs a task that makes do with incumbents, if it `may`, for the problems that wait for the next call.
    pub(crate) fn postponing<T>(&mut self, may: bool, task: impl FnOnce(&mut Self) -> T) -> T {
        self.meter.is_postponing = may;
        let outcome = task(self);
        self.meter.is_postponing = false;
        outcome
    }

    /// Runs a task whose answers are mostly its incumbents. In a resumable step it goes on with those while
    /// it waits, so that its later problems join the same call. An outcome that rests on a guess is dropped.
    pub(crate) fn looking_ahead<T>(
        &mut self,
        task: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let Some(attempt @ Attempt { may_guess: false, .. }) = &mut self.meter.attempt else {
            return task(self);
        };
        attempt.may_guess = true;
        let outcome = task(self);
        match self.meter.attempt.replace(Attempt::default()) {
            Some(Attempt { has_guessed: true, .. }) => outcome.and(Err(Halt::Interrupted)),
            _ => outcome,
        }
    }
}
