//! The default solver.

use super::{ColumnSolver, Exact, Halt, Meter, Method};
use crate::bits::words::set_bits;
use crate::qubo::{ColumnBatch, Hubo};
use crate::work;

/// Flips without a new best after which the walk gives up.
const PATIENCE: usize = 4;

/// Enumerates where the rank allows, and flips bits of the answer above that.
#[derive(Default)]
pub struct Auto {
    exact: Exact,
}

impl Auto {
    pub const MAX_ENUMERATED_RANK: usize = 12;
}

impl ColumnSolver for Auto {
    fn solve(&mut self, batches: &[ColumnBatch], meter: &mut Meter) -> Result<Vec<Vec<u64>>, Halt> {
        let solve = |batch: &ColumnBatch| {
            if batch.rank <= Self::MAX_ENUMERATED_RANK {
                return self.exact.solve_batch(batch, meter);
            }
            meter.count(Method::BitFlips, batch.columns);
            (0..batch.columns)
                .map(|column| {
                    let hubo = batch.hubo(column);
                    let answer = flip_bits(&hubo, batch.incumbents.get(column).copied().unwrap_or(0), meter)?;
                    Ok(hubo.settle_ties(answer, batch.preferred(column, &mut meter.random)))
                })
                .collect()
        };
        batches.iter().map(solve).collect()
    }
}

/// A short tabu walk on the HUBO itself: bits flipped since the last best stay as they are.
fn flip_bits(hubo: &Hubo, start: u64, meter: &mut Meter) -> Result<u64, Halt> {
    let (mut answer, mut best, mut excess) = (start, start, 0);
    while ((answer ^ best).count_ones() as usize) < PATIENCE {
        meter.spend(hubo.terms().len() * work::LONE_FLIP_TERM + hubo.rank())?;
        let mut changes = [0i64; 64];
        for &(pattern, weight) in hubo.terms() {
            let covering = pattern & answer;
            if covering == 0 {
                set_bits(pattern).for_each(|bit| changes[bit] += i64::from(weight));
            } else if covering.is_power_of_two() {
                changes[covering.ilog2() as usize] -= i64::from(weight);
            }
        }
        // Setting a bit that changes nothing leads nowhere.
        let useful =
            |&bit: &usize| (answer ^ best) >> bit & 1 == 0 && (changes[bit] != 0 || answer >> bit & 1 == 1);
        let Some(bit) = (0..hubo.rank()).filter(useful).min_by_key(|&bit| changes[bit]) else { break };
        answer ^= 1 << bit;
        excess += changes[bit];
        if excess < 0 {
            (best, excess) = (answer, 0);
        }
    }
    Ok(best)
}
