//! Algorithms 2 and 3 of the paper, with all starts and all matrices advancing in lockstep so that
//! they share the solver's calls.

use super::nndsvd;
use crate::columns::factor::reseed;
use crate::columns::factor::{Factors, Merged, Side, Target};
use crate::columns::solve::{Context, Halt};
use crate::data::random::Random;
use crate::settings::Constants;

/// Factors each matrix at its rank, calling `on_step` with the best factors after each round of
/// solving. After a halt, each matrix still gets the best factors seen.
pub fn factorize(
    matrices: &[(&Merged, usize)],
    constants: Constants,
    context: &mut Context,
    mut on_step: impl FnMut(&[Factors], &Context),
) -> (Vec<Factors>, Result<(), Halt>) {
    let mut best: Vec<Factors> =
        matrices.iter().map(|&(matrix, rank)| Factors::zeros(matrix.target(), rank)).collect();
    let outcome = run(matrices, constants, &mut best, context, &mut on_step);
    if outcome.is_err() {
        for (best, (matrix, rank)) in
            best.iter_mut().zip(matrices).filter(|(best, (matrix, _))| best.errors == matrix.target().ones())
        {
            let rough = without_solver(matrix, *rank, context.random());
            if rough.errors < best.errors {
                *best = rough;
            }
        }
    }
    (best, outcome)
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

fn run(
    matrices: &[(&Merged, usize)],
    constants: Constants,
    best: &mut [Factors],
    context: &mut Context,
    on_step: &mut impl FnMut(&[Factors], &Context),
) -> Result<(), Halt> {
    let mut starts = Vec::new();
    for (matrix, &(merged, rank)) in matrices.iter().enumerate() {
        let start = nndsvd::start(merged, rank, &mut context.meter)?;
        starts.push(Alternation::new(matrix, start, constants.max_iterations, false));
        for _ in 0..constants.random_starts {
            let start = random_factors(merged.target(), rank, context.random());
            starts.push(Alternation::new(matrix, start, constants.start_iterations, true));
        }
    }
    for step in 0.. {
        for start in &starts {
            if start.best.errors < best[start.matrix].errors {
                best[start.matrix] = start.best.clone();
            }
        }
        on_step(best, context);
        if step == 2 * constants.start_iterations {
            starts = with_best_trials_promoted(starts, constants.max_iterations);
        }
        starts.retain(|start| {
            best[start.matrix].errors > 0 && (start.on_trial || start.goes_on(constants.patience))
        });
        if starts.is_empty() {
            break;
        }
        let side = [Side::Columns, Side::Rows][step % 2];
        let mut batches = Vec::new();
        for Alternation { matrix, current, .. } in &starts {
            let target = matrices[*matrix].0.target();
            context.meter.spend_long(target.work(current.rank))?;
            batches.push(target.problems(side, current.rank, &current.patterns[side.other()]));
        }
        for ((start, batch), answers) in starts.iter_mut().zip(&batches).zip(context.solve_all(&batches)?) {
            let errors = matrices[start.matrix].0.target().errors(batch, &answers);
            start.advance(side, answers, errors);
        }
    }
    Ok(())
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

fn random_factors(target: &dyn Target, rank: usize, random: &mut Random) -> Factors {
    let density = random.between(0.1, 0.9);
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
