//! Holding a caller's solver to what the searches rely on.

use std::sync::{Mutex, PoisonError};

use crate::columns::qubo::ColumnBatch;
use crate::columns::solve::{ColumnSolver, Halt, Meter};
use crate::data::Error;
use crate::data::bits::words::low_mask;
use crate::search::{Loan, SharedSolver, SolverClass};
use crate::settings::Settings;

pub(super) struct OwnSolver<'a>(Mutex<Box<dyn ColumnSolver + 'a>>);

impl<'a> OwnSolver<'a> {
    pub fn new(solver: Box<dyn ColumnSolver + 'a>) -> Self {
        Self(Mutex::new(solver))
    }
}

impl SharedSolver for OwnSolver<'_> {
    fn class(&self) -> SolverClass {
        SolverClass::Other
    }

    fn lend(&self, _: usize, _: &Settings) -> Result<Loan<'_>, Error> {
        Ok((Box::new(self), None))
    }
}

impl ColumnSolver for &OwnSolver<'_> {
    fn solve(&mut self, batches: &[ColumnBatch], meter: &mut Meter) -> Result<Vec<Vec<u64>>, Halt> {
        let mut answers = self.0.lock().unwrap_or_else(PoisonError::into_inner).solve(batches, meter)?;
        let fits = |(batch, answers): (&ColumnBatch, &Vec<u64>)| {
            answers.len() == batch.columns && answers.iter().all(|&answer| answer <= low_mask(batch.rank))
        };
        if answers.len() != batches.len() || !batches.iter().zip(&answers).all(fits) {
            return Err(Halt::Solver(
                "the solver must give each column one answer, within its rank's bits".into(),
            ));
        }
        // A sweep that could get worse might never settle.
        for (batch, answers) in batches.iter().zip(&mut answers) {
            for (column, (answer, &incumbent)) in answers.iter_mut().zip(&batch.incumbents).enumerate() {
                let hubo = batch.hubo(column);
                if hubo.value(*answer) > hubo.value(incumbent) {
                    *answer = incumbent;
                }
            }
        }
        Ok(answers)
    }
}
