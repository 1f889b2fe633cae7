//! The default solver.

use super::flips::flip_bits;
use super::{ColumnSolver, Exact, Halt, Meter, Method};
use crate::columns::qubo::ColumnBatch;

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
            flip_bits(batch, meter)
        };
        batches.iter().map(solve).collect()
    }
}
