//! Algorithms 2 and 3 of the paper, with all starts and all matrices advancing in lockstep so that
//! they share the solver's calls.

use super::nndsvd;
use crate::columns::factor::reseed;
use crate::columns::factor::{Factors, Merged, Side, Target};
use crate::columns::solve::{Context, Halt};
use crate::data::random::Random;
use crate::settings::Constants;

/// The paper's range for the share of ones in a random start.
pub(super) const DENSITIES: [f64; 2] = [0.1, 0.9];

/// Factors each matrix at its rank, calling `on_step` with the best factors after each round of
/// solving. After a halt, each matrix still gets the best factors seen.
pub fn factorize(
    matrices: &[(&Merged, usize)],
    constants: Constants,
    context: &mut Context,
    mut on_step: impl FnMut(&[Factors], &Context),
) -> (Vec<Factors>, Result<(), Halt>) {
    let mut alternations = Alternations::new(matrices, constants, DENSITIES);
    loop {
        match alternations.step(matrices, context) {
            Ok(true) => on_step(&alternations.best, context),
            Ok(false) => return (alternations.best, Ok(())),
            Err(halt) => {
                alternations.salvage(matrices, context.random());
                return (alternations.best, Err(halt));
            }
        }
    }
}

/// Rough factors, so that a halted run can still finish its network: each component is one row,
/// shared by the rows that it does more good than harm.
pub fn without_solver(matrix: &Merged, rank: usize, random: &mut Random) -> Factors {
    let target = matrix.target();
    let mut factors = Factors::zeros(target, rank);
    (0..rank).for_each(|component| reseed(target, &mut factors, component, Side::Rows, random));
    let batch = target.problems(Side::Rows, rank, &factors.patterns[Side::Columns]);
    for (row, pattern) in factors.patterns[Side::Rows].iter_mut().enumerate() {
        let hubo = batch.hubo(row);
        *pattern = (0..rank).map(|component| 1 << component).filter(|&bit| hubo.value(bit) < 0).sum();
    }
    Factors::new(target, rank, factors.patterns)
}

/// Algorithm 3 for some matrices, each with its rank. Every call takes the same ones.
pub(super) struct Alternations {
    constants: Constants,
    pub densities: [f64; 2],
    starts: Vec<Alternation>,
    /// The half iterations so far, once the starts are made.
    steps: Option<usize>,
    pub best: Vec<Factors>,
}

impl Alternations {
    pub fn new(matrices: &[(&Merged, usize)], constants: Constants, densities: [f64; 2]) -> Self {
        let best = matrices.iter().map(|&(matrix, rank)| Factors::zeros(matrix.target(), rank)).collect();
        Self { constants, densities, starts: Vec::new(), steps: None, best }
    }

    /// Makes the starts, or else solves one side of each. False if all had ended.
    pub fn step(&mut self, matrices: &[(&Merged, usize)], context: &mut Context) -> Result<bool, Halt> {
        match self.steps {
            None => self.set_out(matrices, context)?,
            Some(step) => self.solve(step, matrices, context)?,
        }
        self.steps = Some(self.steps.map_or(0, |steps| steps + 1));
        for start in &self.starts {
            if start.best.errors < self.best[start.matrix].errors {
                self.best[start.matrix] = start.best.clone();
            }
        }
        Ok(!self.starts.is_empty())
    }

    /// Gives rough factors to each matrix that has none.
    pub fn salvage(&mut self, matrices: &[(&Merged, usize)], random: &mut Random) {
        for (best, &(matrix, rank)) in self.best.iter_mut().zip(matrices) {
            let rough = (best.errors == matrix.target().ones()).then(|| without_solver(matrix, rank, random));
            if let Some(rough) = rough.filter(|rough| rough.errors < best.errors) {
                *best = rough;
            }
        }
    }

    fn set_out(&mut self, matrices: &[(&Merged, usize)], context: &mut Context) -> Result<(), Halt> {
        let Constants { random_starts, start_iterations, max_iterations, .. } = self.constants;
        for (matrix, &(merged, rank)) in matrices.iter().enumerate() {
            let start = nndsvd::start(merged, rank, &mut context.meter)?;
            self.starts.push(Alternation::new(matrix, start, max_iterations, false));
            for _ in 0..random_starts {
                let start = random_factors(merged.target(), rank, self.densities, context.random());
                self.starts.push(Alternation::new(matrix, start, start_iterations, true));
            }
        }
        Ok(())
    }

    fn solve(
        &mut self,
        step: usize,
        matrices: &[(&Merged, usize)],
        context: &mut Context,
    ) -> Result<(), Halt> {
        let Self { constants, starts, best, .. } = self;
        if step == 2 * constants.start_iterations {
            *starts = with_best_trials_promoted(std::mem::take(starts), constants.max_iterations);
        }
        starts.retain(|start| {
            best[start.matrix].errors > 0 && (start.on_trial || start.goes_on(constants.patience))
        });
        if starts.is_empty() {
            return Ok(());
        }
        let side = [Side::Columns, Side::Rows][step % 2];
        let mut batches = Vec::new();
        for Alternation { matrix, current, .. } in &*starts {
            let target = matrices[*matrix].0.target();
            context.meter.spend_long(target.work(current.rank))?;
            batches.push(target.problems(side, current.rank, &current.patterns[side.other()]));
        }
        for ((start, batch), answers) in starts.iter_mut().zip(&batches).zip(context.solve_all(&batches)?) {
            let errors = matrices[start.matrix].0.target().errors(batch, &answers);
            start.advance(side, answers, errors);
        }
        Ok(())
    }
}

/// Lets each matrix's best random start run on from its best factors, and ends the others.
fn with_best_trials_promoted(starts: Vec<Alternation>, iterations: usize) -> Vec<Alternation> {
    let (mut trials, mut kept): (Vec<_>, Vec<_>) = starts.into_iter().partition(|start| start.on_trial);
    trials.sort_by_key(|trial| (trial.matrix, trial.best.errors));
    trials.dedup_by_key(|trial| trial.matrix);
    kept.extend(
        trials.into_iter().map(|trial| Alternation::new(trial.matrix, trial.best, iterations, false)),
    );
    kept
}

fn random_factors(target: &dyn Target, rank: usize, [low, high]: [f64; 2], random: &mut Random) -> Factors {
    let density = random.between(low, high);
    let patterns =
        Side::BOTH.map(|side| (0..target.len(side)).map(|_| random.pattern(rank, density)).collect());
    Factors::new(target, rank, patterns)
}

/// One run of Algorithm 2, counted in half iterations.
struct Alternation {
    matrix: usize,
    current: Factors,
    best: Factors,
    steps_left: usize,
    steps_since_best: usize,
    /// A random start, which only goes on if it turns out to be its matrix's best.
    on_trial: bool,
}

impl Alternation {
    fn new(matrix: usize, start: Factors, iterations: usize, on_trial: bool) -> Self {
        Self {
            matrix,
            best: start.clone(),
            current: start,
            steps_left: 2 * iterations,
            steps_since_best: 0,
            on_trial,
        }
    }

    fn goes_on(&self, patience: usize) -> bool {
        self.steps_left > 0 && self.steps_since_best < 2 * patience
    }

    fn advance(&mut self, side: Side, answers: Vec<u64>, errors: u64) {
        self.current.patterns[side] = answers;
        self.current.errors = errors;
        self.steps_left -= 1;
        self.steps_since_best += 1;
        if errors < self.best.errors {
            self.best = self.current.clone();
            self.steps_since_best = 0;
        }
    }
}
