//! Packing column problems into the calls of a caller's sampler, as onto a chip.

use std::sync::{Mutex, PoisonError};

use crate::columns::qubo::Qubo;
use crate::columns::solve::{Halt, Meter, Method, Sampled, Sampler};
use crate::data::Error;
use crate::data::bits::BitMatrix;
use crate::search::{Loan, SharedSolver, SolverClass, reads_on_chip};
use crate::settings::Settings;

/// Unless the caller sets a limit, a call has up to this many variables: the paper's chip, full at rank 3.
const VARIABLES: u64 = 1024;
/// A search counts calls, and with smaller ones than this would end too soon. So several of those count as one.
const FEWEST_PROBLEMS: usize = 16;

pub(super) type Sample<'a> = dyn FnMut(&SamplerCall) -> Result<BitMatrix, String> + Send + 'a;

/// Column problems side by side in one QUBO. Each is scaled to weights within ±1, so that none drowns another.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SamplerCall {
    /// For each variable.
    pub linear: Vec<f64>,
    /// Two variables, and the weight of their product.
    pub couplings: Vec<(usize, usize, f64)>,
    /// The settings' number, or else what a chip would get.
    pub reads: usize,
    /// It follows from the fit's seed.
    pub seed: u64,
}

pub(super) struct OwnSampler<'a> {
    /// Or why it failed. It is then not called again.
    sample: Mutex<Result<Box<Sample<'a>>, String>>,
    problems: Option<usize>,
}

impl<'a> OwnSampler<'a> {
    pub fn new(sample: Box<Sample<'a>>, problems: Option<usize>) -> Self {
        Self { sample: Mutex::new(Ok(sample)), problems }
    }

    fn call(&self, call: &SamplerCall) -> Result<BitMatrix, String> {
        let mut sample = self.sample.lock().unwrap_or_else(PoisonError::into_inner);
        let states = sample.as_mut().map_err(|fault| fault.clone())?(call).and_then(|states| {
            let is_whole = states.rows() == call.linear.len() && states.columns() > 0;
            is_whole
                .then_some(states)
                .ok_or("the sampler must give a read with a state for each variable".into())
        });
        states.inspect_err(|fault| *sample = Err(fault.clone()))
    }
}

impl SharedSolver for OwnSampler<'_> {
    fn class(&self) -> SolverClass {
        SolverClass::Chip
    }

    fn lend(&self, rank: usize, settings: &Settings) -> Result<Loan<'_>, Error> {
        // A problem has a variable for each subset of either half of its components.
        let variables = (1u64 << (rank / 2)) + (1 << rank.div_ceil(2)) - 2;
        let problems = self.problems.unwrap_or((VARIABLES / variables.max(1)) as usize).max(1);
        let packer = Packer { own: self, problems, reads: reads_on_chip(rank, settings) };
        let capacity = packer.capacity();
        Ok((Box::new(Sampled::new(packer)), Some(capacity)))
    }
}

struct Packer<'s, 'a> {
    own: &'s OwnSampler<'a>,
    /// In one call.
    problems: usize,
    reads: usize,
}

impl Sampler for Packer<'_, '_> {
    /// No method stands for a caller's sampler, so the result leaves the tally out.
    fn method(&self) -> Method {
        Method::Sa
    }

    fn capacity(&self) -> usize {
        FEWEST_PROBLEMS.next_multiple_of(self.problems)
    }

    fn sample(&mut self, qubos: &[Qubo], meter: &mut Meter) -> Result<Vec<BitMatrix>, Halt> {
        let calls = qubos.chunks(self.problems).map(|qubos| self.call(qubos, meter));
        Ok(calls.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
    }
}

impl Packer<'_, '_> {
    fn call(&self, qubos: &[Qubo], meter: &mut Meter) -> Result<Vec<BitMatrix>, Halt> {
        meter.check()?;
        let mut call = SamplerCall { reads: self.reads, seed: meter.random.word(), ..SamplerCall::default() };
        let mut rows = Vec::new();
        for Qubo { linear, couplings, .. } in qubos {
            let weights = linear.iter().copied().chain(couplings.iter().map(|coupling| coupling.weight));
            let (first, largest) = (call.linear.len(), weights.map(i64::abs).fold(1, i64::max) as f64);
            call.linear.extend(linear.iter().map(|&weight| weight as f64 / largest));
            call.couplings.extend(couplings.iter().map(|coupling| {
                (first + coupling.ends[0], first + coupling.ends[1], coupling.weight as f64 / largest)
            }));
            rows.push(Vec::from_iter(first..call.linear.len()));
        }
        // A call may fail because it was cancelled.
        let states =
            self.own.call(&call).map_err(|fault| meter.check().err().unwrap_or(Halt::Solver(fault)))?;
        Ok(rows.iter().map(|rows| states.select_rows(rows)).collect())
    }
}
