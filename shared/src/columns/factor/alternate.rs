//! Local search that solves for one factor, then the other.

use super::{Factors, Side, Target};
use crate::columns::qubo::Ties;
use crate::columns::solve::{Context, Halt};
use crate::data::random::Random;

/// Over the square of the rank, the tries that are made in any case. At low ranks they are few, and
/// decide whether the true factors are found.
const SURE_TRIES: usize = 512;
/// Further tries get a part in this many of the lane's work, and at most this much: a longer step would keep
/// other threads waiting.
const STARTS: [u64; 2] = [8, 40_000_000];

/// Alternates, beginning with `side`, until both sides in a row gain nothing.
pub fn alternate(
    target: &dyn Target,
    factors: &mut Factors,
    mut side: Side,
    ties: Ties,
    context: &mut Context,
) -> Result<(), Halt> {
    let (mut least, mut idle) = (u64::MAX, 0);
    while idle < 2 {
        context.meter.spend_long(target.work(factors.rank))?;
        let batch = target.problems(side, factors.rank, &factors.patterns[side.other()]);
        let batch = batch.improving(factors.patterns[side].clone(), ties);
        factors.patterns[side] = context.solve(&batch)?;
        factors.errors = target.errors(&batch, &factors.patterns[side]);
        idle = if factors.errors < least { 0 } else { idle + 1 };
        (least, side) = (factors.errors, side.other());
    }
    Ok(())
}

/// A quick factorization: a start from the data, then `tries` replacements of one component.
pub fn best_of_starts(
    target: &dyn Target,
    rank: usize,
    tries: usize,
    context: &mut Context,
) -> Result<Factors, Halt> {
    best_until(target, rank, tries, |_, _| false, context)
}

/// As [`best_of_starts`], but in haste early in a search, so that there soon is a network to refine.
pub(crate) fn best_in_proportion(
    target: &dyn Target,
    rank: usize,
    tries: usize,
    context: &mut Context,
) -> Result<Factors, Halt> {
    if context.waits_for_calls() {
        // Tries that build on one another would each wait for calls of their own.
        let zeros = Factors::zeros(target, rank);
        let trials = context.side_by_side(0..tries, |_, context| try_from(target, &zeros, true, context))?;
        return Ok(trials.into_iter().min_by_key(|trial| trial.errors).unwrap_or(zeros));
    }
    let end = context.meter.work() + (context.meter.work() / STARTS[0]).min(STARTS[1]);
    best_until(target, rank, tries, |tried, work| tried * rank * rank > SURE_TRIES && work > end, context)
}

/// Replaces one component, or all if `afresh`, and alternates.
fn try_from(
    target: &dyn Target,
    best: &Factors,
    afresh: bool,
    context: &mut Context,
) -> Result<Factors, Halt> {
    let side = Side::BOTH[context.random().below(2)];
    let mut trial = best.clone();
    if afresh {
        (0..best.rank).for_each(|component| reseed(target, &mut trial, component, side, context.random()));
    } else {
        reseed(target, &mut trial, context.random().below(best.rank), side, context.random());
    }
    alternate(target, &mut trial, side, Ties::Random, context).map(|()| trial)
}

fn best_until(
    target: &dyn Target,
    rank: usize,
    tries: usize,
    is_enough: impl Fn(usize, u64) -> bool,
    context: &mut Context,
) -> Result<Factors, Halt> {
    let mut best = Factors::zeros(target, rank);
    for attempt in 0..=tries {
        if best.errors == 0 || is_enough(attempt, context.meter.work()) {
            break;
        }
        let trial = try_from(target, &best, attempt % 4 == 0, context)?;
        if trial.errors <= best.errors {
            best = trial;
        }
    }
    Ok(best)
}

/// Replaces a component by one that holds a single line of `side`, and that line's ones: all of
/// them, or only those that no other component covers. The errors are left to be recounted.
pub(crate) fn reseed(
    target: &dyn Target,
    factors: &mut Factors,
    component: usize,
    side: Side,
    random: &mut Random,
) {
    let bit = 1 << component;
    factors.patterns.iter_mut().flatten().for_each(|pattern| *pattern &= !bit);
    let uncovered = |line: usize| {
        let cells = target.line(side, line).into_iter().zip(&factors.patterns[side.other()]);
        cells.map(|(one, pattern)| one && pattern & factors.patterns[side][line] == 0).collect::<Vec<_>>()
    };
    // A line with nothing left to cover would waste the component.
    let mut candidates = (0..8).map(|_| random.below(target.len(side))).map(|line| (line, uncovered(line)));
    let Some((line, uncovered)) = candidates.find(|(_, uncovered)| uncovered.contains(&true)) else { return };
    let members = if random.chance(0.5) { uncovered } else { target.line(side, line) };
    factors.patterns[side][line] |= bit;
    for (pattern, member) in factors.patterns[side.other()].iter_mut().zip(members) {
        *pattern |= u64::from(member) << component;
    }
}
